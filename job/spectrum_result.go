package job

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// Spectrum is the result of the verb spectrum.
type Spectrum struct {
	// Freq is in radians per observation, and Cycles and Periods in the unit of --interval.
	// Ordinates holds the periodogram there, in the units of the series. It is NaN, or null, where a
	// regression has emptied it, and throughout for a series with gaps.
	Freq, Cycles, Periods, Ordinates []float64

	// OneSided says that Ordinates, and the density and limits of each curve, are per cycle and unit of
	// --interval; see [periodogram.OneSided]. Otherwise they are per radian. A curve's fit is not changed.
	OneSided bool

	// Curves has an entry for each method that was asked for.
	Curves []Attempt[Curve]

	// Periodogram is that of the series, after any differences of the model, and Model the one that was given, or nil. They
	// are not in the JSON.
	Periodogram *periodogram.Periodogram
	Model       spectral.Model
}

// Estimates returns the curves of the methods that ran, in the form that package figure draws. Their
// densities are always per radian.
func (s *Spectrum) Estimates() (estimates []*periodogram.Spectrum) {
	if s == nil {
		return nil
	}
	interval := 1.0
	if len(s.Freq) > 0 && len(s.Cycles) > 0 {
		interval = s.Freq[0] / (2 * math.Pi * s.Cycles[0])
	}
	perRadian := func(density []float64) []float64 {
		if s.OneSided {
			density = slices.Clone(density)
			floats.Scale(1/(4*math.Pi*interval), density)
		}
		return density
	}
	for _, a := range s.Curves {
		c := a.Result
		if c == nil {
			continue
		}
		estimate := &periodogram.Spectrum{
			Method: c.Method, Freq: c.Freq, Density: perRadian(c.Density), Lower: perRadian(c.Lower), Upper: perRadian(c.Upper),
			DF: c.DF, Level: c.Level, Interval: interval, Warnings: c.Warnings, WarningCodes: c.WarningCodes,
		}
		if c.Freq == nil {
			estimate.Freq = s.Freq
		}
		estimates = append(estimates, estimate)
	}
	return estimates
}

type spectrumJSON struct {
	Freq      []float64        `json:"frequency"`
	Cycles    []float64        `json:"cycles"`
	Periods   []float64        `json:"period"`
	Ordinates []report.Float   `json:"periodogram"`
	Curves    []Attempt[Curve] `json:"estimates"`
	OneSided  bool             `json:"one_sided,omitempty"`
}

// MarshalJSON implements [json.Marshaler].
func (s Spectrum) MarshalJSON() ([]byte, error) {
	return json.Marshal(spectrumJSON{s.Freq, s.Cycles, s.Periods, report.Floats(s.Ordinates), report.List(s.Curves), s.OneSided})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (s *Spectrum) UnmarshalJSON(data []byte) error {
	return report.Decode(data, s, "spectrum", []string{"frequency", "periodogram"}, func(stored spectrumJSON) string {
		ordinates := report.Plain(stored.Ordinates)
		if !report.SameLen(stored.Freq, stored.Cycles, stored.Periods, ordinates) {
			return report.UnequalLists
		}
		*s = Spectrum{
			Freq: stored.Freq, Cycles: stored.Cycles, Periods: stored.Periods, Ordinates: ordinates, Curves: stored.Curves,
			OneSided: stored.OneSided,
		}
		return ""
	})
}

// Curve is one estimate of the spectral density.
type Curve struct {
	// Method is its name in --method, and Settings describes how it was tuned, or is empty.
	Method, Settings string

	// Freq, Cycles and Periods are nil if they are those of the [Spectrum].
	Freq, Cycles, Periods []float64

	// Density is NaN, or null, at an ordinate on the model's pole.
	Density []float64

	// Lower and Upper are pointwise limits at the Level, and DF their degrees of freedom,
	// if the method has them.
	Level            float64
	Lower, Upper, DF []float64

	// Fit or LogLinear is the estimate behind the curve, if that comes from a model.
	Fit       *whittle.Result
	LogLinear *whittle.LogLinear

	// Adequacy holds the checks of Fit. In the JSON they are among its members.
	Adequacy *testing.Adequacy

	// Cepstrum is that of Fit, if it was asked for.
	Cepstrum *whittle.Band

	// Warnings holds those beside the estimate's own, and WarningCodes a stable code for each.
	Warnings, WarningCodes []string
}

type curveJSON struct {
	Method       string          `json:"method"`
	Settings     string          `json:"settings,omitempty"`
	Freq         []float64       `json:"frequency,omitempty"`
	Cycles       []float64       `json:"cycles,omitempty"`
	Periods      []float64       `json:"period,omitempty"`
	Density      []report.Float  `json:"density"`
	Level        float64         `json:"level,omitempty"`
	Lower        []report.Float  `json:"lower,omitempty"`
	Upper        []report.Float  `json:"upper,omitempty"`
	DF           []float64       `json:"df,omitempty"`
	Fit          json.RawMessage `json:"fit,omitempty"` // a whittle.Result or a whittle.LogLinear
	Cepstrum     *whittle.Band   `json:"cepstrum,omitempty"`
	Warnings     []string        `json:"warnings,omitempty"`
	WarningCodes []string        `json:"warning_codes,omitempty"`
}

// MarshalJSON implements [json.Marshaler]. It leaves out the fields that do not apply.
func (c Curve) MarshalJSON() (_ []byte, err error) {
	warnings := warning.Encode(c.Warnings, c.WarningCodes)
	stored := curveJSON{
		Method: c.Method, Settings: c.Settings, Freq: c.Freq, Cycles: c.Cycles, Periods: c.Periods,
		Density: report.Floats(c.Density), Level: c.Level, Lower: report.Floats(c.Lower), Upper: report.Floats(c.Upper),
		DF: c.DF, Cepstrum: c.Cepstrum, Warnings: warnings.Texts, WarningCodes: warnings.Codes,
	}
	switch {
	case c.Fit != nil && c.Adequacy != nil:
		stored.Fit, err = report.Merge(c.Fit, c.Adequacy)
	case c.Fit != nil:
		stored.Fit, err = c.Fit.MarshalJSON()
	case c.LogLinear != nil:
		stored.Fit, err = c.LogLinear.MarshalJSON()
	}
	if err != nil {
		return nil, err
	}
	return json.Marshal(stored)
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (c *Curve) UnmarshalJSON(data []byte) error {
	return report.Decode(data, c, "curve", []string{"method", "density"}, func(stored curveJSON) string {
		decoded := Curve{
			Method: stored.Method, Settings: stored.Settings, Freq: stored.Freq, Cycles: stored.Cycles, Periods: stored.Periods,
			Density: report.Plain(stored.Density), Level: stored.Level, Lower: report.Plain(stored.Lower),
			Upper: report.Plain(stored.Upper), DF: stored.DF, Cepstrum: stored.Cepstrum,
		}
		decoded.Warnings, decoded.WarningCodes = warning.Members{Texts: stored.Warnings, Codes: stored.WarningCodes}.Decode()
		var err error
		switch {
		case stored.Fit == nil:
		case stored.Method == whittleMethod:
			err = decoded.restoreFit(stored.Fit)
		default:
			err = json.Unmarshal(stored.Fit, &decoded.LogLinear)
		}
		if err != nil {
			return err.Error()
		}
		*c = decoded
		return ""
	})
}

// restoreFit decodes a Whittle fit, and its checks if it has them.
func (c *Curve) restoreFit(data []byte) error {
	var members object
	if err := cmp.Or(json.Unmarshal(data, &c.Fit), json.Unmarshal(data, &members)); err != nil {
		return err
	}
	if members["adequate"] == nil {
		return nil
	}
	return json.Unmarshal(data, &c.Adequacy)
}
