package whittle

import (
	"context"
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/periodogram"
)

// Refit fits another series as the fit's own was, within the same bounds. It is
// [Likelihood.SetSeries], and then [Likelihood.Maximize] with nothing held, with one addition.
//
// A fit that was allowed to prewhiten, and did not need to, was spared leakage by chance. So this
// one prewhitens if it needs to. It then allocates, and its frequencies may differ from the fit's
// until the data are next set.
func (l *Likelihood) Refit(ctx context.Context, theta, x []float64) (float64, error) {
	if err := l.SetSeries(x); err != nil {
		return math.Inf(-1), err
	}
	l.expand(theta)
	p := l.problem
	if err := p.maximize(ctx, l.search, p.space.Bounds); err != nil {
		return math.Inf(-1), err
	}
	if p.prewhiten && p.pg.Filter == nil {
		l.search.surface.Value(l.search.best)
		if l.mayLeak(&l.replicate) {
			l.solution = remedy[solution]{p.solveOn}.prewhiten(ctx, l.solution, &l.replicate)
		}
	}
	if err := ctx.Err(); err != nil {
		return math.Inf(-1), err
	}
	return l.found(theta, p.space.Bounds)
}

// SetSeries replaces the data by another series, which stands for the Series of the fit's
// periodogram. It gets the same trend, filter and taper, and the fit's frequencies. The errors
// are those of [periodogram.Periodogram.Plan] and [periodogram.Plan.Periodogram].
func (l *Likelihood) SetSeries(x []float64) (err error) {
	if l.problem == nil {
		return errIncomplete
	}
	l.solution = l.own
	if l.plan == nil {
		if l.plan, err = l.pg.Plan(l.freq); err != nil {
			return err
		}
	}
	if _, err := l.plan.Periodogram(&l.replicate, x); err != nil {
		return err
	}
	y, factor := l.search.surface.y, square(l.replicate.Scale/l.pg.Scale)/l.unit
	if factor == 0 || math.IsInf(factor, 1) {
		return fault.Errorf(ErrOption, "whittle: the series is out of all proportion to that of the fit: rescale it")
	}
	vec.Affine(y, l.replicate.Ordinates, factor, 0)
	l.weigh(y)
	return nil
}

// solveOn solves the same problem, within the same bounds, for another periodogram.
func (p *problem) solveOn(ctx context.Context, pg *periodogram.Periodogram, nyquist bool) (solution, error) {
	other := *p
	if err := other.setData(pg, nyquist); err != nil {
		return solution{}, err
	}
	return other.solve(ctx)
}
