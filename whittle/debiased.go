package whittle

import (
	"context"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// prepareDebiased narrows the range of the model's d or H to a memory of at most
// 0.499, since only a stationary series has an expected periodogram.
func (p *problem) prepareDebiased() error {
	if _, err := p.newPlan(); err != nil {
		return err
	}
	space := &p.space
	space.Linear, p.plainStarts = false, space.Starts
	long, ok := p.model.(spectral.LongMemory)
	a := max(slices.Index(space.Names, "d"), slices.Index(space.Names, "H"))
	if !ok || a < 0 {
		return nil
	}
	// The memory is a linear function of either.
	theta := slices.Clone(space.Starts[0])
	theta[a] = 0
	offset := long.Memory(theta)
	theta[a] = 1
	limit := (0.499 - offset) / (long.Memory(theta) - offset)
	r := &space.Bounds[a]
	if r.Lower > limit {
		return fault.Errorf(ErrRegion, "whittle: a debiased fit needs a stationary model, with %s at most %.4g: difference the series, or use the plain fit", space.Names[a], limit)
	}
	r.Upper = min(r.Upper, limit)
	return nil
}

// newPlan returns one that treats a series as the data were treated.
func (p *problem) newPlan() (*periodogram.Plan, error) {
	return periodogram.NewPlan(p.pg.Len(), &periodogram.Options{Trend: p.pg.Trend, Taper: p.pg.Taper})
}

// blurred evaluates the debiased shape: 2π times the expected periodogram at σ² = 1.
type blurred struct {
	spectral.Evaluator // takes differences of logShape

	problem      *problem
	plan         *periodogram.Plan
	theta, means []float64 // the last point, and the mean ordinates there
	search       *search   // of the plain likelihood
}

func (p *problem) bindDebiased() spectral.Evaluator {
	b := &blurred{problem: p, means: make([]float64, len(p.pg.Freq))}
	b.plan, _ = p.newPlan() // prepareDebiased has checked it
	model := spectral.Custom{Params: make([]spectral.Parameter, len(p.space.Names)), LogShape: b.logShape}
	for a, r := range p.space.Bounds {
		if r.Lower < r.Upper {
			model.Params[a].Bounds = r
		}
	}
	b.Evaluator = model.Bind(p.freq)
	return b
}

// logShape is called at every frequency in turn, and does its work at the first.
func (b *blurred) logShape(omega float64, theta []float64) float64 {
	n := b.plan.Len()
	if b.theta == nil || !slices.Equal(b.theta, theta) {
		b.theta = append(make([]float64, 0, len(theta)), theta...)
		if gamma, err := (spectral.Process{Model: b.problem.model, Params: theta}).Autocovariances(n - 1); err == nil {
			b.plan.Expected(b.means, gamma)
		} else {
			clear(b.means) // which makes the shape undefined
		}
	}
	return math.Log(2 * math.Pi * b.means[int(math.Round(omega*float64(n)/(2*math.Pi)))-1])
}

// Starts implements [spectral.Starter] with the maxima of the plain likelihood
// that are near its best. They cost little beside one step of the debiased search.
func (b *blurred) Starts(ordinates []float64) [][]float64 {
	plain := *b.problem
	k := len(plain.space.Names)
	if b.search == nil {
		plain.debiased, plain.space.Starts = false, plain.plainStarts
		b.search = plain.newSearch(newSurface(plain.bind(), vec.Make(len(ordinates)), k, plain.known))
	}
	h := b.search
	copy(h.surface.y, ordinates)
	if k == 0 || plain.maximize(context.Background(), h, plain.space.Bounds) != nil {
		return nil
	}
	const near = 5 // in log-likelihood
	starts := [][]float64{h.best}
	for u := range slices.Chunk(h.minima, k) {
		theta := make([]float64, k)
		h.fromBox(theta, u)
		if gap := (h.surface.Value(theta) - h.value) * float64(len(ordinates)); 1e-6 < gap && gap < near {
			starts = append(starts, theta)
		}
	}
	return starts
}

// pilot replaces the model's starts by the fit under a Hann taper. Where leakage
// is strong the plain estimate is far off, and so is the maximum nearest to it.
func (p *problem) pilot(ctx context.Context, opts Options) {
	if !p.debiased || p.ownStarts {
		return
	}
	pg, err := periodogram.New(p.pg.Series, &periodogram.Options{Trend: p.pg.Trend, Taper: periodogram.Hann{}})
	if err != nil {
		return
	}
	opts.Debiased = false
	fit, err := FitContext(ctx, pg, p.model, &opts)
	if err != nil {
		return
	}
	p.space.Starts = [][]float64{fit.Estimate}
	if fit.Boundary { // where the expected periodogram may not exist
		p.space.Starts = append(p.space.Starts, p.plainStarts[0])
	}
}
