package spectral

import (
	"context"

	"gonum.org/v1/gonum/floats"
)

// kriging predicts a series whose differences are stationary about an unknown
// trend (Goldberger, 1962).
type kriging struct {
	*predictor
	// own makes the process stationary, and given took the series to the process.
	own, given differencer
	variance   []float64 // of the error at each step, for σ² = 1
}

// sum overwrites errors in the future differences with those in the series.
func (k *kriging) sum(errs []float64) []float64 { return k.given.sum(k.own.sum(errs)) }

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

// forecast sets the variances and returns the predictions. x has had the given
// differences, from a future of zero, so the predictions are its excess. It overwrites x and the trend.
func (k *kriging) forecast(ctx context.Context, x []float64, trend [][]float64) ([]float64, error) {
	x = k.own.differences(x)
	_, estimate, err := k.project(ctx, x)
	if err != nil {
		return nil, err
	}
	// Gram-Schmidt in the metric of Γ⁻¹ makes the coefficients of the columns
	// uncorrelated, so that each corrects the forecast on its own.
	for i := range trend {
		trend[i] = k.own.differences(trend[i])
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
