package testing

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// allowance is what a regression does to the autocorrelations of white noise. Monthly means,
// for one, put those at 12 and 24 months near -12/n.
type allowance struct {
	bias      []float64 // the mean of that at lag j, at index j-1
	inflation float64   // the factor on their variances
}

// correct overwrites autocorrelations with ones that have the mean and the variance of those
// of a series without the regression. The zero allowance leaves them alone.
func (a allowance) correct(rho []float64) {
	if a.bias != nil {
		floats.Sub(rho, a.bias)
		floats.Scale(1/math.Sqrt(a.inflation), rho)
	}
}

// regressedLike returns the periodogram of a fit's innovations, regressed as its series was. Whitening
// leaves a seasonal pattern seasonal, so only the series' own regressors need it.
// pg is the fit's periodogram, or that as anomalies.
func regressedLike(
	ctx context.Context, fit *whittle.Result, pg *periodogram.Periodogram, innovations []float64,
) (*periodogram.Periodogram, error) {
	if !pg.Regressed() {
		return periodogram.New(innovations, nil)
	}
	own := pg.Prepared()
	prepared := &series.Prepared{
		Given: series.Series{Values: innovations}, Levels: innovations, Values: innovations, Period: own.Period,
	}
	process := spectral.Process{Model: fit.Model, Params: fit.Estimate}
	for _, other := range own.Others {
		whitened, err := process.Innovations(ctx, other.Values[:pg.Len()], nil)
		if err != nil {
			return nil, err
		}
		prepared.Others = append(prepared.Others, series.Regressor{Name: other.Name, Values: whitened})
	}
	return periodogram.FromPrepared(prepared, nil)
}

// refitAsAnomalies returns the fit with seasonal means, and their period, if those were removed
// from its series beforehand. Otherwise it returns the fit and 0. It also does so if the means are too
// many to have a column each.
func refitAsAnomalies(ctx context.Context, fit *whittle.Result) (*whittle.Result, int) {
	const mostColumns, mostCells = 400, 20_000_000 // as for a preparation
	anomalies, period := fit.Periodogram.AsAnomalies()
	if period == 0 || period > mostColumns || period*anomalies.Len() > mostCells || !anomalies.Whole() {
		return fit, 0
	}
	refit, err := fit.Refit(ctx, anomalies.Prepared())
	if err != nil {
		return fit, 0
	}
	return refit, period
}

// ofAnomalies adds a warning to a result, which may be nil, unless the period is 0. It returns r.
func (r *Result) ofAnomalies(period int) *Result {
	if r != nil && period > 0 {
		r.warn(warning.Anomalies(period))
	}
	return r
}
