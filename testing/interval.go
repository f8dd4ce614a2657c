package testing

import (
	"encoding/json"
	"fmt"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/spectral"
)

// Interval is a confidence interval. Treat it as read-only.
type Interval struct {
	// Method is the name of the test, and Parameter that of the quantity.
	Method, Parameter string

	Level, Estimate float64
	Lower, Upper    float64

	// StdErr is that of the estimate, for [WildGLSInterval], and is otherwise 0.
	StdErr float64

	// Pieces is nil if the test accepts every value from Lower to Upper. Otherwise it lists, in
	// order, the two or more pieces that it accepts, and the ends enclose them all.
	Pieces []spectral.Range

	// LowerOpen and UpperOpen say that the test rejects nothing on that side. The
	// end is then the parameter's own bound, and may be infinite.
	LowerOpen, UpperOpen bool

	// Empty says that [SPBB] rejects every value. Both ends are then the bound that
	// it comes nearest to accepting.
	Empty bool

	// Warnings holds any reason for doubt, and WarningCodes the stable code of each.
	Warnings, WarningCodes []string
}

// String formats the interval as a table.
func (in Interval) String() string {
	end := func(x float64, open bool) string {
		if open {
			return report.Number(x, 4) + " (open)"
		}
		return report.Number(x, 4)
	}
	return fmt.Sprintf("%s interval, %.6g%%\n%s%s", in.Method, 100*in.Level, report.Table([][]string{
		{"", "estimate", "lower", "upper"},
		{in.Parameter, report.Number(in.Estimate, 4), end(in.Lower, in.LowerOpen), end(in.Upper, in.UpperOpen)},
	}), report.Warnings(in.Warnings))
}

type storedInterval struct {
	Method    string        `json:"method"`
	Parameter string        `json:"parameter"`
	Level     float64       `json:"level"`
	Estimate  report.Float  `json:"estimate"`
	StdErr    report.Float  `json:"std_err,omitempty"`
	Lower     report.Float  `json:"lower"`
	Upper     report.Float  `json:"upper"`
	LowerOpen bool          `json:"lower_open"`
	UpperOpen bool          `json:"upper_open"`
	Empty     bool          `json:"empty,omitempty"`
	Pieces    []storedPiece `json:"pieces,omitempty"`
	warning.Members
}

type storedPiece struct {
	Lower report.Float `json:"lower"`
	Upper report.Float `json:"upper"`
}

// MarshalJSON implements [json.Marshaler]. An infinity is the string "Infinity" or
// "-Infinity".
func (in Interval) MarshalJSON() ([]byte, error) {
	var pieces []storedPiece
	for _, piece := range in.Pieces {
		pieces = append(pieces, storedPiece{report.Float(piece.Lower), report.Float(piece.Upper)})
	}
	return json.Marshal(storedInterval{
		Method: in.Method, Parameter: in.Parameter, Level: in.Level, StdErr: report.Float(in.StdErr),
		Estimate: report.Float(in.Estimate), Lower: report.Float(in.Lower), Upper: report.Float(in.Upper),
		LowerOpen: in.LowerOpen, UpperOpen: in.UpperOpen, Empty: in.Empty, Pieces: pieces,
		Members: warning.Encode(in.Warnings, in.WarningCodes),
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (in *Interval) UnmarshalJSON(data []byte) error {
	required := []string{"method", "parameter", "level", "lower", "upper"}
	return report.Decode(data, in, "confidence interval", required, func(s storedInterval) string {
		*in = Interval{
			Method: s.Method, Parameter: s.Parameter, Level: s.Level, StdErr: float64(s.StdErr),
			Estimate: float64(s.Estimate), Lower: float64(s.Lower), Upper: float64(s.Upper),
			LowerOpen: s.LowerOpen, UpperOpen: s.UpperOpen, Empty: s.Empty,
		}
		for _, piece := range s.Pieces {
			in.Pieces = append(in.Pieces, spectral.Range{Lower: float64(piece.Lower), Upper: float64(piece.Upper)})
		}
		in.Warnings, in.WarningCodes = s.Decode()
		return ""
	})
}
