package periodogram

import (
	"errors"
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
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

	regression *regression // set by [FromPrepared], or nil
}

// Periodogram is a series together with its transform. Treat it as read-only.
type Periodogram struct {
	// Series is a copy of the series, after any logarithm and differences of [FromSeries].
	Series []float64

	// Trend is what was removed from the series: Mean + Slope·(t - (n-1)/2) at time t. Any
	// seasonal means and regressors were removed after it; see [Periodogram.Emptied].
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

	prepared   *series.Prepared // of which Series holds the values, or nil
	regression *regression      // or nil
	factors    []float64        // the restoring factor of each frequency, or nil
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

// FromSeries returns the periodogram of what a preparation leaves of s, after the regression on
// any seasonal means and on the regressors of s. It removes a line if either the preparation or the
// options ask for that. A fit describes what is left, and its forecasts come back in the units of s.
//
// The errors are those of [series.Preparation.Apply] and [FromPrepared].
func FromSeries(s series.Series, preparation series.Preparation, opts *Options) (*Periodogram, error) {
	preparation.Trend = preparation.Trend || opts != nil && opts.Trend == RemoveLine
	prepared, err := preparation.Apply(s)
	if err != nil {
		return nil, err
	}
	return FromPrepared(prepared, opts)
}

// FromPrepared returns the periodogram of a prepared series. The series, and not the options,
// says whether a line is removed.
//
// The errors are those of [New], and [ErrGaps], since a transform needs every value.
func FromPrepared(prepared *series.Prepared, opts *Options) (*Periodogram, error) {
	if prepared != nil && len(prepared.Gaps) > 0 {
		return nil, errGaps(prepared)
	}
	return WithGaps(prepared, opts)
}

func errGaps(prepared *series.Prepared) error {
	return fault.Errorf(errors.Join(ErrGaps, ErrNonFinite),
		"periodogram: the series has gaps (%d, from value %d on), and a periodogram needs every value: "+
			"fit a model, which takes gaps (fdinfer fit, interval or spectrum --model, or whittle.FitSeries)",
		len(prepared.Gaps), prepared.Gaps[0]+1)
}

// WithGaps is [FromPrepared], but also takes a series with gaps. Its ordinates are then those of
// whatever stands in the gaps, and are not fit for inference. Such a periodogram only carries the
// series to a fit, or to a test that uses the observed values alone. Any other method refuses it.
func WithGaps(prepared *series.Prepared, opts *Options) (*Periodogram, error) {
	if prepared == nil {
		return nil, fault.Errorf(ErrOption, "periodogram: the prepared series is nil: make it with series.Preparation.Apply")
	}
	var o Options
	if opts != nil {
		o = *opts
	}
	switch {
	case prepared.Line:
		o.Trend = RemoveLine
	case o.Trend == RemoveLine:
		o.Trend = RemoveMean
	}
	o.regression = regressionOf(prepared)
	p, err := New(prepared.Values, &o)
	if err != nil {
		return nil, err
	}
	p.prepared = prepared
	return p, nil
}

// Len returns the length of the series.
func (p *Periodogram) Len() int { return len(p.Series) }

// Detrended returns the series less its Trend and any other regression, over Scale, before any
// filter and taper.
func (p *Periodogram) Detrended() []float64 {
	x, middle := make([]float64, p.Len()), float64(p.Len()-1)/2
	for t, v := range p.Series {
		x[t] = math.FMA(p.Slope/p.Scale, middle-float64(t), v/p.Scale-p.Mean/p.Scale)
	}
	if p.regression != nil {
		p.regression.projection.Remove(x)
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
