package whittle

import (
	"context"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/spectral"
)

// climb fits a GCM at each lower order in turn, for a start. Its likelihood can
// have many maxima, and without this the best one found may fall as K rises.
func (p *problem) climb(ctx context.Context) {
	model, ok := p.model.(spectral.GCM)
	if !ok || model.K < 2 || p.space.Linear || p.ownStarts || p.lower != nil {
		return
	}
	rung := *p
	rung.debiased = false
	for k := 1; k < model.K; k++ {
		rung.model = spectral.GCM{Lambda: model.Lambda, K: k}
		rung.space, _ = rung.model.Space() // valid, since that of a higher order is
		h := rung.newSearch(newSurface(rung.bind(), p.y, k, p.known))
		if rung.maximize(ctx, h, rung.space.Bounds) != nil {
			return
		}
		rung.lower = [][]float64{append(slices.Clone(h.best), 0)}
	}
	p.lower = rung.lower
}

// withholdErrors makes the standard errors of a GCM with a unit root infinite.
// The likelihood is symmetric about the unit circle, so its curvature there is
// finite, but says nothing of the estimate's spread.
func (r *Result) withholdErrors(h *search) {
	if _, ok := r.Model.(spectral.GCM); !ok {
		return
	}
	if _, polynomials := h.onBound(r.problem.space.Bounds); len(polynomials) > 0 {
		for _, a := range r.problem.free {
			r.StdErr[a] = math.Inf(1)
		}
		r.warn("the unit root is a pole of memory -1/λ, which FEXP can estimate; here the standard errors are given as infinite")
	}
}
