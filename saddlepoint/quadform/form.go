package quadform

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// Form is the law of c + Σ (λ_i z_i² + β_i z_i) for independent standard normal
// z_i. It is a [Law] and a [saddlepoint.CGF]. The zero value is a point mass at 0.
type Form struct {
	// The variable is shift + 2^exponent·unit, so that no square overflows.
	unit     terms
	shift    float64
	exponent int

	// bounds is the support of unit.
	bounds support
}

// Diagonal returns the form with weights λ, linear coefficients β and constant
// c. A nil beta means zeros.
//
// The error is [ErrOption] if the lengths differ, or [ErrNonFinite].
func Diagonal(lambda, beta []float64, c float64) (*Form, error) {
	if beta != nil && len(beta) != len(lambda) {
		return nil, fault.Errorf(ErrOption, "quadform: there are %d weights and %d linear coefficients, and there must be as many of each", len(lambda), len(beta))
	}
	for _, part := range [][]float64{lambda, beta, {c}} {
		if i := fault.FirstNonFinite(part); i >= 0 {
			return nil, fault.Errorf(ErrNonFinite, "quadform: a coefficient is %v, at index %d: it must be finite, so rescale if it overflowed", part[i], i)
		}
	}
	if largest(beta) == 0 {
		beta = nil
	}
	f := &Form{shift: c}
	_, f.exponent = math.Frexp(max(largest(lambda), largest(beta)))
	f.unit = terms{timesPower(lambda, -f.exponent), timesPower(beta, -f.exponent)}
	f.bounds = f.unit.support()
	return f, nil
}

func largest(x []float64) float64 { return floats.Norm(x, math.Inf(1)) }

// timesPower returns a copy of x times 2^exponent.
func timesPower(x []float64, exponent int) []float64 {
	x = slices.Clone(x)
	// The power itself may be out of range where its two halves are not.
	floats.Scale(math.Ldexp(1, exponent/2), x)
	floats.Scale(math.Ldexp(1, exponent-exponent/2), x)
	return x
}

// Weights returns the λ_i.
func (f *Form) Weights() []float64 { return timesPower(f.unit.lambda, f.exponent) }

// Support returns the least and greatest values, either of which may be infinite.
func (f *Form) Support() (lower, upper float64) {
	return f.shift + math.Ldexp(f.bounds.lower, f.exponent), f.shift + math.Ldexp(f.bounds.upper, f.exponent)
}

// Dim implements [saddlepoint.CGF]. It is 1.
func (f *Form) Dim() int { return 1 }

// Eval implements [saddlepoint.CGF].
func (f *Form) Eval(grad, hess, v []float64) float64 { return f.rescale(f.unit, grad, hess, v[0]) }

// rescale evaluates the CGF of the whole variable from that of its unit.
func (f *Form) rescale(unit saddlepoint.CGF, grad, hess []float64, s float64) float64 {
	k, k1, k2 := scalar(unit, math.Ldexp(s, f.exponent))
	grad[0], hess[0] = f.shift+math.Ldexp(k1, f.exponent), math.Ldexp(k2, 2*f.exponent)
	return k + s*f.shift
}

// Derivatives returns K(s) and its first three derivatives. At s = 0 those are
// the mean, the variance and the third cumulant. Outside the strip K is +Inf
// and the rest are NaN.
func (f *Form) Derivatives(s float64) (k, k1, k2, k3 float64) {
	if k, k1, k2 = scalar(f, s); math.IsInf(k, 1) {
		return k, math.NaN(), math.NaN(), math.NaN()
	}
	tilted, _ := f.unit.tilt(math.Ldexp(s, f.exponent))
	for i, l := range tilted.lambda {
		b := tilted.linear(i)
		k3 += l * (8*l*l + 6*b*b)
	}
	return k, k1, k2, math.Ldexp(k3, 3*f.exponent)
}

// toUnit converts a value of the variable to one of its unit.
func (f *Form) toUnit(x float64) float64 { return math.Ldexp(x-f.shift, -f.exponent) }

// Saddlepoint returns the s at which K′(s) = x. It is -Inf at or below the
// support, +Inf at or above it, and NaN for NaN.
func (f *Form) Saddlepoint(x float64) float64 {
	x = f.toUnit(x)
	switch tails, done, err := f.bounds.settle(x, LugannaniRice); {
	case err != nil:
		return math.NaN()
	case done:
		return math.Copysign(math.Inf(1), tails.CDF-0.5)
	}
	return math.Ldexp(f.unit.saddlepoint(x), -f.exponent)
}

// Tails implements [Law].
func (f *Form) Tails(x float64, how Inversion) (saddlepoint.Tails, error) {
	x = f.toUnit(x)
	if tails, done, err := f.bounds.settle(x, how); done {
		return tails, err
	}
	s := f.unit.saddlepoint(x)
	switch {
	case math.IsInf(s, 0):
		return beyond(s > 0), nil
	case how == Exact:
		return invert(f.unit, x, s)
	}
	tails, _ := f.unit.approximate(x, s)
	return tails, nil
}

// Density implements [Law].
func (f *Form) Density(x float64) (float64, error) {
	x = f.toUnit(x)
	if _, done, err := f.bounds.settle(x, LugannaniRice); done {
		return 0, err
	}
	s := f.unit.saddlepoint(x)
	if math.IsInf(s, 0) {
		return 0, nil
	}
	_, logDensity := f.unit.approximate(x, s)
	return math.Exp(logDensity - float64(f.exponent)*math.Ln2), nil
}
