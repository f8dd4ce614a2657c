package newton

import (
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// Profile minimises a function over some of its variables, from its values alone.
type Profile struct {
	minimizer *Minimizer
	free      []int
	scale     []float64

	f               func(x []float64) float64
	x, u            []float64 // the point, and its free part in units of scale
	value           float64
	forth, backward []float64 // the values one step away in each variable
}

// Variable describes one that a [Profile] may move.
type Variable struct {
	Index        int
	Lower, Upper float64

	// Scale is a distance over which the function changes by about 1, such as a
	// standard error. A value that is not in (0, Inf) means 0.1.
	Scale float64
}

// NewProfile returns a search over the given variables.
func NewProfile(variables []Variable) *Profile {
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
	return p
}

// Minimize moves x to a local minimum of f, or to the lowest point that it finds,
// and returns the value there. f is +Inf where it is not defined.
func (p *Profile) Minimize(f func(x []float64) float64, x []float64) float64 {
	if len(p.free) == 0 {
		return f(x)
	}
	p.f, p.x = f, x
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

// Derivatives implements [Objective], by central differences.
func (p *Profile) Derivatives(grad, hess []float64) {
	const h = 0x1p-11
	k := len(p.free)
	clear(hess)
	for i := range k {
		p.forth[i], p.backward[i] = p.moved(i, -1, h), p.moved(i, -1, -h)
		if fault.Finite(p.forth[i] + p.backward[i]) {
			grad[i], hess[i*k+i] = (p.forth[i]-p.backward[i])/(2*h), (p.forth[i]+p.backward[i]-2*p.value)/(h*h)
		} else {
			// At the edge of the domain, move only if that leads away from it.
			grad[i], hess[i*k+i] = 0, 2
			if p.forth[i] < p.value {
				grad[i] = (p.forth[i] - p.value) / h
			} else if p.backward[i] < p.value {
				grad[i] = (p.value - p.backward[i]) / h
			}
			continue
		}
		for j := range i {
			sides := p.forth[i] + p.backward[i] + p.forth[j] + p.backward[j]
			if cross := (p.moved(i, j, h) + p.moved(i, j, -h) - sides + 2*p.value) / (2 * h * h); fault.Finite(cross) {
				hess[i*k+j], hess[j*k+i] = cross, cross
			}
		}
	}
}
