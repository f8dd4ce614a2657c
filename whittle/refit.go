package whittle

import (
	"context"
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/periodogram"
)

// Refit fits another series as the fit's own was, within the same bounds. It is
// [Likelihood.SetSeries], and then [Likelihood.Maximize] with nothing held, but for the filter.
//
// If the fit was allowed to prewhiten, so is this one, which then allocates. If the fit did,
// this one does too, by a filter of its own with at least as many differences. The
// frequencies may then differ from the fit's, until the data are next set.
//
// The errors are those of SetSeries and Maximize.
func (l *Likelihood) Refit(ctx context.Context, theta, x []float64) (float64, error) {
	if l.problem == nil {
		return math.Inf(-1), errIncomplete
	}
	l.expand(theta)
	l.solution = l.own
	p := l.problem
	remedy := remedy[solution]{fit: p.solveOn}
	if p.prewhiten && p.pg.Filter != nil {
		// A series that had the ordinate at π passes that on to its replicates.
		remedy.fit = func(ctx context.Context, pg *periodogram.Periodogram, nyquist bool) (solution, error) {
			return p.solveOn(ctx, pg, nyquist || p.share != nil)
		}
		pg, err := p.unfiltered(x)
		if err != nil {
			return math.Inf(-1), err
		}
		filtered, err := remedy.filtered(ctx, pg, p.pg.Filter.Differences)
		if err != nil {
			return math.Inf(-1), err
		}
		l.solution = filtered
		return l.found(theta, p.space.Bounds)
	}

	if err := l.SetSeries(x); err != nil {
		return math.Inf(-1), err
	}
	if err := p.maximize(ctx, l.search, p.space.Bounds); err != nil {
		return math.Inf(-1), err
	}
	if p.prewhiten {
		l.search.surface.Value(l.search.best)
		if l.mayLeak(&l.replicate) {
			if pg, err := p.unfiltered(x); err == nil {
				l.solution = remedy.prewhiten(ctx, l.solution, pg)
			}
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
	y := l.search.surface.y
	vec.Affine(y, l.replicate.Ordinates, square(l.replicate.Scale/l.pg.Scale)/l.unit, 0)
	l.weigh(y)
	return nil
}

// unfiltered returns the periodogram of x under the problem's options, but for its filter.
func (p *problem) unfiltered(x []float64) (*periodogram.Periodogram, error) {
	if len(x) != p.pg.Len() {
		return nil, fault.Errorf(ErrOption, "whittle: the series has %d values, and that of the fit has %d", len(x), p.pg.Len())
	}
	opts := p.pg.Options()
	opts.Filter = nil
	return periodogram.New(x, &opts)
}

// solveOn solves the same problem, within the same bounds, for another periodogram.
func (p *problem) solveOn(ctx context.Context, pg *periodogram.Periodogram, nyquist bool) (solution, error) {
	other := *p
	if err := other.setData(pg, nyquist); err != nil {
		return solution{}, err
	}
	return other.solve(ctx)
}
