package testing

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/gramschmidt"
	"github.com/fdinfer/fdinfer/internal/project"
	"github.com/fdinfer/fdinfer/internal/vec"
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

// newAllowance returns that of a regression with the given basis, on this many observed values. With
// the hat matrix H of rank q, the bias at lag j is -Σ_t H_{t,t-j} / (observed - q).
func newAllowance(ctx context.Context, basis *gramschmidt.Basis, observed float64, lags int) (allowance, error) {
	left := max(1, observed-float64(basis.Rank()))
	a := allowance{bias: make([]float64, lags), inflation: (observed - 1) / left}
	products := make([]float64, lags)
	for i := range basis.Rank() {
		if err := meanProducts(ctx, products, basis.Column(i)); err != nil {
			return allowance{}, err
		}
		floats.AddScaled(a.bias, -1/left, products)
	}
	return a, nil
}

// correct overwrites autocorrelations with ones that have the mean and the variance of those
// of a series without the regression. The zero allowance leaves them alone.
func (a allowance) correct(rho []float64) {
	if a.bias != nil {
		floats.Sub(rho, a.bias)
		floats.Scale(1/math.Sqrt(a.inflation), rho)
	}
}

// basisOf returns an orthogonal one of columns of length n, each with a mean square of 1.
func basisOf(ctx context.Context, columns [][]float64, n int) (*gramschmidt.Basis, error) {
	basis := new(gramschmidt.Basis)
	basis.Reset(n, len(columns), project.Dependent)
	for i, column := range columns {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		basis.Add(column, i)
	}
	return basis, nil
}

// observedIn returns 1 for each value of a prepared series that no gap has entered, and 0 for the others.
func observedIn(prepared *series.Prepared) []float64 {
	observed := slices.Repeat([]float64{1}, len(prepared.Values)+prepared.Lost())
	for _, t := range prepared.Gaps {
		observed[t] = 0
	}
	for _, lag := range prepared.Lags {
		last := len(observed) - lag
		observed = floats.MulTo(make([]float64, last), observed[:last], observed[lag:])
	}
	return observed
}

// observedResiduals returns those of the regression on the observed values alone, with a mean square
// of 1 and a zero in each gap. It also returns the basis of that regression.
func observedResiduals(
	ctx context.Context, pg *periodogram.Periodogram, observed []float64,
) ([]float64, *gramschmidt.Basis, error) {
	columns, n := pg.Regressors(), float64(pg.Len())
	for i, column := range columns {
		if i > 0 { // the first is the constant, and centring on it keeps the digits of the others
			floats.AddConst(-column[floats.MaxIdx(observed)], column)
		}
		floats.Mul(column, observed)
		if size := floats.Norm(column, math.Inf(1)); size > 0 {
			floats.Scale(1/size, column)
		}
	}
	basis, err := basisOf(ctx, columns, pg.Len())
	if err != nil {
		return nil, nil, err
	}
	x := pg.Detrended()
	floats.Mul(x, observed)
	before := floats.Norm(x, 2)
	for i := range basis.Rank() {
		floats.AddScaled(x, -vec.Dot(x, basis.Column(i))/n, basis.Column(i))
	}
	size := floats.Norm(x, 2)
	if !(size > project.Dependent*before) {
		return nil, nil, fault.Errorf(ErrGaps, "testing: the gaps and the regression leave nothing of the series to test: "+
			"use a stretch with fewer gaps")
	}
	floats.Scale(math.Sqrt(n)/size, x)
	return x, basis, nil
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

// asAnomalies is [periodogram.Periodogram.AsAnomalies], for a season that is short enough to have a
// column for each of its means.
func asAnomalies(pg *periodogram.Periodogram) (*periodogram.Periodogram, int) {
	const mostColumns, mostCells = 400, 20_000_000
	if anomalies, period := pg.AsAnomalies(); period <= mostColumns && period*pg.Len() <= mostCells {
		return anomalies, period
	}
	return pg, 0
}

// refitAsAnomalies returns the fit with seasonal means, and their period, if those were removed
// from its series beforehand. Otherwise it returns the fit and 0.
func refitAsAnomalies(ctx context.Context, fit *whittle.Result) (*whittle.Result, int) {
	if anomalies, period := asAnomalies(fit.Periodogram); period > 0 && anomalies.Whole() {
		if refit, err := fit.Refit(ctx, anomalies.Prepared()); err == nil {
			return refit, period
		}
	}
	return fit, 0
}

// ofAnomalies adds a warning to a result, which may be nil, unless the period is 0. It returns r.
func (r *Result) ofAnomalies(period int) *Result {
	if r != nil && period > 0 {
		r.warn(warning.Anomalies(period))
	}
	return r
}
