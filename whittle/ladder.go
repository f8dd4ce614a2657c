package whittle

import (
	"context"
	"slices"

	"github.com/fdinfer/fdinfer/spectral"
)

// climb fits a model with unit roots at each lower order in turn, for a start. Its
// likelihood can have many maxima, and without this the best one found may fall as the
// order rises.
func (p *problem) climb(ctx context.Context) {
	if p.builtin == nil || !p.hasUnitRoots() || p.ownStarts || p.lower != nil {
		return
	}
	var ladder []spectral.Model
	for lower := lowerOf(p.builtin); len(lower) > 0; lower = lowerOf(lower[0]) {
		ladder = append(ladder, lower[0])
	}
	rung := *p
	rung.likelihood = plain{}
	for _, model := range slices.Backward(ladder) {
		rung.model = model
		rung.space, _ = model.Space() // valid, since that of a higher order is
		k := len(rung.space.Names)
		if k == 0 {
			continue
		}
		h := rung.newSearch(p.newSurface(rung.bind(), p.y, k))
		if rung.maximize(ctx, h, rung.space.Bounds) != nil {
			return
		}
		rung.lower = [][]float64{append(slices.Clone(h.best), 0)}
	}
	p.lower = rung.lower
}
