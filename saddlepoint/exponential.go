package saddlepoint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/dense"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// ExponentialCGF is the [CGF] of Σ_j (ρ_j E_j - 1) x_j, for independent standard
// exponential variables E_j:
//
//	K(v) = -Σ_j ln(1 - ρ_j v'x_j) - v'Σ_j x_j.
//
// That is the Whittle score at θ when θ⁰ is true, with x_j = ∇ ln f_j(θ) and
// ρ_j = f_j(θ⁰)/f_j(θ). Equation 36 of Moor, La Vecchia and Ronchetti loses a sign.
type ExponentialCGF struct {
	// Rho holds ρ_j, and X component a of x_j at a*m+j. Their values may change
	// between solves, and their lengths may not.
	Rho, X []float64

	k            int
	mean, square []float64 // the mean of ρ_j E_j under the tilt, and its square
}

// NewExponentialCGF returns the CGF of m terms of k components, for the caller
// to fill in. It panics unless both are positive.
func NewExponentialCGF(m, k int) *ExponentialCGF {
	if m < 1 || k < 1 {
		panic("saddlepoint: an exponential CGF needs at least one term and one component")
	}
	return &ExponentialCGF{Rho: vec.Make(m), X: vec.Make(k * m), k: k, mean: vec.Make(m), square: vec.Make(m)}
}

// Dim implements [CGF].
func (c *ExponentialCGF) Dim() int { return c.k }

// Eval implements [CGF].
func (c *ExponentialCGF) Eval(grad, hess, v []float64) float64 {
	vec.Combine(c.mean, c.X, v)
	value, product := -vec.Sum(c.mean), 1.0
	for j, rho := range c.Rho {
		gap := 1 - rho*c.mean[j]
		if !(gap > 0) {
			return math.Inf(1)
		}
		// One logarithm serves many terms.
		if product *= gap; product < 1e-100 || product > 1e100 {
			value, product = value-math.Log(product), 1
		}
		c.mean[j] = rho / gap
		c.square[j] = c.mean[j] * c.mean[j]
	}
	vec.Moments(grad[:c.k], hess, c.square, c.X)
	m := len(c.Rho)
	for a := range c.k {
		column := c.X[a*m:][:m]
		grad[a] = vec.Dot(c.mean, column) - vec.Sum(column)
	}
	return value - math.Log(product)
}

// contrast compares a fit's model at two parameter values, through their
// exponential CGF.
type contrast struct {
	fit        *whittle.Result
	likelihood *whittle.Likelihood
	eval       spectral.Evaluator
	cgf        *ExponentialCGF
	solver     Solver
	k          int
	null, logG []float64 // ln g at θ⁰ and at θ
}

// newContrast leaves room in the CGF for extra components after the k parameters.
func newContrast(fit *whittle.Result, k, extra int) contrast {
	m := len(fit.Freq)
	return contrast{
		fit: fit, likelihood: fit.Likelihood(), eval: fit.Evaluator(), cgf: NewExponentialCGF(m, k+extra),
		k: k, null: vec.Make(m), logG: vec.Make(m),
	}
}

// shape sets logG and the first k components of the CGF, and reports whether
// theta is admissible.
func (c *contrast) shape(logG, theta []float64) bool {
	if !c.likelihood.Contains(theta) {
		return false
	}
	c.eval.LogShape(logG, c.cgf.X[:c.k*len(logG)], theta)
	return fault.Finite(vec.Sum(logG))
}

func (c *contrast) setNull(null []float64) error {
	if len(null) != c.k {
		return fault.Errorf(ErrParameter, "saddlepoint: the null has %d values, and the fit has %d free parameters", len(null), c.k)
	}
	if !c.shape(c.null, null) {
		return fault.Errorf(ErrRegion, "saddlepoint: the null %v is outside the admissible region of %v: give stationary, invertible values within the bounds", null, c.fit.Model)
	}
	return nil
}

// setPoint sets all but the extra components, with ln ρ_j in place of ρ_j.
func (c *contrast) setPoint(theta []float64) bool {
	if !c.shape(c.logG, theta) {
		return false
	}
	floats.SubTo(c.cgf.Rho, c.null, c.logG)
	return true
}

// Exponential returns the saddlepoint density that the fit's estimate would have
// if its free parameters were truly null, and the periodogram ordinates
// independent and exponential (La Vecchia and Ronchetti, 2019):
//
//	(2π)^(-k/2) det(M) det(S)^(-1/2) exp(K).
//
// K is the [ExponentialCGF] at its saddlepoint, S its Hessian, and M the mean of
// the negative Jacobian of the score under that tilt. The density is 0 unless M is
// positive definite. It depends on the fit's model and frequencies, not its data.
//
// Unless σ² is known, the density has one more coordinate after the parameters:
// the logarithm of the estimate of σ² over its true value.
//
// The error is [ErrRegion] if null is not admissible, [ErrSingular] if the
// information there has no inverse, and [ErrModel] for a debiased fit.
func Exponential(fit *whittle.Result, null []float64) (Density, error) {
	eq, err := whittle.EquationsOf(fit, "the exponential saddlepoint", borne)
	if err != nil {
		return nil, err
	}
	d := &exponentialDensity{fit: fit, k: len(eq.Root), mean: slices.Clone(null)}
	if !fit.KnownSigma2 {
		d.extra, d.mean = 1, append(d.mean, 0)
	}
	e := d.newEvaluator()
	if err := e.setNull(null); err != nil {
		return nil, err
	}
	dim := len(d.mean)
	information := mat.NewSymDense(dim, nil)
	e.cgf.Rho = slices.Repeat([]float64{1}, len(e.null))
	e.cgf.Eval(e.first, information.RawSymmetric().Data, make([]float64, dim))
	var chol mat.Cholesky
	d.cov = mat.NewSymDense(dim, nil)
	if !dense.Factor(slices.Clone(information.RawSymmetric().Data), dim) || !chol.Factorize(information) || chol.InverseTo(d.cov) != nil {
		return nil, errSingularNull
	}
	d.cov.ScaleSym(eq.Kappa, d.cov)
	d.null = e.null
	return d, nil
}

var errSingularNull = fault.Errorf(ErrSingular, "saddlepoint: the information is singular at the null, as when autoregressive and moving-average roots cancel: use a model with fewer parameters")

type exponentialDensity struct {
	fit      *whittle.Result
	k, extra int
	mean     []float64
	cov      *mat.SymDense
	null     []float64 // ln g at the true value
}

func (d *exponentialDensity) Normal() ([]float64, *mat.SymDense) { return d.mean, d.cov }

func (d *exponentialDensity) rows() int { return len(d.null) }

func (d *exponentialDensity) NewEvaluator() Evaluator { return d.newEvaluator() }

func (d *exponentialDensity) newEvaluator() *exponentialEvaluator {
	dim := d.k + d.extra
	e := &exponentialEvaluator{contrast: newContrast(d.fit, d.k, d.extra), first: vec.Make(dim), slope: vec.Make(dim * dim), curve: vec.Make(d.k * d.k)}
	copy(e.null, d.null)
	for i := d.k * len(e.null); i < len(e.cgf.X); i++ {
		e.cgf.X[i] = 1
	}
	return e
}

type exponentialEvaluator struct {
	contrast
	first, slope, curve []float64
}

func (e *exponentialEvaluator) At(theta []float64) (logDensity, deviance float64) {
	k, dim, kappa := e.k, e.cgf.k, e.fit.Periodogram.Kappa
	checkLength(theta, dim)
	if !e.setPoint(theta[:k]) {
		return math.Inf(-1), math.Inf(1)
	}
	vec.Exp(e.cgf.Rho, e.cgf.Rho, floats.Sum(theta[k:]))
	s, err := e.solver.Solve(e.cgf, nil)
	if err != nil {
		return math.Inf(-1), math.Inf(1)
	}
	deviance = 2 * s.Legendre / kappa
	vec.Moments(e.first, e.slope, e.cgf.mean, e.cgf.X)
	vec.Affine(e.logG, e.cgf.mean, 1, -1)
	e.eval.Hessian(e.curve, theta[:k], e.logG)
	for a := range k {
		floats.Sub(e.slope[a*dim:][:k], e.curve[a*k:][:k])
	}
	if !dense.Factor(e.slope, dim) {
		return math.Inf(-1), deviance
	}
	return dense.LogDet(e.slope, dim) - (float64(dim)*math.Log(2*math.Pi*kappa)+s.LogDet+deviance)/2, deviance
}
