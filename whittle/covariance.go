package whittle

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/dense"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/spectral"
)

// Covariance chooses an estimate of the covariance of the parameters. The zero
// value means the default of the function that takes it. Each is multiplied by
// the taper's κ.
type Covariance int

const (
	// Observed is the inverse of the Hessian of -ℓ. Its intervals cover best.
	Observed Covariance = iota + 1

	// Expected is the inverse of the mean of that Hessian under the model.
	Expected

	// Sandwich is M⁻¹ (Σ ψψ') M⁻ᵀ, where M is the Jacobian of Σ ψ. It does not
	// take the ordinates to be exponential, but is too small in short series.
	Sandwich
)

// String returns "observed", "expected", "sandwich" or, for zero, "default".
func (c Covariance) String() string {
	if c.check() != nil {
		return fmt.Sprintf("Covariance(%d)", int(c))
	}
	return [...]string{"default", "observed", "expected", "sandwich"}[c]
}

func (c Covariance) check() error {
	if c < 0 || c > Sandwich {
		return fault.Errorf(ErrOption, "whittle: unknown covariance %d: use Observed, Expected or Sandwich", int(c))
	}
	return nil
}

var errSingular = fault.Errorf(ErrSingular, "whittle: the information is singular, as when autoregressive and moving-average roots cancel: fit a model with fewer parameters")

// CovarianceMatrix returns the covariance of the free parameters. The default
// kind is that of the fit's standard errors. The error is [ErrSingular] if the
// information has no inverse, and [ErrParameter] if no parameter is free.
func (r *Result) CovarianceMatrix(kind Covariance) (*mat.SymDense, error) {
	if err := cmp.Or(r.check(), kind.check()); err != nil {
		return nil, err
	}
	p := r.problem
	if len(p.free) == 0 {
		return nil, fault.Errorf(ErrParameter, "whittle: the fit of %v has no free parameter, and so no covariance", p.model)
	}
	if r.Singular {
		return nil, errSingular
	}
	s, theta := p.freeSurface(p.bind()), pick(p, r.Estimate)
	s.Value(theta)
	return p.covariance(s, cmp.Or(kind, r.Covariance))
}

// freeSurface returns a surface in the free parameters.
func (p *problem) freeSurface(whole spectral.Evaluator) *surface {
	return newSurface(p.restrict(whole), p.y, len(p.free), p.known)
}

// covariance takes a surface in the free parameters that is at the estimate.
func (p *problem) covariance(s *surface, kind Covariance) (*mat.SymDense, error) {
	if p.debiased {
		return p.debiasedCovariance(s)
	}
	k := len(s.theta)
	if kind == Sandwich {
		return sandwich(p.newScore(s), slices.Clone(s.theta), len(p.y), p.pg.Kappa)
	}
	information := make([]float64, k*k)
	if kind == Expected {
		s.expected(information)
	} else {
		s.Derivatives(make([]float64, k), information)
	}
	cov, lost := invert(information, k)
	if slices.Contains(lost, true) {
		return nil, errSingular
	}
	cov.ScaleSym(p.pg.Kappa/float64(len(p.y)), cov)
	return cov, nil
}

// setErrors sets the standard errors and the Singular flag. s is at the estimate.
func (r *Result) setErrors(s *surface, kind Covariance) {
	p := r.problem
	r.Covariance, r.StdErr = cmp.Or(kind, Observed), make([]float64, len(r.Estimate))
	if p.debiased {
		r.Covariance = Sandwich
	}
	k := len(p.free)
	if k == 0 {
		return
	}
	if k < len(r.Estimate) {
		s = p.freeSurface(s.eval)
		s.Value(pick(p, r.Estimate))
	}
	information := make([]float64, k*k)
	s.expected(information)
	cov, lost := invert(information, k)
	cov.ScaleSym(p.pg.Kappa/float64(len(p.y)), cov)
	if r.Singular = slices.Contains(lost, true); r.Singular {
		r.Covariance = Expected
		r.warn("the information is singular, as when autoregressive and moving-average roots cancel, so some standard errors are infinite: fit a model with fewer parameters")
	} else if chosen, err := p.covariance(s, r.Covariance); err == nil {
		cov = chosen
	} else {
		r.warn(fmt.Sprintf("the %v covariance does not exist at this estimate, so the standard errors come from the expected information", r.Covariance))
		r.Covariance = Expected
	}
	for i, a := range p.free {
		if r.StdErr[a] = math.Sqrt(cov.At(i, i)); lost[i] {
			r.StdErr[a] = math.Inf(1)
		}
	}
}

// invert returns the inverse of a symmetric matrix on the directions in which it
// is positive, and marks the variables that have a part in any other direction.
// The verdict does not depend on the units of the variables.
func invert(a []float64, k int) (inverse *mat.SymDense, lost []bool) {
	inverse, lost = mat.NewSymDense(k, nil), make([]bool, k)
	scale, scaled := make([]float64, k), mat.NewSymDense(k, nil)
	for i := range k {
		if v := a[i*k+i]; v > 0 {
			scale[i] = 1 / math.Sqrt(v)
		}
		for j := range i + 1 {
			scaled.SetSym(i, j, a[i*k+j]*scale[i]*scale[j])
		}
	}
	if invertDefinite(inverse, scaled, scale) {
		return inverse, lost
	}
	var eigen mat.EigenSym
	if fault.FirstNonFinite(scaled.RawSymmetric().Data) >= 0 || !eigen.Factorize(scaled, true) {
		return inverse, slices.Repeat([]bool{true}, k)
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for c, value := range eigen.Values(nil) {
		for i := range k {
			if value < 1e-11 {
				lost[i] = lost[i] || math.Abs(vectors.At(i, c)) > 1e-3
				continue
			}
			for j := range i + 1 {
				inverse.SetSym(i, j, inverse.At(i, j)+vectors.At(i, c)*vectors.At(j, c)*scale[i]*scale[j]/value)
			}
		}
	}
	return inverse, lost
}

// invertDefinite is the fast path of invert, for a scaled matrix whose eigenvalues
// are all far from zero. Otherwise it returns false, with inverse left at zero.
func invertDefinite(inverse, scaled *mat.SymDense, scale []float64) bool {
	k := len(scale)
	factors, column := mat.DenseCopyOf(scaled).RawMatrix().Data, make([]float64, k)
	if !dense.Factor(factors, k) {
		return false
	}
	for i := range k {
		clear(column)
		column[i] = 1
		if !(dense.Solve(factors, column) < 1e7) {
			inverse.Zero()
			return false
		}
		for j := range i + 1 {
			inverse.SetSym(i, j, column[j]*scale[i]*scale[j])
		}
	}
	return true
}
