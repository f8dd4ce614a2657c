package saddlepoint

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/whittle"
)

// borne holds the traits that the methods of this package allow for. A taper only changes
// the effective number of rows, and the rows of a band are as independent as any others.
const borne = whittle.Tapered | whittle.Partial | whittle.Filtered | whittle.Regressed

// Density is an approximation to the density of an estimate. It need not
// integrate to 1.
type Density interface {
	// Normal returns the mean and covariance of the normal approximation, which
	// say where the mass lies. The caller must not modify them.
	Normal() (mean []float64, cov *mat.SymDense)

	// NewEvaluator returns an evaluator with work space of its own. It may be
	// called from several goroutines at once.
	NewEvaluator() Evaluator
}

// Evaluator evaluates a [Density]. Its method is the inner loop of [Draw], and
// should not allocate.
type Evaluator interface {
	// At returns the logarithm of the density at theta, which is -Inf outside its
	// support. The deviance is the statistic D in the density's leading factor,
	// exp(-D/2), and is +Inf where there is no saddlepoint. At panics if theta
	// has the wrong length.
	At(theta []float64) (logDensity, deviance float64)
}

// toleranceSetter is an evaluator that can trade precision that a sample cannot show for speed.
type toleranceSetter interface {
	// setTolerance allows about the given relative error in the density.
	setTolerance(tolerance float64)
}

// shape is the normal approximation to a density, in the form that maps
// standard coordinates z to θ = mean + root·z.
type shape struct {
	mean []float64
	root *mat.TriDense // lower
}

func shapeOf(d Density) (shape, error) {
	if fault.IsNil(d) {
		return shape{}, fault.Errorf(ErrOption, "saddlepoint: the density is nil: make one with Empirical or Exponential")
	}
	mean, cov := d.Normal()
	if len(mean) == 0 || cov == nil || cov.SymmetricDim() != len(mean) || fault.FirstNonFinite(mean) >= 0 {
		return shape{}, fault.Errorf(ErrOption, "saddlepoint: the normal approximation needs a finite mean and a covariance of the same size")
	}
	s, ok := newShape(mean, cov)
	if !ok {
		return shape{}, fault.Errorf(ErrSingular, "saddlepoint: the covariance of the normal approximation is not positive definite: use fewer parameters")
	}
	return s, nil
}

func newShape(mean []float64, cov *mat.SymDense) (shape, bool) {
	var chol mat.Cholesky
	if fault.FirstNonFinite(cov.RawSymmetric().Data) >= 0 || !chol.Factorize(cov) {
		return shape{}, false
	}
	s := shape{mean: mean, root: new(mat.TriDense)}
	chol.LTo(s.root)
	return s, true
}

// place sets theta from z.
func (s shape) place(theta, z []float64) {
	raw := s.root.RawTriangular()
	for a, v := range s.mean {
		for b, r := range raw.Data[a*raw.Stride:][:a+1] {
			v += r * z[b]
		}
		theta[a] = v
	}
}

// standardize sets z from theta.
func (s shape) standardize(z, theta []float64) {
	for a, mean := range s.mean {
		v := theta[a] - mean
		for b := range a {
			v -= s.root.At(a, b) * z[b]
		}
		z[a] = v / s.root.At(a, a)
	}
}

// logVolume returns ln det root.
func (s shape) logVolume() (sum float64) {
	for a := range s.mean {
		sum += math.Log(s.root.At(a, a))
	}
	return sum
}

func checkLength(theta []float64, k int) {
	if len(theta) != k {
		panic("saddlepoint: theta must have one value for each coordinate")
	}
}
