package saddlepoint

import (
	"math"

	"github.com/fdinfer/fdinfer/internal/dense"
	"github.com/fdinfer/fdinfer/internal/fault"
)

// CGF is a cumulant generating function, K(v) = ln E exp(v'X). It is convex,
// and finite around v = 0. An implementation may hold work space.
type CGF interface {
	// Dim returns the dimension k of X.
	Dim() int

	// Eval returns K(v), and sets grad to its gradient and hess to its k×k
	// Hessian. Outside the domain it returns +Inf, and need set neither.
	Eval(grad, hess, v []float64) float64
}

// lowerBounded is a CGF for which K(v) - v'x is never below a bound at a saddlepoint.
// A lower value proves that there is none.
type lowerBounded interface {
	lowerBound() float64
}

// Solution is the saddlepoint of a CGF at a value x.
type Solution struct {
	// Point is the v at which ∇K(v) = x. It belongs to the solver, and lasts
	// until its next use. It is nil if there is none.
	Point []float64

	// Legendre is the Legendre transform, sup v'x - K(v). It is +Inf if x is
	// known to lie outside the convex hull of the values of X.
	Legendre float64

	// LogDet is ln det ∇²K at Point.
	LogDet float64
}

// LogDensity returns the logarithm of the saddlepoint density of X at x,
//
//	(2π)^(-k/2) det(∇²K)^(-1/2) exp(-Legendre)
//
// (Daniels, 1954), which is not normalised.
func (s Solution) LogDensity() float64 {
	return -(float64(len(s.Point))*math.Log(2*math.Pi)+s.LogDet)/2 - s.Legendre
}

// Solver finds saddlepoints by Newton's method with step halving. The zero
// value is ready for use. It holds work space, so that it allocates only when
// the dimension changes, and may not be shared between goroutines.
type Solver struct {
	// loose, if positive, is a Newton decrement at which to stop short of full
	// precision.
	loose float64

	point, trial, step, grad, hess []float64
}

func (s *Solver) resize(k int) {
	if len(s.point) != k {
		// The margins keep other goroutines' work space off these cache lines.
		const margin = 8
		work := make([]float64, (4+k)*k+2*margin)[margin:]
		s.point, s.trial, s.step, s.grad, s.hess = work[:k:k], work[k:2*k:2*k], work[2*k:3*k:3*k], work[3*k:4*k:4*k], work[4*k:(4+k)*k]
	}
}

var (
	errDegenerate = fault.Errorf(ErrSingular, "saddlepoint: the covariance matrix is singular or not finite: drop the components that depend on the others")
	errNoSolution = fault.Errorf(ErrNumerical, "saddlepoint: no saddlepoint was found: the value may lie at or beyond the edge of the support")
)

// Solve returns the saddlepoint of cgf at x. A nil x means zero. Unless the
// result has no Point, the last call of cgf.Eval was at that point.
//
// The error is [ErrSingular] if the Hessian at zero is singular, [ErrNumerical]
// if the iteration fails, and [ErrOption] or [ErrNonFinite] for a bad x.
func (s *Solver) Solve(cgf CGF, x []float64) (Solution, error) {
	if fault.IsNil(cgf) {
		return Solution{}, fault.Errorf(ErrOption, "saddlepoint: the CGF is nil: give one")
	}
	k := cgf.Dim()
	if x != nil && len(x) != k {
		return Solution{}, fault.Errorf(ErrOption, "saddlepoint: the value has %d components and the CGF has %d", len(x), k)
	}
	if a := fault.FirstNonFinite(x); a >= 0 {
		return Solution{}, fault.Errorf(ErrNonFinite, "saddlepoint: component %d of the value is %v and must be finite", a, x[a])
	}
	floor := math.Inf(-1)
	if f, ok := cgf.(lowerBounded); ok {
		floor = f.lowerBound()
	}
	s.resize(k)
	clear(s.point)
	value := s.eval(cgf, s.point, x)
	if !fault.Finite(value) || !dense.Factor(s.hess, k) {
		return Solution{}, errDegenerate
	}
	const (
		maxSteps = 200
		exact    = 1e-24
		nearly   = 1e-12 // from here, one more step reaches rounding error
	)
	previous := math.Inf(1)
	for range maxSteps {
		copy(s.step, s.grad)
		decrement := dense.Solve(s.hess, s.step)
		if decrement < max(exact, s.loose) || previous < nearly {
			return Solution{Point: s.point, Legendre: max(0, decrement/2-value), LogDet: dense.LogDet(s.hess, k)}, nil
		}
		previous = decrement
		if value = s.descend(cgf, x, value, decrement, floor); value < floor {
			return Solution{Legendre: math.Inf(1)}, nil
		} else if math.IsNaN(value) {
			break
		}
	}
	return Solution{}, errNoSolution
}

// eval returns K(v) - v'x, and leaves its derivatives in the work space.
func (s *Solver) eval(cgf CGF, v, x []float64) float64 {
	value := cgf.Eval(s.grad, s.hess, v)
	for a, xa := range x {
		value -= v[a] * xa
		s.grad[a] -= xa
	}
	return value
}

// descend moves the point against the step, and leaves the Hessian factored.
// It returns the new value, or NaN if no length of step gains anything.
func (s *Solver) descend(cgf CGF, x []float64, value, decrement, floor float64) float64 {
	// A gain this small is lost in the rounding of the value, and cannot be checked.
	unseen := decrement < 1e-10*max(1, math.Abs(value))
	for t := 1.0; t > 0x1p-200; t /= 2 {
		for a, v := range s.point {
			s.trial[a] = v - t*s.step[a]
		}
		next := s.eval(cgf, s.trial, x)
		if next < floor {
			return next
		}
		if (next <= value-1e-4*t*decrement || unseen && fault.Finite(next)) && dense.Factor(s.hess, len(s.point)) {
			s.point, s.trial = s.trial, s.point
			return next
		}
	}
	return math.NaN()
}
