// Package finitediff takes first derivatives by central differences, and by one-sided
// ones beside the edge of a function's domain. gonum's diff/fd knows of no such edge.
// The caller chooses the step, and nothing here allocates.
package finitediff

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// Scalar returns the derivative of f at x, from its values at x + h and x - h. If one of
// those is not finite, the value at x takes its place. If neither is, it returns NaN.
func Scalar(f func(x float64) float64, x, h float64) float64 {
	to, from := x+h, x-h
	above, below := f(to), f(from)
	switch {
	case !fault.Finite(above) && !fault.Finite(below):
		return math.NaN()
	case !fault.Finite(above):
		to, above = x, f(x)
	case !fault.Finite(below):
		from, below = x, f(x)
	}
	return (above - below) / (to - from)
}

// Func sets dst to the values of a function at x, and reports whether it is defined there.
type Func func(dst []float64, x float64) bool

// Edge is the one-sided difference to take where a function is defined on one side only.
type Edge int

const (
	// TwoPoint uses x and one step. Its error is of the order of h.
	TwoPoint Edge = iota
	// ThreePoint uses x and two steps. Its error is of the order of h², as a central one's is.
	ThreePoint
)

// Vector sets dst to the derivative of f at x, from its values at x + h and x - h, and
// overwrites work, which has the same length. If f is defined at too few points, it fills
// dst with NaN and returns false.
func Vector(dst, work []float64, f Func, x, h float64, edge Edge) bool {
	above, below := f(dst, x+h), f(work, x-h)
	if above && below {
		floats.Sub(dst, work)
		floats.Scale(1/((x+h)-(x-h)), dst)
		return true
	}
	if below {
		copy(dst, work)
		h = -h
	}
	if (above || below) && oneSided(dst, work, f, x, h, edge) {
		return true
	}
	for i := range dst {
		dst[i] = math.NaN()
	}
	return false
}

// oneSided turns dst from the values at x + h into the derivative.
func oneSided(dst, work []float64, f Func, x, h float64, edge Edge) bool {
	weight, width := 1.0, (x+h)-x
	if edge == ThreePoint {
		if !f(work, x+2*h) {
			return false
		}
		floats.Scale(4, dst)
		floats.Sub(dst, work)
		weight, width = 3, 2*h
	}
	if !f(work, x) {
		return false
	}
	floats.AddScaled(dst, -weight, work)
	floats.Scale(1/width, dst)
	return true
}
