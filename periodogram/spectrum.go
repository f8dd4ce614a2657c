package periodogram

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
)

// Spectrum is an estimate of the spectral density that assumes no model.
type Spectrum struct {
	// Method names the estimator and its settings.
	Method string

	// Freq is in radians per observation. Density is on the scale of a periodogram
	// and in the units of the series: white noise has σ²/2π.
	Freq, Density []float64

	// Lower and Upper are pointwise limits at the Level. They take DF·Density over
	// the true density to be χ² with DF degrees of freedom.
	Lower, Upper, DF []float64
	Level            float64

	// Interval is the time between observations.
	Interval float64

	// Warnings holds any reason for doubt, and WarningCodes a stable code for each.
	Warnings, WarningCodes []string
}

// Cycles returns the frequencies in cycles per unit of time.
func (s *Spectrum) Cycles() []float64 { return cycles(s.Freq, s.Interval) }

// Periods returns the length of a cycle at each frequency, in units of time.
func (s *Spectrum) Periods() []float64 { return periods(s.Freq, s.Interval) }

// OneSided returns the density whose integral over [Spectrum.Cycles] is the
// variance, 4π·Interval·Density. It is the power spectral density of SciPy.
func (s *Spectrum) OneSided() []float64 { return OneSided(s.Density, s.Interval) }

// OneSided turns a density per radian, such as a fitted spectrum, the limits of a band or the ordinates
// of a periodogram, into the one-sided density per cycle and unit of time:
//
//	4π·interval·density.
//
// The interval is the time between observations. A nil density gives nil, and none is modified.
func OneSided(density []float64, interval float64) []float64 {
	psd := slices.Clone(density)
	floats.Scale(4*math.Pi*interval, psd)
	return psd
}

// finish turns the density of a series divided by scale into that of the series,
// and sets the limits.
func (s *Spectrum) finish(scale float64) (*Spectrum, error) {
	s.Lower, s.Upper = make([]float64, len(s.Freq)), make([]float64, len(s.Freq))
	limits := newChiLimits(s.Level)
	for j, df := range s.DF {
		s.Density[j] = s.Density[j] * scale * scale
		lower, upper := limits.at(df)
		s.Lower[j], s.Upper[j] = lower*s.Density[j], upper*s.Density[j]
	}
	if scale < 1e-145 || fault.FirstNonFinite(s.Upper) >= 0 {
		return nil, fault.Errorf(ErrNonFinite, "periodogram: the values are of order %.0e, "+
			"so their spectrum is beyond the range of floating point: rescale the series", scale)
	}
	return s, nil
}

// chiLimits gives the factors that turn an estimate into its limits. A quantile
// costs as much as the rest of an ordinate many times over, so they are
// interpolated in ln df, to about 1e-6.
type chiLimits struct {
	tail  float64
	nodes map[int][2]float64
}

func newChiLimits(level float64) chiLimits {
	return chiLimits{tail: (1 - level) / 2, nodes: make(map[int][2]float64)}
}

func (c chiLimits) at(df float64) (lower, upper float64) {
	const perUnit = 1024
	node := func(i int) [2]float64 {
		factors, ok := c.nodes[i]
		if !ok {
			shape := math.Exp(float64(i)/perUnit) / 2
			factors = [2]float64{shape / mathext.GammaIncRegCompInv(shape, c.tail), shape / mathext.GammaIncRegInv(shape, c.tail)}
			c.nodes[i] = factors
		}
		return factors
	}
	whole, part := math.Modf(perUnit * math.Log(df))
	a, b := node(int(whole)), node(int(whole)+1)
	return a[0] + part*(b[0]-a[0]), a[1] + part*(b[1]-a[1])
}

// String formats the estimate as a table.
func (s *Spectrum) String() string {
	lower, upper := report.LimitNames(s.Level)
	rows := [][]string{{"frequency", "period", "density", lower, upper, "df"}}
	for j, period := range s.Periods() {
		var row []string
		for _, v := range []float64{s.Freq[j], period, s.Density[j], s.Lower[j], s.Upper[j]} {
			row = append(row, fmt.Sprintf("%.5g", v))
		}
		rows = append(rows, append(row, fmt.Sprintf("%.1f", s.DF[j])))
	}
	return s.Method + "\n" + report.Table(rows) + report.Warnings(s.Warnings)
}

// storedSpectrum is the JSON of a [Spectrum].
type storedSpectrum struct {
	Method    string         `json:"method"`
	Frequency []float64      `json:"frequency"`
	Cycles    []report.Float `json:"cycles"`
	Period    []report.Float `json:"period"`
	Interval  float64        `json:"interval"`
	Density   []float64      `json:"density"`
	Level     float64        `json:"level"`
	Lower     []float64      `json:"lower"`
	Upper     []float64      `json:"upper"`
	DF        []float64      `json:"df"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler].
func (s Spectrum) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedSpectrum{
		s.Method, s.Freq, report.Floats(s.Cycles()), report.Floats(s.Periods()), s.Interval,
		s.Density, s.Level, s.Lower, s.Upper, s.DF, warning.Encode(s.Warnings, s.WarningCodes),
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. Where the JSON has no interval, that
// follows from its periods.
func (s *Spectrum) UnmarshalJSON(data []byte) error {
	return report.Decode(data, s, "spectrum", []string{"frequency", "density", "df"}, func(j storedSpectrum) string {
		periods := report.Plain(j.Period)
		if !report.SameLen(j.Frequency, periods, j.Density, j.Lower, j.Upper, j.DF) {
			return report.UnequalLists
		}
		if j.Interval == 0 && len(periods) > 0 {
			// Rounding to 14 digits undoes the error of the division that made the period.
			digits := strconv.FormatFloat(periods[0]*j.Frequency[0]/(2*math.Pi), 'g', 14, 64)
			j.Interval, _ = strconv.ParseFloat(digits, 64)
		}
		*s = Spectrum{
			Method: j.Method, Freq: j.Frequency, Density: j.Density, Lower: j.Lower, Upper: j.Upper, DF: j.DF,
			Level: j.Level, Interval: j.Interval,
		}
		s.Warnings, s.WarningCodes = j.Decode()
		return ""
	})
}
