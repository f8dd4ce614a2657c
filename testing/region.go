package testing

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
)

// Region is a confidence region for a pair of parameters. Treat it as read-only.
type Region struct {
	// Method is the name of the test.
	Method string

	Parameters [2]string
	Estimate   [2]float64
	Level      float64

	// X and Y hold a grid of values of the two parameters. PValues[i][j] is the
	// p-value of X[i] and Y[j], or 0 if they are not admissible. The region is where
	// it exceeds 1 - Level.
	X, Y    []float64
	PValues [][]float64

	// Contours holds the outline of each piece and each hole, as a path of points
	// that ends where it starts.
	Contours [][][2]float64

	// Open says that the region reaches the edge of the grid or of the admissible
	// region, which is then part of its outline.
	Open bool

	// Warnings holds any reason for doubt, and WarningCodes the stable code of each.
	Warnings, WarningCodes []string
}

// String formats the extent of the region as a table.
func (r Region) String() string {
	rows := [][]string{{"", "estimate", "least", "greatest"}}
	for a, name := range r.Parameters {
		least, greatest := math.Inf(1), math.Inf(-1)
		for _, point := range slices.Concat(r.Contours...) {
			least, greatest = min(least, point[a]), max(greatest, point[a])
		}
		rows = append(rows, []string{
			name, report.Number(r.Estimate[a], 4), report.Number(least, 4), report.Number(greatest, 4),
		})
	}
	return fmt.Sprintf("%s region, %.6g%%\n%s%s", r.Method, 100*r.Level, report.Table(rows), report.Warnings(r.Warnings))
}

type storedRegion struct {
	Method     string         `json:"method"`
	Parameters [2]string      `json:"parameters"`
	Estimate   [2]float64     `json:"estimate"`
	Level      float64        `json:"level"`
	X          []float64      `json:"x"`
	Y          []float64      `json:"y"`
	PValues    [][]float64    `json:"p_values"`
	Contours   [][][2]float64 `json:"contours"`
	Open       bool           `json:"open"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler].
func (r Region) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedRegion{
		Method: r.Method, Parameters: r.Parameters, Estimate: r.Estimate, Level: r.Level,
		X: r.X, Y: r.Y, PValues: r.PValues, Contours: report.List(r.Contours), Open: r.Open,
		Members: warning.Encode(r.Warnings, r.WarningCodes),
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (r *Region) UnmarshalJSON(data []byte) error {
	required := []string{"method", "parameters", "level", "x", "y", "p_values", "contours"}
	return report.Decode(data, r, "confidence region", required, func(s storedRegion) string {
		if len(s.PValues) != len(s.X) || !report.SameLen(s.Y, s.PValues...) {
			return "it does not have one p-value for each point of its grid"
		}
		*r = Region{
			Method: s.Method, Parameters: s.Parameters, Estimate: s.Estimate, Level: s.Level,
			X: s.X, Y: s.Y, PValues: s.PValues, Open: s.Open,
		}
		if len(s.Contours) > 0 {
			r.Contours = s.Contours
		}
		r.Warnings, r.WarningCodes = s.Decode()
		return ""
	})
}
