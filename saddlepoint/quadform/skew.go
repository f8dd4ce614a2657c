package quadform

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// SkewNormal is the law of Azzalini and Dalla Valle (1996), with the density
//
//	2 N(y; Mean, Cov) Φ(Alpha'(y - Mean)).
//
// Mean and Cov are thus a location and a scale, not the moments of y. A
// quadratic with no linear part about Mean has the same law as for normal data.
//
// Any other has exact tails whichever [Inversion] is asked for. Under strong
// skewness K′ can level off, and the Lugannani-Rice tail can then be a tenth of
// the truth, or have no saddlepoint. Where there is none the density is an
// [ErrNumerical], and a tail is exact only to about 1e-12 of its Chernoff bound.
// A very thin one may be refused too.
type SkewNormal struct {
	Normal
	Alpha []float64
}

// reduce returns the canonical form, with Alpha in its coordinates.
func (y SkewNormal) reduce(q Quadratic) (skewed, *mat.Dense, error) {
	form, basis, err := y.Normal.reduce(q, true)
	if err != nil {
		return skewed{}, nil, err
	}
	n := len(form.unit.lambda)
	if err := checkVector("Alpha", y.Alpha, n); err != nil {
		return skewed{}, nil, err
	}
	gamma := make([]float64, n)
	if y.Alpha != nil {
		mat.NewVecDense(n, gamma).MulVec(basis.T(), mat.NewVecDense(n, y.Alpha))
	}
	return skewed{form, skewTerms{form.unit, gamma}}, basis, nil
}

func (y SkewNormal) law(q Quadratic) (Law, error) {
	law, _, err := y.reduce(q)
	switch {
	case err != nil:
		return nil, err
	case law.unit.beta == nil || largest(law.unit.gamma) == 0:
		return law.normal, nil
	}
	return law, nil
}

// skewed is the law of a form whose z has the density 2φ(z)Φ(γ'z).
type skewed struct {
	normal *Form
	unit   skewTerms
}

func (f skewed) Dim() int { return 1 }

func (f skewed) Eval(grad, hess, v []float64) float64 {
	return f.normal.rescale(f.unit, grad, hess, v[0])
}

func (f skewed) Tails(x float64, how Inversion) (saddlepoint.Tails, error) {
	x = f.normal.toUnit(x)
	if tails, done, err := f.normal.bounds.settle(x, how); done {
		return tails, err
	}
	s, _, err := solve(f.unit, x)
	// K′ can stay finite up to the edge of the strip. The contour then passes
	// just inside the edge, and need not touch a saddlepoint.
	edge := 0.5 / slices.Min(f.unit.lambda)
	_, mean, _ := scalar(f.unit, 0)
	if x > mean {
		edge = 0.5 / slices.Max(f.unit.lambda)
	}
	if inside := edge / (1 + 1/(4+math.Abs(edge*x))); edge*(x-mean) > 0 && !math.IsInf(edge, 0) && (err != nil || s/inside > 1) {
		s, err = inside, nil
	}
	if err != nil {
		return saddlepoint.Tails{}, err
	}
	return invert(f.unit, x, s)
}

func (f skewed) Density(x float64) (float64, error) {
	x = f.normal.toUnit(x)
	if _, done, err := f.normal.bounds.settle(x, LugannaniRice); done {
		return 0, err
	}
	_, density, err := solve(f.unit, x)
	return math.Ldexp(density, -f.normal.exponent), err
}

// skewTerms adds ln 2Φ(g) to the normal CGF, where
//
//	g = Σ (sγβ/d) / √(1 + Σ γ²/d).
type skewTerms struct {
	terms
	gamma []float64
}

// argument returns g with two derivatives, and its denominator.
func (t skewTerms) argument(s float64) (g, g1, g2, scale float64) {
	var top, top1, top2 float64
	sum, sum1, sum2 := 1.0, 0.0, 0.0
	for i, gamma := range t.gamma {
		d := 1 - 2*s*t.lambda[i]
		v, b, square := 2*t.lambda[i]/d, gamma*t.linear(i)/d, gamma*gamma/d
		top, top1, top2 = top+s*b, top1+b/d, top2+2*v*b/d
		sum, sum1, sum2 = sum+square, sum1+v*square, sum2+2*v*v*square
	}
	scale = math.Sqrt(sum)
	rate := sum1 / sum
	return top / scale, (top1 - top*rate/2) / scale, (top2 - top1*rate + top*(0.75*rate*rate-sum2/sum/2)) / scale, scale
}

// logPhiSlopes returns the first two derivatives of ln Φ at g.
func logPhiSlopes(g float64) (first, second float64) {
	first = 1 / tail.Mills(-g)
	return first, -first * (g + first)
}

func (t skewTerms) Eval(grad, hess, v []float64) float64 {
	k := t.terms.Eval(grad, hess, v)
	if math.IsInf(k, 1) {
		return k
	}
	g, g1, g2, _ := t.argument(v[0])
	first, second := logPhiSlopes(g)
	grad[0] += first * g1
	hess[0] += second*g1*g1 + first*g2
	return k + math.Ln2 + tail.LogNormal(-g)
}

func (t skewTerms) continuation(s float64) func(complex128) complex128 {
	normal := t.terms.continuation(s)
	g, _, _, _ := t.argument(s)
	base := complex(tail.LogNormal(-g), 0)
	return func(z complex128) complex128 {
		at := z + complex(s, 0)
		var top, sum complex128
		for i, gamma := range t.gamma {
			ratio := complex(gamma, 0) / (1 - at*complex(2*t.lambda[i], 0))
			top += ratio * complex(t.linear(i), 0)
			sum += ratio * complex(gamma, 0)
		}
		return normal(z) + logPhi(at*top/cmplx.Sqrt(1+sum)) - base
	}
}

// logPhi returns a logarithm of Φ(g) for complex g.
func logPhi(g complex128) complex128 {
	if real(g) > 0 {
		other := logPhi(-g)
		if real(other) > 0 {
			return other + cmplx.Log(cmplx.Exp(-other)-1)
		}
		return cmplx.Log(1 - cmplx.Exp(other))
	}
	return cmplx.Log(faddeeva(g*complex(0, -1/math.Sqrt2))/2) - g*g/2
}

// faddeeva returns exp(-z²) erfc(-iz) for Im z ≥ 0. It is (i/π)∫exp(-t²)/(z - t) dt
// by the trapezoid rule, with the residue of the pole added (Matta and Reichel, 1971).
func faddeeva(z complex128) complex128 {
	const step, nodes = 0.5, 13
	// Of two grids, take the one whose nodes are further from z.
	offset := 0.0
	if _, fraction := math.Modf(math.Abs(real(z)) / step); fraction < 0.25 || fraction > 0.75 {
		offset = step / 2
	}
	var sum complex128
	for k := -nodes; k <= nodes; k++ {
		t := float64(k)*step + offset
		sum += complex(math.Exp(-t*t), 0) / (z - complex(t, 0))
	}
	sum *= complex(0, step/math.Pi)
	if imag(z) < math.Pi/step {
		sum += 2 * cmplx.Exp(-z*z) / (1 - cmplx.Exp((z-complex(offset, 0))*complex(0, -2*math.Pi/step)))
	}
	return sum
}
