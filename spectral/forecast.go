package spectral

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/series"
)

// MaxHorizon is the most steps that a forecast looks ahead.
const MaxHorizon = 10_000

// ForecastOptions adjusts a forecast. A nil *ForecastOptions means the defaults.
type ForecastOptions struct {
	// Level is the coverage of each interval. The default is 0.95.
	Level float64

	// Mean points to the mean of the series, if it is known. By default it is
	// estimated by generalised least squares. Differences do not depend on it, so
	// it has no effect from d = 1/2.
	Mean *float64

	// Line estimates a slope as well as the mean, and continues it. For a series
	// that is differenced once, that is a drift.
	Line bool

	// Log and Differences say that the process describes what those steps of a
	// [series.Preparation] leave of the series, as do Mean and Line. The forecast undoes them.
	Log         bool
	Differences int
}

// Forecast holds predictions for 1, 2, ... steps after the end of a series.
type Forecast struct {
	// Estimate and StdErr give the mean and the standard deviation of each future
	// value, and Lower and Upper its Gaussian interval at the Level.
	Estimate, StdErr, Lower, Upper []float64
	Level                          float64

	// Differences is how many times the series was differenced to be stationary.
	Differences int

	// Log says that the logarithms were forecast. Estimate then holds the medians, and the
	// intervals are not symmetric about them.
	Log bool

	// Time, unless nil, writes the time of each step, as the series writes its own.
	Time []string
}

// Forecast returns the best linear unbiased predictions of the next values of x,
// from all of x and nothing else: the past is neither cut short nor taken to be
// infinite. The standard errors include the error of an estimated mean or line,
// and take the parameters to be known. With d ≥ 1/2 it predicts the stationary
// differences, as in [Simulator], and sums them.
//
// It needs O(n + horizon) memory, and O(horizon²) time beside a few dozen
// transforms of length 2n. The error is [ErrOption] for a horizon outside 1 to
// [MaxHorizon], [ErrShort], [ErrNonFinite], and [ErrNumerical] if the covariance of
// x is singular to working precision.
func (p Process) Forecast(ctx context.Context, x []float64, horizon int, opts *ForecastOptions) (*Forecast, error) {
	return NewForecast(horizon, opts, func(estimate, stdErr []float64) (int, error) {
		return p.predict(ctx, estimate, stdErr, x, *cmp.Or(opts, new(ForecastOptions)))
	})
}

// NewForecast makes a forecast from any Gaussian predictions. After it has checked the horizon and
// the options, it calls predict to set the mean and the standard deviation at each step, and to
// count the differences. It adds the intervals, and undoes any logarithm. The errors are those of
// predict, [ErrOption] and [ErrNonFinite].
func NewForecast(
	horizon int, opts *ForecastOptions, predict func(estimate, stdErr []float64) (differences int, err error),
) (*Forecast, error) {
	o, err := opts.resolve(horizon)
	if err != nil {
		return nil, err
	}
	if predict == nil {
		return nil, fault.Errorf(ErrOption, "spectral: the function that predicts is nil: give one, or use Process.Forecast")
	}
	r := &Forecast{Estimate: make([]float64, horizon), StdErr: make([]float64, horizon), Level: o.Level}
	if r.Differences, err = predict(r.Estimate, r.StdErr); err != nil {
		return nil, err
	}
	z := -distuv.UnitNormal.Quantile((1 - o.Level) / 2)
	for h, se := range r.StdErr {
		r.Lower, r.Upper = append(r.Lower, r.Estimate[h]-z*se), append(r.Upper, r.Estimate[h]+z*se)
	}
	if o.Log {
		r.exponentiate()
	}
	if _, err := finite("forecast", slices.Concat(r.StdErr, r.Lower, r.Upper)); err != nil {
		return nil, err
	}
	return r, nil
}

// predict is the function that [Process.Forecast] gives to [NewForecast].
func (p Process) predict(ctx context.Context, estimate, stdErr, x []float64, o ForecastOptions) (int, error) {
	horizon := len(estimate)
	f, sigma2, err := p.factor()
	if err != nil {
		return 0, err
	}
	if o.Log {
		if x, err = (series.Preparation{Log: true}).Transform(series.Series{Values: x}); err != nil {
			return 0, err
		}
	}
	k := &kriging{
		own: f.difference(), given: differencer{root: polynomial{-1}, sums: o.Differences}, variance: make([]float64, horizon),
	}
	lost := k.given.lost() + k.own.lost()
	if err := checkSeries(x, lost+max(1, len(trendColumns(o, 0)))); err != nil {
		return 0, err
	}
	gamma, err := f.autocovariances(len(x) - lost + horizon)
	if err == nil {
		_, err = finite("autocovariance", gamma)
	}
	if err != nil {
		return 0, err
	}
	k.predictor = newPredictor(gamma, len(x)-lost)

	y, centre := centred(x, horizon, k.given, o.Mean)
	scale := binade(y)
	floats.Scale(1/scale, y)
	scaled, err := k.forecast(ctx, y, trendColumns(o, len(y)))
	if err != nil {
		return 0, err
	}
	for h, variance := range k.variance {
		estimate[h], stdErr[h] = centre+scale*scaled[h], math.Sqrt(sigma2)*math.Sqrt(variance)
	}
	return k.given.sums + k.own.sums + len(k.own.lags), nil
}

// centred returns x less a centre, with a future of zeros, after the given differences and
// less any known mean of those.
func centred(x []float64, horizon int, given differencer, mean *float64) (y []float64, centre float64) {
	// An estimated mean or a difference absorbs any constant, and one near the data keeps their digits.
	centre = x[len(x)-1]
	if mean != nil && given.sums == 0 {
		centre = *mean
	}
	y = append(slices.Clone(x), make([]float64, horizon)...)
	floats.AddConst(-centre, y[:len(x)])
	if y = given.differences(y); mean != nil && given.sums > 0 {
		floats.AddConst(-*mean, y)
	}
	return y, centre
}

// exponentiate turns a forecast of logarithms into that of a lognormal series.
func (f *Forecast) exponentiate() {
	f.Log = true
	for h, sd := range f.StdErr {
		f.StdErr[h] = math.Exp(f.Estimate[h]+sd*sd/2) * math.Sqrt(math.Expm1(sd*sd))
		f.Estimate[h], f.Lower[h], f.Upper[h] = math.Exp(f.Estimate[h]), math.Exp(f.Lower[h]), math.Exp(f.Upper[h])
	}
}

func (opts *ForecastOptions) resolve(horizon int) (o ForecastOptions, err error) {
	if opts != nil {
		o = *opts
	}
	if o.Level, err = fault.Level("spectral", o.Level); err != nil {
		return o, err
	}
	switch {
	case horizon < 1 || horizon > MaxHorizon:
		err = fault.Errorf(ErrOption, "spectral: the horizon is %d and must be from 1 to %d", horizon, MaxHorizon)
	case o.Differences < 0 || o.Differences > series.MaxDifferences:
		err = fault.Errorf(ErrOption, "spectral: the number of differences is %d and must be from 0 to %d",
			o.Differences, series.MaxDifferences)
	case o.Mean != nil && o.Line:
		err = fault.Errorf(ErrOption, "spectral: a series about a line has no one mean: leave out the mean or the line")
	case o.Mean != nil && !fault.Finite(*o.Mean):
		err = fault.Errorf(ErrNonFinite, "spectral: the mean is %v and must be finite", *o.Mean)
	}
	return o, err
}

// trendColumns returns those of the unknown trend, over n times.
func trendColumns(o ForecastOptions, n int) [][]float64 {
	if o.Mean != nil {
		return nil
	}
	return series.Preparation{Trend: o.Line}.Regressors(n)
}

// String formats the forecast as a table.
func (f *Forecast) String() string {
	lower, upper := report.LimitNames(f.Level)
	rows := [][]string{{"step", "forecast", "std. err.", lower, upper}}
	for h, se := range f.StdErr {
		// Show four digits of the first standard error, however high the level of the series.
		format := func(v float64) string { return fmt.Sprintf("%.6g", v) }
		if decimals := 3 - math.Floor(math.Log10(f.StdErr[0])); -6 <= decimals && decimals <= 9 {
			format = func(v float64) string { return fmt.Sprintf("%.*f", int(max(0, decimals)), v) }
		}
		rows = append(rows, []string{
			fmt.Sprint(h + 1), format(f.Estimate[h]), format(se), format(f.Lower[h]), format(f.Upper[h]),
		})
	}
	if len(f.Time) == len(f.StdErr) && f.Time != nil {
		for i, time := range slices.Concat([]string{"time"}, f.Time) {
			rows[i] = slices.Insert(rows[i], 1, time)
		}
	}
	return report.Table(rows)
}

// storedForecast is the JSON of a [Forecast].
type storedForecast struct {
	Estimate    []float64 `json:"estimate"`
	StdErr      []float64 `json:"std_err"`
	Lower       []float64 `json:"lower"`
	Upper       []float64 `json:"upper"`
	Level       float64   `json:"level"`
	Differences int       `json:"differences"`
	Log         bool      `json:"log,omitempty"`
	Time        []string  `json:"time,omitempty"`
}

// MarshalJSON implements [json.Marshaler].
func (f Forecast) MarshalJSON() ([]byte, error) { return json.Marshal(storedForecast(f)) }

// UnmarshalJSON implements [json.Unmarshaler].
func (f *Forecast) UnmarshalJSON(data []byte) error {
	return report.Decode(data, f, "forecast", []string{"estimate", "std_err", "differences"}, func(s storedForecast) string {
		if !report.SameLen(s.Estimate, s.StdErr, s.Lower, s.Upper) || s.Time != nil && len(s.Time) != len(s.Estimate) {
			return report.UnequalLists
		}
		*f = Forecast(s)
		return ""
	})
}
