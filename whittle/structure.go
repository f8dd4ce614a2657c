package whittle

import (
	"cmp"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/spectral"
)

// memory returns that of the model's strongest pole at theta, and the pole's frequency.
// Both are zero for a model that describes none.
func (p *problem) memory(theta []float64) (d, frequency float64) {
	if model, ok := p.model.(spectral.LongMemory); ok {
		if frequency = p.space.Pole; len(p.space.Poles) > 0 {
			frequency = cmp.Or(frequency, p.space.Poles[0].Frequency)
		}
		return model.Memory(theta), frequency
	}
	for i, pole := range p.space.Poles {
		if own := p.space.Memory(pole, theta); i == 0 || math.Abs(own) > math.Abs(d) {
			d, frequency = own, pole.Frequency
		}
	}
	return d, frequency
}

// memoryPoles returns the poles whose memory is a parameter of the model, each with its
// slope filled in. A [spectral.LongMemory] model that lists none has one for each
// parameter in which its memory is linear.
func (p *problem) memoryPoles() (poles []spectral.Pole) {
	for _, pole := range p.space.Poles {
		if slices.Contains(p.space.Names, pole.Parameter) {
			pole.Slope = cmp.Or(pole.Slope, 1)
			poles = append(poles, pole)
		}
	}
	model, ok := p.model.(spectral.LongMemory)
	if poles != nil || !ok {
		return poles
	}
	const step, rounding = 0.25, 1e-12
	for a, name := range p.space.Names {
		at := func(value float64) float64 {
			theta := slices.Clone(p.space.Starts[0])
			theta[a] = value
			return model.Memory(theta)
		}
		offset := at(0)
		slope := (at(step) - offset) / step
		if slope != 0 && math.Abs(at(2*step)-offset-2*step*slope) < rounding {
			poles = append(poles, spectral.Pole{Parameter: name, Slope: slope, Offset: offset})
		}
	}
	return poles
}

// limitMemory narrows the bounds, so that the memory is at most atZero at frequency zero, and at
// most elsewhere at any other pole. If nothing is left, it returns the parameter and its limit.
func (p *problem) limitMemory(atZero, elsewhere float64) (name string, limit float64, ok bool) {
	for _, pole := range p.memoryPoles() {
		most := elsewhere
		if pole.Frequency == 0 {
			most = atZero
		}
		r := &p.space.Bounds[slices.Index(p.space.Names, pole.Parameter)]
		if limit = (most - pole.Offset) / pole.Slope; pole.Slope > 0 {
			r.Upper = min(r.Upper, limit)
		} else {
			r.Lower = max(r.Lower, limit)
		}
		if r.Lower > r.Upper {
			return pole.Parameter, limit, false
		}
	}
	return "", 0, true
}

// reachesCircle reports whether a fit may put a root of the polynomial on the unit circle,
// where it is a pole. That is how a [spectral.GCM] has long memory.
func reachesCircle(p spectral.Polynomial) bool { return p.Limit > 1-boundMargin }

// hasUnitRoots reports whether any polynomial of the model may have such a root.
func (p *problem) hasUnitRoots() bool { return slices.ContainsFunc(p.space.Polynomials, reachesCircle) }

// isSmoothInside reports whether the shape is known to change quickly only near the
// frequencies 0 and π. It does if it is built in, and its roots are all real and off the circle.
func (p *problem) isSmoothInside() bool {
	mayPeak := func(poly spectral.Polynomial) bool { return poly.Order > 1 || poly.Lag > 1 || reachesCircle(poly) }
	return p.builtin != nil && len(p.space.Polynomials) > 0 && !slices.ContainsFunc(p.space.Polynomials, mayPeak)
}
