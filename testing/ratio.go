package testing

import (
	"context"

	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// likelihoodRatio returns twice the fall in the log-likelihood under the null,
// over the taper's κ, and any warnings.
func (p *problem) likelihoodRatio(c constrained) (statistic float64, warnings []warning.Warning) {
	const searchError = 1e-3 // far above what two converged searches can differ by
	statistic = 2 * (p.fit.LogLik - c.logLik) / p.eq.Kappa
	if c.stalled {
		warnings = append(warnings, warning.StalledUnderNull())
	}
	if statistic < -searchError {
		warnings = append(warnings, warning.NullFitsBetter())
	}
	return max(0, statistic), warnings
}

func prepareLR(_ context.Context, p *problem) (procedure, error) {
	return func(ctx context.Context, values []float64) (*Result, error) {
		c, err := p.constrain(ctx, values)
		if err != nil {
			return nil, err
		}
		statistic, warnings := p.likelihoodRatio(c)
		r := p.chiSquared(statistic, len(values), values)
		r.warn(warnings...)
		return r, nil
	}, nil
}

func prepareSaddlepoint(_ context.Context, p *problem) (procedure, error) {
	return func(ctx context.Context, values []float64) (*Result, error) {
		c, err := p.constrain(ctx, values)
		if err != nil {
			return nil, err
		}
		statistic, err := saddlepoint.Statistic(ctx, p.fit, c.theta, p.nuisance)
		if err != nil {
			return nil, err
		}
		return p.chiSquared(statistic, len(values), values), nil
	}, nil
}
