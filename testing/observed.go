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
	"github.com/fdinfer/fdinfer/series"
)

// observedRegression is that of a prepared series, on the values that no gap has entered. Its seasonal
// means are never formed as columns, so its cost does not grow with the period.
type observedRegression struct {
	observed []float64         // 1 for each such value, and 0 for the others
	counts   []float64         // of those values in each season, of which there is at least one
	basis    gramschmidt.Basis // of the other columns, less their seasonal means
}

func newObservedRegression(prepared *series.Prepared) *observedRegression {
	n := len(prepared.Values)
	r := &observedRegression{observed: observedIn(prepared), counts: make([]float64, max(1, prepared.Period))}
	for t, weight := range r.observed {
		r.counts[t%len(r.counts)] += weight
	}
	columns := series.Preparation{Trend: prepared.Line}.Regressors(n)[1:]
	for _, other := range prepared.Others {
		columns = append(columns, slices.Clone(other.Values[:n]))
	}
	r.basis.Reset(n, len(columns), project.Dependent)
	for i, column := range columns {
		size := floats.Norm(column, math.Inf(1))
		if size == 0 {
			continue
		}
		floats.Scale(1/size, column)
		r.removeMeans(column)
		const rounding = 1e-13 // all that is left of a column that varies only in the gaps
		if floats.Norm(column, math.Inf(1)) > rounding {
			r.basis.Add(column, i)
		}
	}
	return r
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

// removeMeans subtracts from x the mean of each season, and puts a zero in each gap.
func (r *observedRegression) removeMeans(x []float64) {
	period := len(r.counts)
	sums := make([]float64, period)
	for t, weight := range r.observed {
		sums[t%period] += weight * x[t]
	}
	for t, weight := range r.observed {
		x[t] = weight * (x[t] - sums[t%period]/max(1, r.counts[t%period]))
	}
}

// standardize overwrites x with its residuals, which have a zero in each gap and a mean square of 1.
func (r *observedRegression) standardize(x []float64) error {
	n, before := float64(len(x)), floats.Norm(x, 2)
	r.removeMeans(x)
	for i := range r.basis.Rank() {
		floats.AddScaled(x, -vec.Dot(x, r.basis.Column(i))/n, r.basis.Column(i))
	}
	size := floats.Norm(x, 2)
	if !(size > project.Dependent*before) {
		return fault.Errorf(ErrGaps, "testing: the gaps and the regression leave nothing of the series to test: "+
			"use a stretch with fewer gaps")
	}
	floats.Scale(math.Sqrt(n)/size, x)
	return nil
}

// allowance returns that of the regression. With N observed values and a hat matrix H of rank q, the
// bias at lag j is -Σ_t H_{t,t-j} / (N - q). The only error is the context's.
func (r *observedRegression) allowance(ctx context.Context, lags int) (allowance, error) {
	period, observed := len(r.counts), vec.Sum(r.counts)
	seasons := floats.Count(func(count float64) bool { return count > 0 }, r.counts)
	left := max(1, observed-float64(seasons+r.basis.Rank()))

	// The seasonal means give H the entry 1/count between any two observed values of a season.
	sums, products, scaled := make([]float64, lags), make([]float64, lags), make([]float64, len(r.observed))
	for t, weight := range r.observed {
		scaled[t] = weight / math.Sqrt(max(1, r.counts[t%period]))
	}
	if err := meanProducts(ctx, products, scaled); err != nil {
		return allowance{}, err
	}
	for lag := period; lag <= lags; lag += period {
		sums[lag-1] = float64(len(scaled)) * products[lag-1]
	}
	for i := range r.basis.Rank() {
		if err := meanProducts(ctx, products, r.basis.Column(i)); err != nil {
			return allowance{}, err
		}
		floats.Add(sums, products)
	}
	floats.Scale(-1/left, sums)
	return allowance{bias: sums, inflation: (observed - 1) / left}, nil
}
