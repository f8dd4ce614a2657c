package whittle

import (
	"context"
	"slices"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
)

// diagnose warns of gaps, of a rival maximum, and of a memory that the likelihood cannot reach.
func (l *exact) diagnose(ctx context.Context, r *Result, h *search) {
	p := r.problem
	r.Exact, r.REML = true, l.restricted
	if prepared := p.pg.Prepared(); len(prepared.Gaps) > 0 {
		r.Missing = len(prepared.Gaps)
		r.warn(warning.FitWithGaps(r.Missing, len(prepared.Given.Values)))
	}
	theta, gap := h.rival(rivalGap / p.count())
	if theta == nil {
		theta, gap = p.rivalBelowBound(ctx, h)
	}
	if theta != nil {
		r.warn(warning.RivalMaximum(report.Named{Names: pick(p, r.Names), Values: pick(p, theta)}.String(), gap*p.count()))
	}
	if slices.Equal(l.wideBounds, p.space.Bounds) {
		return // no memory is free
	}
	// The bias of d is about -7/N, and by this length it is under a third of a standard error.
	const longEnough = 600
	if !l.restricted && l.size < longEnough {
		r.warn(warning.ShortForExactML())
	}
	// The estimate stops short of the limit whatever the series, so Whittle's has to show the need.
	d, pole := p.memory(r.Estimate)
	const near = 0.15
	if pole != 0 || d < l.reach-near {
		return
	}
	other := *p
	other.likelihood, other.thorough, other.space.Bounds = plain{}, false, l.wideBounds
	plainFit, err := other.solve(ctx)
	if err != nil {
		return
	}
	best := remedy[solution]{other.solveOn}.prewhiten(ctx, plainFit, p.pg)
	if d, _ := best.memory(best.search.best); d >= l.reach || r.Boundary {
		r.Nonstationary = true
		r.warn(warning.MemoryBeyondReach(l.reach, d, l.beyondReach()))
	}
}

// rivalBelowBound is [search.rival] for a maximum that the model's lower bound on d has cut off.
func (p *problem) rivalBelowBound(ctx context.Context, h *search) (theta []float64, gap float64) {
	const lowest = -1
	for _, pole := range p.memoryPoles() {
		a := slices.Index(p.space.Names, pole.Parameter)
		if _, given := p.options.Bounds[pole.Parameter]; given || p.builtin == nil || !slices.Contains(p.free, a) {
			continue
		}
		for u := range slices.Chunk(h.minima, len(h.u)) {
			if bound := p.space.Bounds[a].Lower; u[a] > bound || h.bestU[a] == bound || bound <= lowest {
				continue
			}
			wider := *p
			wider.space.Bounds, wider.space.Starts = slices.Clone(p.space.Bounds), [][]float64{slices.Clone(u)}
			wider.space.Bounds[a].Lower, wider.ownStarts, wider.lower = lowest, true, nil
			h.fromBox(wider.space.Starts[0], u)
			if s, err := wider.solve(ctx); err == nil && (s.search.value-h.value)*p.count() < rivalGap {
				return s.search.best, s.search.value - h.value
			}
		}
	}
	return nil, 0
}
