package testing

import (
	"context"
	"slices"

	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

func prepareOrthogonal(ctx context.Context, p *problem) (procedure, error) {
	if err := p.checkInterior(); err != nil {
		return nil, err
	}
	s, err := orthogonal.Sandwich(p.fit, p.Orthogonal.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, values []float64) (*Result, error) {
		r, err := studentized(ctx, subsample(s, p.tested), values, p.Alternative)
		if err == nil && p.fit.Periodogram.Len() < 200*len(p.eq.Root) {
			r.warn("in a series this short the orthogonal sandwich over-rejects, by up to two times: prefer orthogonal-score")
		}
		return r, err
	}, nil
}

func prepareOrthogonalScore(_ context.Context, p *problem) (procedure, error) {
	return func(ctx context.Context, values []float64) (*Result, error) {
		c, err := p.constrain(ctx, values)
		if err != nil {
			return nil, err
		}
		params, free := slices.Clone(p.fit.Estimate), c.theta
		for a, fixed := range p.fit.Fixed {
			if !fixed {
				params[a], free = free[0], free[1:]
			}
		}
		s, err := orthogonal.Step(p.fit, params, p.Orthogonal.WithContext(ctx))
		if err != nil {
			return nil, err
		}
		return studentized(ctx, subsample(s, p.tested), make([]float64, len(values)), p.Alternative)
	}, nil
}

// WhittleScore tests that a series comes from the given process, with every
// parameter and σ² as given, by [Hotelling]'s test of the [orthogonal.Score]
// (Subba Rao, 2017, Example 2.2d). To leave some of them as nuisance parameters,
// use [OrthogonalScore]. Of the options it uses Orthogonal.
func WhittleScore(ctx context.Context, pg *periodogram.Periodogram, process spectral.Process, opts *Options) (*Result, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	o, err := resolved(opts)
	if err != nil {
		return nil, err
	}
	s, err := orthogonal.Score(pg, process, o.Orthogonal.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	r, err := hotelling(ctx, s, nil)
	if err != nil {
		return nil, err
	}
	r.Method = "whittle-score"
	if pg.Len() < 200*len(s.Names) {
		r.warn("in a series this short the score test over-rejects, by about two times")
	}
	return r, nil
}
