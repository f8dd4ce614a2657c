package newton

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/finitediff"
)

// Profile minimises a function over some of its variables, from its values alone.
// It takes the Hessian of a few variables by differences. For more, whose Hessian
// would cost too many values, it uses the BFGS update.
type Profile struct {
	// Gradient, unless nil, sets the gradient in all the variables at the point last
	// given to the function. It replaces differences when there are many variables.
	Gradient func(grad []float64)

	minimizer *Minimizer
	free      []int
	scale     []float64

	f               func(x []float64) float64
	x, u            []float64 // the point, and its free part in units of scale
	value           float64
	forth, backward []float64 // the values one step away in each variable

	// The Hessian at the start of a search and now, and the last point and gradient.
	guess, hess     *mat.SymDense
	lastU, lastGrad []float64
}

// maxDifferenced is the most variables whose Hessian is taken by differences.
const maxDifferenced = 3

// Variable describes one that a [Profile] may move.
type Variable struct {
	Index        int
	Lower, Upper float64

	// Scale is a distance over which the function changes by about 1, such as a
	// standard error. A value that is not in (0, Inf) means 0.1.
	Scale float64
}

// NewProfile returns a search over the given variables. cov, unless nil, is a
// covariance of all the variables, such that the function is near the quadratic form
// in its inverse.
func NewProfile(variables []Variable, cov *mat.SymDense) *Profile {
	k := len(variables)
	p := &Profile{minimizer: New(k), u: make([]float64, k), forth: make([]float64, k), backward: make([]float64, k)}
	for i, v := range variables {
		if !(v.Scale > 0) || !fault.Finite(v.Scale) {
			v.Scale = 0.1
		}
		// A power of two, so that the change of units loses nothing at the bounds.
		scale := math.Ldexp(1, math.Ilogb(v.Scale))
		p.free, p.scale = append(p.free, v.Index), append(p.scale, scale)
		p.minimizer.Lower[i], p.minimizer.Upper[i] = v.Lower/scale, v.Upper/scale
	}
	if k > maxDifferenced {
		p.setGuess(cov)
	}
	return p
}

func (p *Profile) setGuess(cov *mat.SymDense) {
	var (
		chol      mat.Cholesky
		precision mat.SymDense
	)
	known := cov != nil && chol.Factorize(cov) && chol.InverseTo(&precision) == nil
	p.guess, p.hess = mat.NewSymDense(len(p.free), nil), mat.NewSymDense(len(p.free), nil)
	for i, a := range p.free {
		p.guess.SetSym(i, i, 2)
		for j := 0; j <= i && known; j++ {
			p.guess.SetSym(i, j, 2*precision.At(a, p.free[j])*p.scale[i]*p.scale[j])
		}
	}
}

// Minimize moves x to a local minimum of f, or to the lowest point that it finds,
// and returns the value there. f is +Inf where it is not defined.
func (p *Profile) Minimize(f func(x []float64) float64, x []float64) float64 {
	if len(p.free) == 0 {
		return f(x)
	}
	p.f, p.x, p.lastU = f, x, nil
	for i, a := range p.free {
		p.u[i] = x[a] / p.scale[i]
	}
	p.minimizer.Minimize(p, p.u)
	return p.Value(p.u)
}

// Value implements [Objective].
func (p *Profile) Value(u []float64) float64 {
	for i, a := range p.free {
		p.x[a] = u[i] * p.scale[i]
	}
	p.value = p.f(p.x)
	return p.value
}

// moved returns f after a step of h in variable i and, unless it is negative, j.
func (p *Profile) moved(i, j int, h float64) float64 {
	if i < 0 {
		return p.f(p.x)
	}
	a := p.free[i]
	old := p.x[a]
	p.x[a] += h * p.scale[i]
	value := p.moved(j, -1, h)
	p.x[a] = old
	return value
}

// step is that of the central differences, in units of scale.
const step = 0x1p-11

// Derivatives implements [Objective].
func (p *Profile) Derivatives(grad, hess []float64) {
	k := len(p.free)
	if p.guess != nil && p.Gradient != nil {
		all := make([]float64, len(p.x))
		p.Gradient(all)
		for i, a := range p.free {
			grad[i] = all[a] * p.scale[i]
		}
	} else {
		p.difference(grad)
	}
	if p.guess != nil {
		p.update(grad)
		mat.NewDense(k, k, hess).Copy(p.hess)
		return
	}
	clear(hess)
	for i := range k {
		if hess[i*k+i] = (p.forth[i] + p.backward[i] - 2*p.value) / (step * step); !fault.Finite(hess[i*k+i]) {
			hess[i*k+i] = 2
			continue
		}
		for j := range i {
			sides := p.forth[i] + p.backward[i] + p.forth[j] + p.backward[j]
			if cross := (p.moved(i, j, step) + p.moved(i, j, -step) - sides + 2*p.value) / (2 * step * step); fault.Finite(cross) {
				hess[i*k+j], hess[j*k+i] = cross, cross
			}
		}
	}
}

// difference sets the gradient, and keeps the values that it came from. At the edge
// of the domain a variable has a slope only if that leads away from the edge.
func (p *Profile) difference(grad []float64) {
	for i := range grad {
		grad[i] = finitediff.Scalar(func(h float64) float64 { return p.beside(i, h) }, 0, step)
		inside := fault.Finite(p.forth[i] + p.backward[i])
		downhill := p.forth[i] < p.value || p.backward[i] < p.value
		if !inside && !downhill {
			grad[i] = 0
		}
	}
}

// beside returns f after a step of h in variable i, and keeps it for the Hessian.
func (p *Profile) beside(i int, h float64) float64 {
	switch {
	case h > 0:
		p.forth[i] = p.moved(i, -1, h)
		return p.forth[i]
	case h < 0:
		p.backward[i] = p.moved(i, -1, h)
		return p.backward[i]
	}
	return p.value
}

// update brings the Hessian up to date with the gradient at a new point. A step that
// shows no upward curvature leaves it as it was, and so positive definite.
func (p *Profile) update(grad []float64) {
	u := make([]float64, len(grad))
	for i, a := range p.free {
		u[i] = p.x[a] / p.scale[i]
	}
	if p.lastU == nil {
		p.hess.CopySym(p.guess)
	} else {
		s, y := mat.NewVecDense(len(u), floats.SubTo(p.lastU, u, p.lastU)), mat.NewVecDense(len(u), floats.SubTo(p.lastGrad, grad, p.lastGrad))
		var hs mat.VecDense
		hs.MulVec(p.hess, s)
		if expected, seen := mat.Dot(s, &hs), mat.Dot(s, y); expected > 0 && seen > 1e-4*expected {
			p.hess.SymRankOne(p.hess, -1/expected, &hs)
			p.hess.SymRankOne(p.hess, 1/seen, y)
		}
	}
	p.lastU, p.lastGrad = u, slices.Clone(grad)
}
