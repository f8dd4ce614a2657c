package whittle

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/warning"
)

// keptCovariance is the outcome of a fit's own request for a covariance. It is kept because
// that of a debiased fit can cost more than the search.
type keptCovariance struct {
	kind   Covariance
	matrix *mat.SymDense
	err    error
}

// setErrors sets the standard errors and the Singular flag. The search is at the estimate.
func (r *Result) setErrors(ctx context.Context, h *search, asked Covariance) {
	p, s := r.problem, h.surface
	r.Covariance, r.StdErr = p.likelihood.covarianceKind(cmp.Or(asked, Observed)), make([]float64, len(r.Estimate))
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
	cov, lost := p.invertInformation(information)

	r.covariance = keptCovariance{kind: r.Covariance, err: errSingular}
	if r.Singular = slices.Contains(lost, true); !r.Singular {
		r.covariance.matrix, r.covariance.err = p.likelihood.covariance(ctx, p, s, h.objective, r.Covariance)
	}
	switch {
	case r.Singular:
		r.warn(warning.SingularInformation())
		r.Covariance = Expected
	case r.covariance.err != nil:
		r.warn(warning.CovarianceReplaced(r.Covariance.String()))
		r.Covariance = Expected
	default:
		cov = r.covariance.matrix
	}
	for i, a := range p.free {
		r.StdErr[a] = math.Sqrt(cov.At(i, i))
		if lost[i] {
			r.StdErr[a] = math.Inf(1)
		}
	}
}

// withholdErrors makes the standard errors infinite if a root is on the unit circle.
// The likelihood is symmetric about the circle, so its curvature there is
// finite, but says nothing of the estimate's spread.
func (r *Result) withholdErrors(h *search) {
	_, polynomials := h.onBound(r.problem.space.Bounds)
	if !slices.ContainsFunc(polynomials, reachesCircle) {
		return
	}
	for _, a := range r.problem.free {
		r.StdErr[a] = math.Inf(1)
	}
	r.warn(warning.UnitRootErrors())
}
