package whittle

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// problem is a model, data and options that have been checked. It is read-only.
type problem struct {
	pg         *periodogram.Periodogram
	model      spectral.Model
	builtin    spectral.Model // the built-in model of the same shape, or nil
	likelihood likelihood
	space      spectral.Space // with the options applied
	free       []int          // the positions of the parameters that are not fixed

	freq, ordinates []float64
	dropped         []int // the ordinates left out on a pole

	// y is ordinates/unit. With σ² known, unit is σ²/2π on the periodogram's
	// scale; otherwise it is the mean ordinate.
	y    []float64
	unit float64

	lower [][]float64 // starts from fits of lower order, tried before any other

	known, uncentred bool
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
	p := &problem{
		pg: pg, model: model, builtin: spectral.Builtin(model), likelihood: opts.likelihood(), space: space,
		known: opts.Sigma2 > 0, uncentred: opts.Uncentred, ownStarts: len(opts.Starts) > 0,
	}
	if err := p.likelihood.narrow(p); err != nil {
		return nil, err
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

// chooseOrdinates leaves out those on the model's poles.
func (p *problem) chooseOrdinates() {
	spacing := p.pg.Freq[0] // for ordinates that come without a series
	if n := p.pg.Len(); n > 0 {
		spacing = 2 * math.Pi / float64(n)
	}
	p.dropped = spectral.OnPoles(p.model, p.space, p.pg.Freq, spacing)
	p.freq, p.ordinates = without(p.pg.Freq, p.dropped), without(p.pg.Ordinates, p.dropped)
}

// without returns x less the entries at some positions, which are in rising order.
func without(x []float64, positions []int) []float64 {
	if len(positions) == 0 {
		return x
	}
	kept, from := make([]float64, 0, len(x)-len(positions)), 0
	for _, j := range positions {
		kept, from = append(kept, x[from:j]...), j+1
	}
	return append(kept, x[from:]...)
}

// poleWarnings returns one if any ordinate is left out.
func (p *problem) poleWarnings() []warning.Warning {
	if len(p.dropped) == 0 {
		return nil
	}
	freq := make([]float64, len(p.dropped))
	for i, j := range p.dropped {
		freq[i] = p.pg.Freq[j]
	}
	return []warning.Warning{warning.PoleOrdinates(freq)}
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
func (p *problem) bind() spectral.Evaluator { return p.likelihood.bind(p) }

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
