package quadform

import (
	"iter"
	"math"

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

// pencil is the CGF -ln(det(base - 2s·a)/det base)/2, from the pivots of the
// LDL' factorisation. They are all positive exactly when s is in the strip.
//
// Near a unit root each pivot p_i is barely above the size β_i of the entry
// beside it, and the usual recursion loses the difference δ_i. So this runs
//
//	δ_i = r_i + β_{i-1} δ_{i-1}/p_{i-1},  p_i = δ_i + β_i,
//
// where r_i, the diagonal entry less the sizes of its neighbours, is linear in s.
type pencil struct {
	base, a Tridiagonal

	// origin holds the reciprocals of the pivots at s = 0.
	origin []float64
}

// row holds r_i and β_i at some s, and their slopes.
type row struct{ r, r1, beta, beta1 float64 }

// rows runs through the rows at s.
func (p pencil) rows(s float64) iter.Seq2[int, row] {
	return func(yield func(int, row) bool) {
		var base, a float64 // the entries beside the diagonal, signed to make β positive
		for i, diag := range p.a.Diag {
			excess, rate := p.base.Diag[i]-base, diag-a
			base, a = 0, 0
			if i < len(p.a.Off) {
				if base, a = p.base.Off[i], p.a.Off[i]; base < 2*s*a {
					base, a = -base, -a
				}
			}
			excess, rate = excess-base, -2*(rate-a)
			if !yield(i, row{excess + s*rate, rate, base - 2*s*a, -2 * a}) {
				return
			}
		}
	}
}

// pivots returns the reciprocals of the pivots at s, or nil outside the strip.
func (p pencil) pivots(s float64) []float64 {
	inverses := make([]float64, len(p.a.Diag))
	var carry float64
	for i, row := range p.rows(s) {
		delta := row.r + carry
		if !(delta+row.beta > 0) {
			return nil
		}
		inverses[i] = 1 / (delta + row.beta)
		carry = row.beta * delta * inverses[i]
	}
	return inverses
}

func (p pencil) Dim() int { return 1 }

func (p pencil) Eval(grad, hess, v []float64) float64 {
	det := logProduct{product: 1}
	var carry, carry1, carry2, k1, k2 float64
	for i, row := range p.rows(v[0]) {
		delta, delta1 := row.r+carry, row.r1+carry1
		pivot := delta + row.beta
		if !(pivot > 0) {
			return math.Inf(1)
		}
		det.times(pivot * p.origin[i])
		inverse := 1 / pivot
		rate := (delta1 + row.beta1) * inverse
		k1 -= rate
		k2 += rate*rate - carry2*inverse
		b, d := row.beta*inverse, delta*inverse
		twist := row.beta1*d - delta1*b
		carry, carry1, carry2 = b*delta, row.beta1*d*d+delta1*b*b, carry2*b*b-2*twist*twist*inverse
	}
	grad[0], hess[0] = k1/2, k2/2
	return -det.total() / 2
}

func (p pencil) vertex() float64 { return 0 }

func (p pencil) width(s float64) float64 {
	_, _, k2 := scalar(p, s)
	return 1 / math.Sqrt(k2)
}

// continuation relies on each pivot being the reciprocal of a positive
// combination of the 1/(1 - 2sλ), which keeps it off the negative axis.
func (p pencil) continuation(s float64) func(complex128) complex128 {
	inverses := p.pivots(s)
	return func(z complex128) complex128 {
		det := winding{product: 1}
		var carry complex128
		for i, row := range p.rows(s) {
			delta := carry + complex(row.r+row.r1*real(z), row.r1*imag(z))
			beta := complex(row.beta+row.beta1*real(z), row.beta1*imag(z))
			re, im := real(delta+beta), imag(delta+beta)
			det.times(complex(re*inverses[i], im*inverses[i]))
			scale := 1 / (re*re + im*im)
			carry = beta * delta * complex(re*scale, -im*scale)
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
	if m.unit.origin = m.unit.pivots(0); m.unit.origin == nil {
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
