// Package newton minimises a smooth function of a few variables over a box.
//
// gonum's optimisers take no bounds, and allocate and start goroutines on each
// call. A bootstrap makes tens of thousands of searches that last microseconds,
// so it needs one that does neither.
package newton

import "math"

// Objective is a function with two derivatives.
type Objective interface {
	// Value returns the function at x, or +Inf or NaN where it is not defined.
	Value(x []float64) float64

	// Derivatives sets the gradient and the Hessian at the x last given to Value.
	Derivatives(grad, hess []float64)
}

// Status says why a search stopped.
type Status int

// The reasons for stopping.
const (
	Converged Status = iota // at a local minimum
	Stalled                 // no step gains, or the steps ran out
	Abandoned               // by the caller
	Undefined               // the function is not defined at the start
)

// Minimizer holds the box and the work space of a search.
type Minimizer struct {
	// Lower and Upper bound the variables. Equal bounds fix one.
	Lower, Upper []float64

	// Tolerance is the Newton decrement at which a search has converged. It starts
	// at 1e-12.
	Tolerance float64

	// Abandon, unless nil, is asked before each step whether to give up. It is
	// told the value, the point that the step aims at, and the gain that a
	// quadratic model promises there, which is +Inf if the model is not convex.
	Abandon func(value, gain float64, target []float64) bool

	grad, hess, factors, step, reduced, trial []float64
	free                                      []int
}

// New returns a minimizer for k variables, without bounds.
func New(k int) *Minimizer {
	m := &Minimizer{
		Lower: make([]float64, k), Upper: make([]float64, k), Tolerance: 1e-12,
		grad: make([]float64, k), hess: make([]float64, k*k), factors: make([]float64, k*k),
		step: make([]float64, k), reduced: make([]float64, k), trial: make([]float64, k),
		free: make([]int, k),
	}
	for a := range k {
		m.Lower[a], m.Upper[a] = math.Inf(-1), math.Inf(1)
	}
	return m
}

// Minimize moves x into the box and then to a local minimum of f, and returns
// the value there. f should be scaled so that a change of Tolerance is
// negligible but above its rounding error.
func (m *Minimizer) Minimize(f Objective, x []float64) (float64, Status) {
	const maxSteps = 200
	for a, v := range x {
		x[a] = m.clamp(a, v)
	}
	value := f.Value(x)
	if !(math.Abs(value) <= math.MaxFloat64) {
		return math.Inf(1), Undefined
	}
	for range maxSteps {
		f.Derivatives(m.grad, m.hess)
		decrement, convex := m.direction(x)
		if math.IsNaN(decrement) {
			return value, Stalled
		}
		t := m.longest(x)
		m.move(x, t)
		if decrement < m.Tolerance {
			if convex && t == 1 {
				// This last step squares the error, and is too short to need a check.
				copy(x, m.trial)
				value -= decrement / 2
			}
			return value, Converged
		}
		if m.Abandon != nil {
			gain := decrement / 2
			if !convex {
				gain = math.Inf(1)
			}
			if m.Abandon(value, gain, m.trial) {
				return value, Abandoned
			}
		}
		next, ok := m.backtrack(f, x, value, decrement, t)
		if !ok {
			if decrement < 1e-9 {
				return value, Converged // as closely as the rounding of f allows
			}
			return value, Stalled
		}
		value = next
		copy(x, m.trial)
	}
	return value, Stalled
}

// clamp compares, where min and max would spend time on NaNs and signed zeros.
func (m *Minimizer) clamp(a int, v float64) float64 {
	if v < m.Lower[a] {
		return m.Lower[a]
	} else if v > m.Upper[a] {
		return m.Upper[a]
	}
	return v
}

// backtrack shortens the step from length t until it gains enough, and leaves
// its end in trial.
func (m *Minimizer) backtrack(f Objective, x []float64, value, decrement, t float64) (float64, bool) {
	const rounding = 1e-14
	for i := range 50 {
		next := f.Value(m.trial)
		// A step that a near bound cuts to nothing must still be taken, to reach it.
		if !math.IsInf(next, -1) && (next < value-1e-4*t*decrement || i == 0 && t*decrement < rounding && next < value+rounding) {
			return next, true
		}
		// Aim at the lowest point of the parabola through what is known.
		shrink := t * decrement / (2 * (next - value + t*decrement))
		if math.IsNaN(shrink) || shrink == 0 {
			shrink = 0.5
		}
		t *= max(0.1, min(shrink, 0.5))
		m.move(x, t)
	}
	return value, false
}

// longest returns the length, at most 1, at which the step meets a bound or
// crosses three tenths of a variable's range. A longer step could leap over the
// basin in which the search began.
func (m *Minimizer) longest(x []float64) float64 {
	t := 1.0
	for a, s := range m.step {
		room := m.Upper[a] - x[a]
		if s < 0 {
			room = x[a] - m.Lower[a]
		}
		if room = min(room, 0.3*(m.Upper[a]-m.Lower[a])); room < t*math.Abs(s) {
			t = room / math.Abs(s)
		}
	}
	return t
}

// move sets trial to x plus t steps. A variable that ends within rounding error
// of a bound is put on it.
func (m *Minimizer) move(x []float64, t float64) {
	for a, s := range m.step {
		m.trial[a] = x[a] + t*s
		beyond := x[a] + t*s*(1+1e-12)
		if bound := m.clamp(a, beyond); bound != beyond || bound == m.Lower[a] || bound == m.Upper[a] {
			m.trial[a] = bound
		}
	}
}
