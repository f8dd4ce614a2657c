package spectral

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// FromUnconstrained maps any real v to the coefficients of a polynomial
// 1 + Σ b_k z^k with no root inside the unit circle, such as that of a [GCM]. It
// runs the Durbin-Levinson recursion on the reflection coefficients tanh v_k
// (Monahan, 1984), which lets an optimiser or a sampler work without constraints.
//
// Entry (j, k) of jacobian is ∂b_j/∂v_k, so a gradient in b, as a row, times
// jacobian is the gradient in v. v must have 1 to [MaxOrder] finite values.
func FromUnconstrained(v []float64) (b []float64, jacobian *mat.Dense, err error) {
	if err := checkCoefficients(v); err != nil {
		return nil, nil, err
	}
	k := len(v)
	p, partials := Polynomial{Order: k, Sign: 1}, make([]float64, k)
	for i, x := range v {
		partials[i] = -math.Tanh(x)
	}
	b, jacobian = make([]float64, k), mat.NewDense(k, k, nil)
	p.SetPartials(b, partials)
	// b is linear in each reflection coefficient, so a unit step gives the exact slope.
	moved := make([]float64, k)
	for i, x := range v {
		copy(moved, partials)
		moved[i]--
		p.SetPartials(moved, moved)
		for j := range k {
			jacobian.Set(j, i, (moved[j]-b[j])/(math.Cosh(x)*math.Cosh(x)))
		}
	}
	return b, jacobian, nil
}

// ToUnconstrained is the inverse of [FromUnconstrained]. The error is [ErrRegion]
// if the polynomial has a root on or inside the unit circle.
func ToUnconstrained(b []float64) ([]float64, error) {
	if err := checkCoefficients(b); err != nil {
		return nil, err
	}
	v := make([]float64, len(b))
	if !(Polynomial{Order: len(b), Sign: 1}).Partials(v, b) {
		return nil, fault.Errorf(ErrRegion, "spectral: the polynomial with coefficients %v has a root on or inside the unit circle, which no finite values reach", b)
	}
	for i, r := range v {
		v[i] = math.Atanh(-r)
	}
	return v, nil
}

func checkCoefficients(x []float64) error {
	if len(x) < 1 || len(x) > MaxOrder {
		return fault.Errorf(ErrParameter, "spectral: the polynomial has %d coefficients and must have from 1 to %d", len(x), MaxOrder)
	}
	if i := fault.FirstNonFinite(x); i >= 0 {
		return fault.Errorf(ErrNonFinite, "spectral: the coefficient at index %d is %v and must be finite", i, x[i])
	}
	return nil
}
