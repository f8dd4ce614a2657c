package quadform

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// Tridiagonal is a symmetric matrix with n entries on its diagonal and n - 1
// beside it.
type Tridiagonal struct{ Diag, Off []float64 }

func (t Tridiagonal) check(name string, n int) error {
	if n == 0 || len(t.Diag) != n || len(t.Off) != n-1 {
		return fault.Errorf(ErrOption, "quadform: %s has bands of %d and %d entries: they must have n and n - 1, for one n ≥ 1", name, len(t.Diag), len(t.Off))
	}
	if err := checkVector("the diagonal of "+name, t.Diag, n); err != nil {
		return err
	}
	return checkVector("the band of "+name, t.Off, n-1)
}

// plus returns t + scale·other.
func (t Tridiagonal) plus(scale float64, other Tridiagonal) Tridiagonal {
	return Tridiagonal{
		floats.AddScaledTo(make([]float64, len(t.Diag)), t.Diag, scale, other.Diag),
		floats.AddScaledTo(make([]float64, len(t.Off)), t.Off, scale, other.Off),
	}
}

// unit returns a copy of t divided by 2^exponent, with entries below 1 in size.
func (t Tridiagonal) unit() (_ Tridiagonal, exponent int) {
	_, exponent = math.Frexp(max(largest(t.Diag), largest(t.Off)))
	return Tridiagonal{timesPower(t.Diag, -exponent), timesPower(t.Off, -exponent)}, exponent
}

// semidefinite reports whether sign·t has no eigenvalue below minus rounding
// error. The entries are at most 1 in size.
func (t Tridiagonal) semidefinite(sign float64) bool {
	const slack = 8 * epsilon
	pivot := sign*t.Diag[0] + slack
	for i, b := range t.Off {
		if !(pivot > 0) {
			return false
		}
		pivot = sign*t.Diag[i+1] + slack - b*b/pivot
	}
	return pivot > 0
}

// pencil is the function -ln det(base - 2s·a)/2 - origin, as a CGF.
type pencil struct {
	base, a Tridiagonal
	origin  float64
}

func (p pencil) Dim() int { return 1 }

// Eval runs the pivots of the LDL' factorisation, with two derivatives in s.
// They are all positive exactly when s is in the strip.
func (p pencil) Eval(grad, hess, v []float64) float64 {
	s, det := v[0], logProduct{product: 1}
	// The previous pivot, and its derivatives divided by it.
	var pivot, rate, bend, k1, k2 float64
	for i, a := range p.a.Diag {
		next, next1, next2 := p.base.Diag[i]-2*s*a, -2*a, 0.0
		if i > 0 {
			b1 := -2 * p.a.Off[i-1]
			b := p.base.Off[i-1] + s*b1
			ratio, slope := b/pivot, b1-b*rate
			next -= b * ratio
			next1 -= ratio * (b1 + slope)
			next2 = b*ratio*bend - 2*slope*slope/pivot
		}
		if !(next > 0) {
			return math.Inf(1)
		}
		det.times(next)
		pivot, rate, bend = next, next1/next, next2/next
		k1 -= rate
		k2 += rate*rate - bend
	}
	grad[0], hess[0] = k1/2, k2/2
	return -det.total()/2 - p.origin
}

func (p pencil) vertex() float64 { return 0 }

func (p pencil) width(s float64) float64 {
	_, _, k2 := scalar(p, s)
	return 1 / math.Sqrt(k2)
}

// continuation relies on each pivot being the reciprocal of a positive
// combination of the 1/(1 - 2sλ), which keeps it off the negative axis.
func (p pencil) continuation(s float64) func(complex128) complex128 {
	tilted := p.base.plus(-2*s, p.a)
	pivots := append([]float64{}, tilted.Diag...)
	for i, b := range tilted.Off {
		pivots[i+1] -= b * b / pivots[i]
	}
	return func(z complex128) complex128 {
		det := winding{product: 1}
		var inverse complex128
		for i, a := range p.a.Diag {
			pivot := complex(tilted.Diag[i], 0) - z*complex(2*a, 0)
			if i > 0 {
				b := complex(tilted.Off[i-1], 0) - z*complex(2*p.a.Off[i-1], 0)
				pivot -= b * b * inverse
			}
			inverse = cmplx.Conj(pivot) * complex(1/(real(pivot)*real(pivot)+imag(pivot)*imag(pivot)), 0)
			det.times(pivot * complex(1/pivots[i], 0))
		}
		return -det.total() / 2
	}
}

// markov is the law of 2^exponent times the variable whose CGF is unit.
type markov struct {
	unit     pencil
	exponent int
	bounds   support
}

// Markov returns the law of y'Ay, where y is normal with mean zero and a
// tridiagonal inverse covariance, as a first-order autoregression has. Each
// tail takes O(n) time and memory. The result is also a [saddlepoint.CGF].
//
// The error is [ErrOption] if the sizes differ, [ErrSingular] unless precision
// is positive definite, or [ErrNonFinite].
func Markov(a, precision Tridiagonal) (Law, error) {
	law, err := newMarkov(a, precision)
	if err != nil {
		return nil, err
	}
	return law, nil
}

func newMarkov(a, precision Tridiagonal) (*markov, error) {
	n := len(precision.Diag)
	if err := precision.check("the precision", n); err != nil {
		return nil, err
	}
	if err := a.check("A", n); err != nil {
		return nil, err
	}
	a, above := a.unit()
	precision, below := precision.unit()
	m := &markov{unit: pencil{base: precision, a: a}, exponent: above - below, bounds: wholeLine}
	if m.unit.origin, _, _ = scalar(m.unit, 0); math.IsInf(m.unit.origin, 1) {
		return nil, fault.Errorf(ErrSingular, "quadform: the precision matrix is not positive definite: the process must be stationary")
	}
	if a.semidefinite(1) {
		m.bounds.lower = 0
	}
	if a.semidefinite(-1) {
		m.bounds.upper = 0
	}
	return m, nil
}

func (m *markov) Dim() int { return 1 }

func (m *markov) Eval(grad, hess, v []float64) float64 {
	return (&Form{exponent: m.exponent}).rescale(m.unit, grad, hess, v[0])
}

func (m *markov) Tails(x float64, how Inversion) (saddlepoint.Tails, error) {
	x = math.Ldexp(x, -m.exponent)
	if tails, done, err := m.bounds.settle(x, how); done {
		return tails, err
	}
	if how == LugannaniRice {
		return saddlepoint.LugannaniRice(m.unit, x)
	}
	s, _, err := solve(m.unit, x)
	if err != nil {
		return saddlepoint.Tails{}, err
	}
	return invert(m.unit, x, s)
}

func (m *markov) Density(x float64) (float64, error) {
	x = math.Ldexp(x, -m.exponent)
	if _, done, err := m.bounds.settle(x, LugannaniRice); done {
		return 0, err
	}
	_, density, err := solve(m.unit, x)
	return math.Ldexp(density, -m.exponent), err
}
