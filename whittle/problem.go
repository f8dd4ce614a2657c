package whittle

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// problem is a model, data and options that have been checked. It is read-only.
type problem struct {
	pg    *periodogram.Periodogram
	model spectral.Model
	space spectral.Space // with the options applied
	free  []int          // the positions of the parameters that are not fixed

	freq, ordinates []float64
	dropped         []int // the ordinates left out beside a pole

	// y is ordinates/unit. With σ² known, unit is σ²/2π on the periodogram's
	// scale; otherwise it is the mean ordinate.
	y    []float64
	unit float64

	lower [][]float64 // starts from fits of lower order, tried before any other

	plainStarts [][]float64 // the model's own, which a debiased fit replaces

	known, uncentred bool
	debiased         bool
	ownStarts        bool // the options gave the starts
}

func newProblem(pg *periodogram.Periodogram, model spectral.Model, opts *Options) (*problem, error) {
	if err := checkPeriodogram(pg); err != nil {
		return nil, err
	}
	if err := opts.check(); err != nil {
		return nil, err
	}
	space, err := spectral.SpaceOf(model)
	if err != nil {
		return nil, err
	}
	if err := opts.apply(&space); err != nil {
		return nil, err
	}
	p := &problem{pg: pg, model: model, space: space, known: opts.Sigma2 > 0, uncentred: opts.Uncentred, debiased: opts.Debiased, ownStarts: len(opts.Starts) > 0}
	if p.debiased {
		if err := p.prepareDebiased(); err != nil {
			return nil, err
		}
	}
	for a, r := range p.space.Bounds {
		if r.Lower < r.Upper {
			p.free = append(p.free, a)
		}
	}
	p.chooseOrdinates()
	if need := len(p.free) + 2; len(p.freq) < need {
		return nil, fault.Errorf(ErrShort, "whittle: the series has %d values, and a fit of %v needs at least %d: use a longer series or fewer parameters",
			pg.Len(), model, 2*(need+len(p.dropped))+1)
	}
	if err := p.setUnit(opts.Sigma2); err != nil {
		return nil, err
	}
	return p, nil
}

func checkPeriodogram(pg *periodogram.Periodogram) error {
	if pg == nil || len(pg.Freq) == 0 || len(pg.Freq) != len(pg.Ordinates) || !(pg.Kappa >= 1) || !(pg.Scale > 0) {
		return fault.Errorf(ErrOption, "whittle: the periodogram is nil or incomplete: make it with periodogram.New")
	}
	for j, v := range pg.Ordinates {
		if v < 0 || !fault.Finite(v) {
			return fault.Errorf(ErrNonFinite, "whittle: the ordinate at index %d is %v and must be finite and not negative", j, v)
		}
	}
	return nil
}

// chooseOrdinates leaves out an ordinate beside the model's pole, which would
// otherwise decide the memory parameter alone.
func (p *problem) chooseOrdinates() {
	p.freq, p.ordinates = p.pg.Freq, p.pg.Ordinates
	if p.space.Pole == 0 {
		return
	}
	if j := slices.IndexFunc(p.freq, func(w float64) bool { return math.Abs(w-p.space.Pole) < 0.1*p.freq[0] }); j >= 0 {
		p.dropped = []int{j}
		p.freq, p.ordinates = slices.Concat(p.freq[:j], p.freq[j+1:]), slices.Concat(p.ordinates[:j], p.ordinates[j+1:])
	}
}

func (p *problem) setUnit(sigma2 float64) error {
	mean := floats.Sum(p.ordinates) / float64(len(p.ordinates))
	var noise float64
	if dft := p.pg.DFT; len(dft) > 0 {
		noise = 1e-15 * max(cmplx.Abs(dft[0]), cmplx.Abs(dft[len(dft)-1]))
	}
	if mean <= noise*noise {
		return fault.Errorf(ErrConstant, "whittle: the series only alternates about a constant, so every ordinate is rounding error: check that it is the right series")
	}
	p.unit = mean
	if p.known {
		p.unit = sigma2 / p.pg.Scale / p.pg.Scale / (2 * math.Pi)
		if ratio := mean / p.unit; !(1e-100 < ratio && ratio < 1e100) {
			return fault.Errorf(ErrOption, "whittle: the known variance, %v, is out of all proportion to the series: rescale one of them", sigma2)
		}
	}
	p.y = make([]float64, len(p.ordinates))
	floats.ScaleTo(p.y, 1/p.unit, p.ordinates)
	return nil
}

// logLik converts a value of the objective to a log-likelihood, in the units of
// the series.
func (p *problem) logLik(objective float64) float64 {
	if !p.known {
		objective++
	}
	return -float64(len(p.y)) * (objective + math.Log(p.unit) + 2*math.Log(p.pg.Scale))
}

// expand sets the whole of θ from its free part.
func (p *problem) expand(whole, free []float64) {
	for a, r := range p.space.Bounds {
		whole[a] = r.Lower
	}
	for i, a := range p.free {
		whole[a] = free[i]
	}
}

// pick returns the entries of x that belong to the free parameters.
func pick[T string | float64 | spectral.Range](p *problem, x []T) []T {
	out := make([]T, len(p.free))
	for i, a := range p.free {
		out[i] = x[a]
	}
	return out
}

// bind returns an evaluator of the model in all its parameters.
func (p *problem) bind() spectral.Evaluator {
	if p.debiased {
		return p.bindDebiased()
	}
	return p.model.Bind(p.freq)
}

// restrict turns an evaluator in all the parameters into one in the free ones.
func (p *problem) restrict(whole spectral.Evaluator) spectral.Evaluator {
	k := len(p.space.Names)
	if len(p.free) == k {
		return whole
	}
	return &restricted{problem: p, whole: whole, theta: make([]float64, k), grad: make([]float64, k*len(p.y)), hess: make([]float64, k*k)}
}

type restricted struct {
	*problem
	whole             spectral.Evaluator
	theta, grad, hess []float64
}

func (e *restricted) LogShape(logG, grad, theta []float64) {
	e.expand(e.theta, theta)
	if grad == nil {
		e.whole.LogShape(logG, nil, e.theta)
		return
	}
	e.whole.LogShape(logG, e.grad, e.theta)
	m := len(logG)
	for i, a := range e.free {
		copy(grad[i*m:], e.grad[a*m:][:m])
	}
}

func (e *restricted) Hessian(dst, theta, weights []float64) {
	e.expand(e.theta, theta)
	e.whole.Hessian(e.hess, e.theta, weights)
	for i, a := range e.free {
		for j, b := range e.free {
			dst[i*len(e.free)+j] = e.hess[a*len(e.theta)+b]
		}
	}
}
