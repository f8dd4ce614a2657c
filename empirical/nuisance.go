package empirical

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/whittle"
)

// fitNuisance sets the nuisance parameters of theta, which holds their estimates.
func (r *Ratio) fitNuisance(ctx context.Context, theta []float64) error {
	starts := [][]float64{r.predicted(theta), slices.Clone(theta)}
	if r.design != nil {
		if _, err := r.design.likelihood.Maximize(ctx, theta, r.tested); err != nil && !errors.Is(err, ErrNumerical) {
			return err
		}
		starts = slices.Insert(starts, 0, slices.Clone(theta))
	}
	if !r.former.Profile {
		return nil
	}
	objective := func(theta []float64) float64 {
		if ctx.Err() != nil {
			return math.Inf(1)
		}
		value, _, _ := r.evaluate(theta, true)
		return value
	}
	for _, start := range starts {
		if best := r.profile.Minimize(objective, start); fault.Finite(best) {
			copy(theta, start)
			r.tryEdges(objective, theta, best)
			break
		}
	}
	return ctx.Err()
}

// tryEdges moves theta to a unit root of a nuisance polynomial, if the objective is
// below best there. A ridge of the likelihood often ends in such a second minimum.
func (r *Ratio) tryEdges(objective func([]float64) float64, theta []float64, best float64) {
	trial := make([]float64, len(theta))
	for _, e := range r.edges {
		copy(trial, theta)
		if trial[e.index] = e.value; objective(trial) < best {
			best = r.profile.Minimize(objective, trial)
			copy(theta, trial)
		}
	}
}

// edge is a value of a nuisance parameter that puts a root at the unit circle.
type edge struct {
	index int
	value float64
}

func (r *Ratio) findEdges(fit *whittle.Result) {
	space, _ := fit.Model.Space() // the fit has checked it
	for _, p := range space.Polynomials {
		if a := slices.Index(r.eq.Names, space.Names[p.First+p.Order-1]); slices.Contains(r.nuisance, a) {
			r.edges = append(r.edges, edge{a, -p.Limit}, edge{a, p.Limit})
		}
	}
}

// predicted returns theta with its nuisance parameters moved to their mean, given
// the tested ones, under the normal approximation.
func (r *Ratio) predicted(theta []float64) []float64 {
	out := slices.Clone(theta)
	if r.cov == nil {
		return out
	}
	var block mat.SymDense
	block.SubsetSym(r.cov, r.tested)
	gap := mat.NewVecDense(len(r.tested), nil)
	for i, a := range r.tested {
		gap.SetVec(i, theta[a]-r.eq.Root[a])
	}
	if gap.SolveVec(&block, gap) == nil {
		for _, b := range r.nuisance {
			for i, a := range r.tested {
				out[b] += r.cov.At(b, a) * gap.AtVec(i)
			}
		}
	}
	return out
}
