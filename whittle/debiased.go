package whittle

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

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
	if fit, err := FitContext(ctx, pg, p.model, &opts); err == nil && !fit.Boundary {
		p.space.Starts = [][]float64{fit.Estimate}
	} else if err == nil {
		p.space.Starts = [][]float64{fit.Estimate, p.plainStarts[0]}
	}
}

// debiasedCovariance returns the sandwich H⁻¹ V H⁻¹, with H the expected
// information. Leakage correlates the ordinates, so the variance V of the score is
// not the sum of its rows' variances. Summing all their covariances costs O(n²),
// so V is taken from Gaussian series of the fitted process, with a fixed seed.
// s is a surface in the free parameters that is at the estimate.
func (p *problem) debiasedCovariance(s *surface) (*mat.SymDense, error) {
	k, m, n := len(s.theta), len(p.y), p.pg.Len()
	information := make([]float64, k*k)
	s.expected(information)
	bread, lost := invert(information, k)
	if slices.Contains(lost, true) {
		return nil, errSingular
	}
	process := spectral.Process{Model: p.model, Params: make([]float64, len(p.space.Names))}
	p.expand(process.Params, s.theta)
	simulator, err := spectral.NewSimulator(process, n)
	if err != nil {
		return nil, err
	}
	plan, err := p.newPlan()
	if err != nil {
		return nil, err
	}
	centre := make([]float64, k)
	if !p.known {
		s.meanGradient(centre)
	}
	var (
		draws       = max(400, min(4000, 4_000_000/n))
		src         = rand.NewPCG(0, 0)
		x, ratio    = make([]float64, n), make([]float64, m)
		pg          = new(periodogram.Periodogram)
		score, step = mat.NewVecDense(k, nil), mat.NewVecDense(k, nil)
		cov         = mat.NewSymDense(k, nil)
	)
	for range draws {
		if _, err := plan.Periodogram(pg, simulator.Draw(x, src)); err != nil {
			return nil, err
		}
		for _, j := range slices.Backward(p.dropped) {
			pg.Ordinates = slices.Delete(pg.Ordinates, j, j+1)
		}
		vec.Ratio(ratio, pg.Ordinates, s.logG, math.Log(2*math.Pi))
		floats.AddConst(-1, ratio)
		total := vec.Sum(ratio)
		for a := range k {
			score.SetVec(a, (vec.Dot(ratio, s.column(a))-centre[a]*total)/float64(m))
		}
		step.MulVec(bread, score)
		cov.SymRankOne(cov, 1/float64(draws), step)
	}
	return cov, nil
}
