package whittle

import (
	"cmp"
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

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

// covarianceNamed is the inverse of [Covariance.String].
func covarianceNamed(name string) (Covariance, bool) {
	for c := range Sandwich + 1 {
		if c.String() == name {
			return c, true
		}
	}
	return 0, false
}

func (c Covariance) check() error {
	if c < 0 || c > Sandwich {
		return fault.Errorf(ErrOption, "whittle: unknown covariance %d: use Observed, Expected or Sandwich", int(c))
	}
	return nil
}

var errSingular = fault.Errorf(ErrSingular, "whittle: the information is singular, "+
	"as when autoregressive and moving-average roots cancel: fit a model with fewer parameters")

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
	kind = p.likelihood.covarianceKind(cmp.Or(kind, r.Covariance))
	if own := r.covariance; kind == own.kind {
		if own.err != nil {
			return nil, own.err
		}
		cov := mat.NewSymDense(len(p.free), nil)
		cov.CopySym(own.matrix)
		return cov, nil
	}
	s := p.freeSurface(p.bind())
	s.Value(pick(p, r.Estimate))
	return p.likelihood.covariance(context.Background(), p, s, p.likelihood.objective(p, s), kind)
}

// freeSurface returns a surface in the free parameters.
func (p *problem) freeSurface(whole spectral.Evaluator) *surface {
	return p.newSurface(p.restrict(whole), p.y, len(p.free))
}

// invertInformation turns the information in one ordinate into the covariance of the free
// parameters, and marks those that it does not identify.
func (p *problem) invertInformation(information []float64) (cov *mat.SymDense, lost []bool) {
	cov, lost = invert(information, len(p.free))
	cov.ScaleSym(p.pg.Kappa/p.count(), cov)
	return cov, lost
}
