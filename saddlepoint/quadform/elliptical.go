package quadform

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/root"
)

// GammaMixture is the law of Mean + √V·N(0, Cov), where V has the gamma law
// with the given positive Shape and Scale. The covariance of y is Shape·Scale·Cov.
type GammaMixture struct {
	Normal
	Shape, Scale float64
}

// Laplace returns the multivariate Laplace law of Kotz, Kozubowski and
// Podgórski (2001), whose V is standard exponential. Paige, Trindade and
// Wickramasinghe call it Laplace-A. Their Laplace-B is [ExponentialPower] with
// Beta = 1/2.
func Laplace(y Normal) GammaMixture { return GammaMixture{Normal: y, Shape: 1, Scale: 1} }

func (y GammaMixture) mixing() (*mixing, error) {
	if !(y.Shape > 0 && y.Scale > 0 && fault.Finite(y.Shape*y.Scale)) {
		return nil, fault.Errorf(ErrOption, "quadform: the shape is %v and the scale %v, and both must be positive and finite", y.Shape, y.Scale)
	}
	return &mixing{
		centre:     math.Log(y.Shape) + math.Log(y.Scale),
		spread:     min(1, 1/math.Sqrt(y.Shape)),
		logDensity: func(t float64) float64 { return y.Shape * (t - math.Expm1(t)) },
	}, nil
}

func (y GammaMixture) law(q Quadratic) (Law, error) { return mixedLaw(q, y.Normal, y.mixing) }

func (y GammaMixture) pair(u, v Quadratic) (*Pair, error) { return mixedPair(u, v, y.Normal, y.mixing) }

// ExponentialPower is the law of Gómez et al. (1998), whose
// density is proportional to
//
//	exp(-z^Beta/2),  z = (y - Mean)'Cov⁻¹(y - Mean).
//
// Beta is positive: 1 is the normal law, and 1/2 a Laplace law. Above 1 it is
// not a mixture of normal laws, and only the sign of a centred, homogeneous
// quadratic is available. Anything else is then an [ErrOption].
type ExponentialPower struct {
	Normal
	Beta float64
}

// dim checks the shape and returns the length of the vector.
func (y ExponentialPower) dim() (float64, error) {
	if !(y.Beta > 0 && fault.Finite(y.Beta)) || y.Cov == nil || y.Cov.SymmetricDim() == 0 {
		return 0, fault.Errorf(ErrOption, "quadform: the exponential power law needs Cov and a positive, finite Beta, which is %v", y.Beta)
	}
	return float64(y.Cov.SymmetricDim()), nil
}

func logGamma(x float64) float64 {
	log, _ := math.Lgamma(x)
	return log
}

// VarianceFactor returns the number by which Cov is multiplied to give the
// covariance of y: equation (16) of Paige, Trindade and Wickramasinghe.
func (y ExponentialPower) VarianceFactor() (float64, error) {
	n, err := y.dim()
	if err != nil {
		return 0, err
	}
	return math.Exp(math.Ln2/y.Beta+logGamma((n+2)/(2*y.Beta))-logGamma(n/(2*y.Beta))) / n, nil
}

// LogProb returns the logarithm of the density at x. The errors are those of [Canonical].
func (y ExponentialPower) LogProb(x []float64) (float64, error) {
	n, err := y.dim()
	if err != nil {
		return 0, err
	}
	chol, err := y.factor()
	if err != nil {
		return 0, err
	}
	gap := append([]float64{}, x...)
	if err := checkVector("the point", gap, int(n)); err != nil {
		return 0, err
	}
	if y.Mean != nil {
		floats.Sub(gap, y.Mean)
	}
	z := mat.NewVecDense(len(gap), gap)
	if err := z.SolveVec(chol.RawU().T(), z); err != nil {
		return 0, fault.Errorf(ErrSingular, "quadform: the covariance is nearly singular: drop the components that depend on the others")
	}
	power := 1 + n/(2*y.Beta)
	constant := math.Log(n) + logGamma(n/2) - n/2*math.Log(math.Pi) - logGamma(power) - power*math.Ln2
	return constant - chol.LogDet()/2 - math.Pow(mat.Dot(z, z), y.Beta)/2, nil
}

// mixing returns the law of V, which is nil if there is none.
//
// exp(-z^β/2) is the Laplace transform of a positive stable variable T. So
// V = 2^(1/β-1)/T, with the density of T weighted by T^(-n/2). By Kanter (1975),
// T^(β/(1-β)) = A(U)/E for a uniform U on (0, π) and an exponential E.
func (y ExponentialPower) mixing() (*mixing, error) {
	n, err := y.dim()
	if err != nil || y.Beta > 1 {
		return nil, err
	}
	beta, power := y.Beta, (1-y.Beta)/y.Beta
	shape := 1 + n/2*power
	logLeast := math.Log(beta)/power + math.Log1p(-beta) // ln A(0)
	// lift returns ln(A(u)/A(0)) at u = π(1 - exp(-r)).
	lift := func(r float64) float64 {
		if r == 0 {
			return 0
		}
		u, rest := -math.Pi*math.Expm1(-r), math.Pi*math.Exp(-r)
		sin := math.Sin(min(u, rest))
		return math.Log(math.Sin(beta*u)/beta/sin)/power + math.Log(math.Sin((1-beta)*u)/(1-beta)/sin)
	}
	reach := func(height float64) float64 {
		if height <= 0 {
			return 0
		}
		gap := func(r float64) float64 { return lift(r) - height }
		near, far, _ := root.Bracket(gap, root.Point{F: -height}, 0.5, math.Inf(1))
		r, _ := root.Between(gap, near, far, 1e-14)
		return r
	}
	var nodes, weights [48]float64
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	logDensity := func(t float64) float64 {
		// With E = exp(e) at u = 0, the integrand is A exp(-E·A/A(0)). It peaks
		// where the exponent is -1, and is cut off at exp(-36) of that.
		e := t/power + math.Log(shape)
		if e > 700 {
			return math.Inf(-1)
		}
		start, top := math.Exp(e), max(0, -e)
		ends := [...]float64{reach(top - 36/beta), reach(top - 4), reach(top), reach(math.Log(start+36) - e)}
		var sum float64
		for i, to := range ends[1:] {
			for j, node := range nodes {
				r := ends[i] + node*(to-ends[i])
				height := lift(r)
				sum += weights[j] * (to - ends[i]) * math.Exp(height-top+ends[2]-r-(math.Exp(height+e)-start))
			}
		}
		if !(sum > 0) {
			return math.Inf(-1)
		}
		return shape*t/power - (start - shape) + top - ends[2] + math.Log(sum)
	}
	return &mixing{centre: power * (math.Ln2 + math.Log(shape) - logLeast), spread: power / math.Sqrt(shape), logDensity: logDensity}, nil
}

func (y ExponentialPower) law(q Quadratic) (Law, error) {
	if y.Beta == 1 {
		return y.Normal.law(q)
	}
	return mixedLaw(q, y.Normal, y.mixing)
}

func (y ExponentialPower) pair(u, v Quadratic) (*Pair, error) {
	if y.Beta == 1 {
		return y.Normal.pair(u, v)
	}
	return mixedPair(u, v, y.Normal, y.mixing)
}
