package testing

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/parallel"
	"github.com/fdinfer/fdinfer/internal/vec"
)

func prepareBootstrapLR(_ context.Context, p *problem) (procedure, error) {
	return func(ctx context.Context, values []float64) (*Result, error) {
		c, err := p.constrain(ctx, values)
		if err != nil {
			return nil, err
		}
		roots, failed, err := p.replicateLR(ctx, c.theta)
		if err != nil {
			return nil, err
		}
		statistic, warnings := p.likelihoodRatio(c)
		r := p.ranked(statistic, len(values), values, roots)
		r.Warnings = append(r.Warnings, warnings...)
		if 100*failed > len(roots) {
			r.warn("a search did not converge on %d of %d replicates, which keep the best value found", failed, len(roots))
		}
		return r, nil
	}, nil
}

// replicateLR returns the signed roots of the likelihood ratios of replicates whose
// parameters are null.
func (p *problem) replicateLR(ctx context.Context, null []float64) (roots []float64, failed int, err error) {
	m, k, opts := p.eq.Len, len(null), p.resampling()
	source, err := p.newReplicator(null)
	if err != nil {
		return nil, 0, err
	}
	roots = make([]float64, opts.Draws)
	var failures atomic.Int64
	loop := parallel.Loop{N: len(roots), Block: parallel.BlockFor(16 * m * k), Seed: p.Seed, Workers: p.Workers, Progress: p.Progress}
	err = loop.Run(ctx, func() parallel.Body {
		likelihood, ordinates, draw := p.fit.Likelihood(), vec.Make(m), source.newDraw()
		free, held := slices.Clone(null), slices.Clone(null)
		return func(i int, rng *rand.Rand) {
			draw(ordinates, rng)
			likelihood.SetOrdinates(ordinates)
			copy(free, null)
			copy(held, null)
			top, errFree := likelihood.Maximize(ctx, free, nil)
			under, errHeld := p.maximize(ctx, likelihood, held)
			if errFree != nil || errHeld != nil {
				failures.Add(1)
			}
			ratio := max(0, 2*(top-under)/source.kappa)
			if !fault.Finite(top + under) {
				ratio = math.Inf(1) // which errs on the side of the null
			}
			roots[i] = signedRoot(ratio, free[p.tested[0]]-null[p.tested[0]])
		}
	})
	return roots, int(failures.Load()), err
}
