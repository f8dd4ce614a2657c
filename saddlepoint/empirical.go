package saddlepoint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/dense"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/whittle"
)

// EmpiricalCGF is the [CGF] of one of m rows, chosen at random:
//
//	K(v) = ln mean exp(v'ψ_j).
type EmpiricalCGF struct {
	// Rows holds component a of ψ_j at a*m+j. Its values may change between
	// solves, and its length may not.
	Rows []float64

	k             int
	ones, weights []float64
	total         float64 // of the weights
	least         float64
}

// NewEmpiricalCGF returns the CGF of m rows of k components, for the caller to
// fill in. It panics unless both are positive.
func NewEmpiricalCGF(m, k int) *EmpiricalCGF {
	if m < 1 || k < 1 {
		panic("saddlepoint: an empirical CGF needs at least one row and one component")
	}
	c := &EmpiricalCGF{Rows: vec.Make(k * m), k: k, ones: vec.Make(m), weights: vec.Make(m)}
	for j := range c.ones {
		c.ones[j] = 1
	}
	// Inside the hull some v'ψ_j is at least v'x, so K(v) - v'x ≥ -ln m. The
	// margin keeps rounding from putting a corner of the hull outside.
	c.least = -math.Log(float64(m)) - 1e-9
	return c
}

// Dim implements [CGF].
func (c *EmpiricalCGF) Dim() int { return c.k }

func (c *EmpiricalCGF) lowerBound() float64 { return c.least }

// Eval implements [CGF].
func (c *EmpiricalCGF) Eval(grad, hess, v []float64) float64 {
	grad = grad[:c.k]
	var value float64
	if slices.ContainsFunc(v, func(x float64) bool { return x != 0 }) {
		if c.total = vec.Tilt(grad, hess, c.weights, c.Rows, v); !(1e-100 < c.total && c.total < 1e100) {
			vec.Combine(c.weights, c.Rows, v)
			value = slices.Max(c.weights)
			vec.Exp(c.weights, c.weights, value)
			c.total = vec.Moments(grad, hess, c.weights, c.Rows)
		}
		value += math.Log(c.total / float64(len(c.ones)))
	} else {
		copy(c.weights, c.ones)
		c.total = vec.Moments(grad, hess, c.ones, c.Rows)
	}
	share := 1 / c.total
	for a := range grad {
		grad[a] *= share
	}
	for a, ga := range grad {
		for b, gb := range grad {
			hess[a*c.k+b] = hess[a*c.k+b]*share - ga*gb
		}
	}
	return value
}

// Weights sets dst to the probabilities of the rows under the tilt of the last
// call of Eval, and returns it. A nil dst is allocated.
func (c *EmpiricalCGF) Weights(dst []float64) []float64 {
	if dst == nil {
		dst = make([]float64, len(c.weights))
	}
	vec.Affine(dst[:len(c.weights)], c.weights, 1/c.total, 0)
	return dst
}

// Empirical returns the frequency-domain empirical saddlepoint density of an
// estimate, equation 20 of Moor, La Vecchia and Ronchetti:
//
//	(m/2π)^(k/2) |det M| det(Σ)^(-1/2) exp(m K).
//
// K is the [EmpiricalCGF] of the rows at θ, at its saddlepoint. Σ and M are the
// covariance and the mean Jacobian of the rows under that tilt. With a taper m
// becomes m/κ. The deviance, -2mK, is the exponential tilting statistic, FDET.
//
// As printed, the formula also counts roots that are saddles of the likelihood.
// Here the density is 0 where det M does not have the sign that it has at the
// estimate, as it is outside the admissible region. [EmpiricalAllRoots] is as printed.
//
// The error is [ErrBoundary] if the estimate is on a bound, [ErrSingular] if
// it has no sandwich covariance, and [ErrModel] for a debiased fit or its equations.
func Empirical(estimator whittle.Estimator) (Density, error) {
	return newEmpirical(estimator, false)
}

// EmpiricalAllRoots returns equation 20 as it is printed: [Empirical], without the zero
// where det M changes sign. It is the density of every root of the equations, so saddles of
// a likelihood count as estimates, and its tails can be far too heavy. The errors are those
// of [Empirical].
func EmpiricalAllRoots(estimator whittle.Estimator) (Density, error) {
	return newEmpirical(estimator, true)
}

func newEmpirical(estimator whittle.Estimator, allRoots bool) (Density, error) {
	eq, err := whittle.EquationsOf(estimator, "the empirical saddlepoint", borne)
	if err != nil {
		return nil, err
	}
	if fit, ok := estimator.(*whittle.Result); ok && fit.Boundary {
		return nil, fault.Errorf(ErrBoundary, "saddlepoint: the estimate is on a bound, where the score is not zero, so it has no density: widen the bounds or fit a simpler model")
	}
	d := &empiricalDensity{eq: eq, allRoots: allRoots}
	if d.cov, err = eq.Sandwich(); err != nil {
		return nil, err
	}
	e := d.newEvaluator()
	e.score.Rows(e.cgf.Rows, eq.Root)
	e.score.Jacobian(e.jacobian, e.cgf.ones)
	_, d.sign = dense.SignedLogDet(e.jacobian, len(eq.Root))
	return d, nil
}

type empiricalDensity struct {
	eq   whittle.Equations
	cov  *mat.SymDense
	sign float64 // of det M at the root

	// allRoots keeps the density where det M has the other sign.
	allRoots bool
}

func (d *empiricalDensity) Normal() ([]float64, *mat.SymDense) { return d.eq.Root, d.cov }

func (d *empiricalDensity) rows() int { return d.eq.Len }

func (d *empiricalDensity) NewEvaluator() Evaluator { return d.newEvaluator() }

func (d *empiricalDensity) newEvaluator() *empiricalEvaluator {
	k, size := len(d.eq.Root), float64(d.eq.Len)/d.eq.Kappa
	return &empiricalEvaluator{
		empiricalDensity: d, score: d.eq.NewScore(), cgf: NewEmpiricalCGF(d.eq.Len, k), jacobian: vec.Make(k * k),
		size: size, constant: float64(k) / 2 * math.Log(size/(2*math.Pi)),
	}
}

type empiricalEvaluator struct {
	*empiricalDensity
	score          whittle.Score
	cgf            *EmpiricalCGF
	solver         Solver
	jacobian       []float64
	size, constant float64
}

// setTolerance stops the solver early. The error in the factor is about the root of the
// Newton decrement, and that in the deviance is far smaller.
func (e *empiricalEvaluator) setTolerance(tolerance float64) {
	e.solver.loose = min(1e-6, tolerance*tolerance/2)
}

func (e *empiricalEvaluator) At(theta []float64) (logDensity, deviance float64) {
	logFactor, sign, deviance := e.parts(theta)
	if sign <= 0 {
		return math.Inf(-1), deviance
	}
	return logFactor - deviance/2, deviance
}

// parts splits the density into factor·exp(-deviance/2). It returns ln|factor|, the
// sign of the factor, and the deviance, which is +Inf where there is no saddlepoint.
func (e *empiricalEvaluator) parts(theta []float64) (logFactor, sign, deviance float64) {
	k := e.cgf.k
	checkLength(theta, k)
	for a, r := range e.eq.Bounds {
		if !r.Contains(theta[a]) {
			return 0, 0, math.Inf(1)
		}
	}
	if !e.score.Rows(e.cgf.Rows, theta) {
		return 0, 0, math.Inf(1)
	}
	s, err := e.solver.Solve(e.cgf, nil)
	if err != nil || s.Point == nil {
		return 0, 0, math.Inf(1)
	}
	deviance = 2 * e.size * s.Legendre
	e.score.Jacobian(e.jacobian, e.cgf.weights)
	share := 1 / e.cgf.total
	for i := range e.jacobian {
		e.jacobian[i] *= share
	}
	logDet, sign := dense.SignedLogDet(e.jacobian, k)
	sign *= e.sign
	if e.allRoots {
		sign = math.Abs(sign)
	}
	return e.constant + logDet - s.LogDet/2, sign, deviance
}
