package whittle

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
)

// Forecast predicts the next values of the fit's series from the fitted process;
// see [spectral.Process.Forecast]. It undoes the periodogram's preparation, whatever the
// options say of that: it continues a line that was removed, or a drift of which the fit warns,
// and it is in the units that the series had before any logarithm and differences. The
// standard errors take the estimates to be exact,
// which matters little from a few hundred values on.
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
	preparation := r.Periodogram.Preparation()
	o.Log, o.Differences = preparation.Log, preparation.Differences
	o.Line = o.Line || preparation.Trend || r.drifts && o.Mean == nil
	return r.Process().Forecast(ctx, r.Periodogram.Given(), horizon, &o)
}

// Residuals returns the fit's n residuals in time: the series, less its mean or
// line, after the fitted autoregressive filter; see [spectral.Process.Residuals].
// From d = 1/2 a series has no mean, and is measured from its first value instead.
func (r *Result) Residuals() ([]float64, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	x := detrended(r.Periodogram)
	if r.drifts {
		series.Preparation{Trend: true}.Regress(nil, x)
	}
	if d, pole := r.problem.memory(r.Estimate); d >= 0.5 && pole == 0 {
		for t := range slices.Backward(x) {
			x[t] -= x[0]
		}
	}
	return spectral.Process{Model: r.Model, Params: r.Estimate}.Residuals(x)
}

// detrended returns the series less what the periodogram removed from it, in its own units.
func detrended(pg *periodogram.Periodogram) []float64 {
	x := pg.Detrended()
	floats.Scale(pg.Scale, x)
	return x
}
