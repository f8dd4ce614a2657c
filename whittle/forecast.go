package whittle

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/gls"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
)

// Forecast predicts the next values of the fit's series from the fitted process;
// see [spectral.Process.Forecast]. It undoes the periodogram's preparation, whatever the
// options say of that: it continues a line that was removed, or a drift of which the fit warns,
// and any seasonal means. It is in the units that the series had before any logarithm and differences.
// The standard errors include the error of the regression. They take the model's parameters to be
// exact, which matters little from a few hundred values on.
//
// The error is [ErrRegressor] unless each regressor of the series has its future values.
func (r *Result) Forecast(
	ctx context.Context, horizon int, opts *spectral.ForecastOptions,
) (*spectral.Forecast, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if r.Sigma2 < 0x1p-1022 || !fault.Finite(r.Sigma2) {
		return nil, fault.Errorf(ErrNonFinite,
			"whittle: sigma2 is beyond the range of floating point: rescale the series to forecast it")
	}
	var o spectral.ForecastOptions
	if opts != nil {
		o = *opts
	}
	prepared := r.Periodogram.Prepared()
	preparation := prepared.Preparation
	o.Log, o.Differences = preparation.Log, preparation.Differences
	o.Line = o.Line || preparation.Trend || r.drifts && o.Mean == nil
	var f *spectral.Forecast
	var err error
	if isPlain := r.Traits()&(Regressed|Gapped) == 0 && len(prepared.ModelLags()) == 0; isPlain {
		f, err = r.Process().Forecast(ctx, prepared.Given.Values, horizon, &o)
	} else {
		predict := func(estimate, stdErr []float64) (int, error) { return r.predict(ctx, estimate, stdErr, o) }
		f, err = spectral.NewForecast(horizon, &o, predict)
	}
	if err != nil {
		return nil, err
	}
	f.Time = futureTimes(prepared.Given, horizon)
	return f, nil
}

// futureTimes returns those of the next steps, or nil unless the series knows them all.
func futureTimes(s series.Series, horizon int) (times []string) {
	for h := range horizon {
		time, ok := s.Time(len(s.Values) + h)
		if !ok {
			return nil
		}
		times = append(times, time)
	}
	return times
}

// predict treats each future value as one more gap, whose pulse gives its estimate and standard error.
// It returns the number of differences that were taken.
func (r *Result) predict(ctx context.Context, estimate, stdErr []float64, o spectral.ForecastOptions) (int, error) {
	p, horizon := r.problem, len(estimate)
	prepared, known := *p.pg.Prepared(), ""
	prepared.Preparation.Trend = o.Line
	if o.Mean != nil && len(prepared.ModelLags()) == 0 { // the model's differences would remove the mean
		known = series.MeanName
	}
	squares, err := p.newLeastSquares(&prepared, horizon, known)
	if err != nil {
		return 0, err
	}
	s, err := squares.factor(ctx, r.Estimate)
	if err != nil {
		return 0, err
	}
	placeholder := prepared.Levels[len(prepared.Levels)-1]
	x := slices.Concat(prepared.Levels, slices.Repeat([]float64{placeholder}, horizon))
	if x = gls.Difference(x, x, gls.Operator(prepared.Lags)); known != "" {
		floats.AddConst(-*o.Mean, x)
	}
	scale := p.residualScale()
	s.fit(x, scale)
	for h, variance := range s.FutureVariances(s.solver) {
		estimate[h] = placeholder - scale*s.Excess[len(prepared.Gaps)+h]
		stdErr[h] = math.Sqrt(r.Sigma2) * math.Sqrt(variance)
	}
	d, _ := p.memory(r.Estimate)
	return len(prepared.Lags) + int(max(0, d+0.5)), nil
}

// Residuals returns the fit's n residuals in time: the series, less its
// regression, after the fitted autoregressive filter; see [spectral.Process.Residuals].
// From d = 1/2 a series has no mean, and is measured from its first value instead.
// The residual in a gap is NaN, and the later ones take the gap to hold its conditional mean.
func (r *Result) Residuals() ([]float64, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	pg := r.Periodogram
	if r.Missing > 0 {
		var err error
		if pg, err = r.problem.completed(context.Background(), r.Estimate, 0); err != nil {
			return nil, err
		}
	}
	x := detrended(pg)
	if r.drifts {
		series.Preparation{Trend: true}.Regress(nil, x)
	}
	if d, pole := r.problem.memory(r.Estimate); d >= 0.5 && pole == 0 {
		for t := range slices.Backward(x) {
			x[t] -= x[0]
		}
	}
	residuals, err := spectral.Process{Model: r.Model, Params: r.Estimate}.Residuals(x)
	if err != nil {
		return nil, err
	}
	prepared := pg.Prepared()
	for _, t := range prepared.Gaps {
		if t -= prepared.Lost(); t >= 0 {
			residuals[t] = math.NaN()
		}
	}
	return residuals, nil
}

// detrended returns the series less what the periodogram removed from it, in its own units.
func detrended(pg *periodogram.Periodogram) []float64 {
	x := pg.Detrended()
	floats.Scale(pg.Scale, x)
	return x
}
