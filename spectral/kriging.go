package spectral

import (
	"context"

	"gonum.org/v1/gonum/floats"
)

// kriging predicts a series whose differences are stationary about an unknown
// trend (Goldberger, 1962).
type kriging struct {
	*predictor
	root     polynomial // the operator of one difference
	sums     int
	variance []float64 // of the error at each step, for σ² = 1
}

// lost returns how many values differencing uses up.
func (k *kriging) lost() int { return k.sums * len(k.root) }

// differences overwrites a series, past and future, with its differences.
func (k *kriging) differences(x []float64) []float64 {
	for range k.sums {
		k.root.apply(x)
	}
	return x[k.lost():]
}

// sum overwrites errors in the future differences with those in the series.
func (k *kriging) sum(errs []float64) []float64 {
	for range k.sums {
		k.root.integrate(errs)
	}
	return errs
}

// project returns Γ⁻¹ times the past of a differenced series, and by how much the
// predictions from that past exceed the future of the series itself.
func (k *kriging) project(ctx context.Context, y []float64) (weights, excess []float64, err error) {
	if weights, err = k.solve(ctx, y[:k.n]); err != nil {
		return nil, nil, err
	}
	excess = k.ahead(weights)
	floats.Sub(excess, y[k.n:])
	return weights, k.sum(excess), nil
}

// forecast sets the variances and returns the predictions. The future of x is
// zero, so they are its excess. It overwrites x and the trend.
func (k *kriging) forecast(ctx context.Context, x []float64, trend [][]float64) ([]float64, error) {
	x = k.differences(x)
	_, estimate, err := k.project(ctx, x)
	if err != nil {
		return nil, err
	}
	// Gram-Schmidt in the metric of Γ⁻¹ makes the coefficients of the columns
	// uncorrelated, so that each corrects the forecast on its own.
	for i := range trend {
		trend[i] = k.differences(trend[i])
	}
	for i, column := range trend {
		if floats.Norm(column[:k.n], 1) == 0 {
			continue // differencing has removed it
		}
		weights, excess, err := k.project(ctx, column)
		if err != nil {
			return nil, err
		}
		information := floats.Dot(weights, column[:k.n])
		floats.AddScaled(estimate, -floats.Dot(weights, x[:k.n])/information, excess)
		for h, v := range excess {
			k.variance[h] += v * v / information
		}
		for _, later := range trend[i+1:] {
			floats.AddScaled(later, -floats.Dot(weights, later[:k.n])/information, column)
		}
	}
	work := make([]float64, len(k.variance))
	return estimate, k.innovations(ctx, func(covariances []float64) {
		variance := k.variance[len(work)-len(covariances):]
		for h, c := range k.sum(work[:copy(work, covariances)]) {
			variance[h] += c * c / covariances[0]
		}
	})
}
