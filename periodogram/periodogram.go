package periodogram

import (
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/series"
)

// MinLen is the length of the shortest series that has an ordinate.
const MinLen = 3

// Options adjusts a periodogram. A nil *Options means the defaults.
type Options struct {
	// Trend is what is removed from the series first. The default is the mean.
	Trend Trend

	// Filter, unless nil, then prewhitens it. A fit can choose one itself.
	Filter *Filter

	// Taper weights the series after that. The default is none.
	Taper Taper

	// Interval is the time between observations, in the user's unit. It affects
	// only [Periodogram.Cycles] and [Periodogram.Periods]. The default is 1.
	Interval float64
}

// Periodogram is a series together with its transform. Treat it as read-only.
type Periodogram struct {
	// Series is a copy of the series, after any logarithm and differences of [FromSeries].
	Series []float64

	// Trend is what was removed from the series: Mean + Slope·(t - (n-1)/2) at time t.
	Trend       Trend
	Mean, Slope float64

	// Freq holds ω_1, ..., ω_m in radians per observation, and Ordinates the
	// periodogram there. To fit a band of frequencies, cut both alike in a copy of the
	// periodogram. A method that needs them all then refuses the fit.
	Freq, Ordinates []float64

	// DFT holds the transform at ω_0, ..., ω_⌊n/2⌋, with time counted from zero,
	// scaled so that |DFT[j]|² = Ordinates[j-1].
	DFT []complex128

	// Scale is 1, unless the values are so large or small (beyond about 1e±100)
	// that their squares would be unsafe. It is then a power of two, and
	// Ordinates and DFT are those of Series/Scale.
	Scale float64

	// Filter is the one that was used, or nil. The n of the frequencies is then the length
	// that its differences leave.
	Filter *Filter

	// Taper is the one that was used, or nil.
	Taper Taper

	// Kappa is the factor by which the taper inflates variances. It is exactly 1
	// without a taper, and above 1 with one.
	Kappa float64

	// Interval is the time between observations.
	Interval float64

	// given is the series before the steps that turned it into Series. It is nil without any.
	given []float64
	steps series.Preparation
}

// New returns the periodogram of x, which it does not modify.
//
// The error is [ErrShort] below [MinLen] values, [ErrNonFinite] for a NaN or
// an infinity, [ErrConstant] for a series without variation, and [ErrOption].
func New(x []float64, opts *Options) (*Periodogram, error) {
	plan, err := NewPlan(len(x), opts)
	if err != nil {
		return nil, err
	}
	return plan.Periodogram(nil, x)
}

// FromSeries returns the periodogram of what a preparation leaves of s. It removes a line
// if either the preparation or the options ask for that. A fit describes what is left, and
// its forecasts come back in the units of s.
//
// The errors are those of [series.Preparation.Transform] and [New].
func FromSeries(s series.Series, preparation series.Preparation, opts *Options) (*Periodogram, error) {
	var o Options
	if opts != nil {
		o = *opts
	}
	if preparation.Trend {
		o.Trend = RemoveLine
	}
	if !preparation.Log && preparation.Differences == 0 {
		return New(s.Values, &o)
	}
	x, err := preparation.Transform(s)
	if err != nil {
		return nil, err
	}
	p, err := New(x, &o)
	if err != nil {
		return nil, err
	}
	p.given, p.steps = slices.Clone(s.Values), preparation
	return p, nil
}

// Len returns the length of the series.
func (p *Periodogram) Len() int { return len(p.Series) }

// Detrended returns the series less its Trend, over Scale, before any taper.
func (p *Periodogram) Detrended() []float64 {
	x, middle := make([]float64, p.Len()), float64(p.Len()-1)/2
	for t, v := range p.Series {
		x[t] = math.FMA(p.Slope/p.Scale, middle-float64(t), v/p.Scale-p.Mean/p.Scale)
	}
	return x
}

// Cycles returns the frequencies in cycles per unit of time.
func (p *Periodogram) Cycles() []float64 { return cycles(p.Freq, p.Interval) }

// Periods returns the length of a cycle at each frequency, in units of time.
func (p *Periodogram) Periods() []float64 { return periods(p.Freq, p.Interval) }

func cycles(freq []float64, interval float64) []float64 {
	out := make([]float64, len(freq))
	for j, w := range freq {
		out[j] = w / (2 * math.Pi * interval)
	}
	return out
}

func periods(freq []float64, interval float64) []float64 {
	out := cycles(freq, interval)
	for j, c := range out {
		out[j] = 1 / c
	}
	return out
}
