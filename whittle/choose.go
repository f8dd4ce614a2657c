package whittle

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/dense"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/spectral"
)

// passOverWithin is the gap in the criterion within which a sound fit is preferred to a
// degenerate one. By chance, roots at the unit circle seldom gain more.
const passOverWithin = 10

// choose sets the best fit.
func (s *Selection) choose() {
	lowest := s.lowest(func(*Result) bool { return true })
	s.Best = lowest.Fit
	if !lowest.Fit.isDegenerate() {
		return
	}
	sound := s.lowest(func(fit *Result) bool { return !fit.isDegenerate() })
	if sound != nil && sound.Value < lowest.Value+passOverWithin {
		s.Best = sound.Fit
		warning.Add(&s.Warnings, &s.WarningCodes, warning.PassedOver(lowest.Model.String(), sound.Value-lowest.Value))
	} else if !lowest.Fit.Boundary {
		warning.Add(&s.Warnings, &s.WarningCodes, warning.BestHasCancellingRoots())
	}
}

// lowest returns the candidate with the lowest value among the fits that qualify, or nil.
func (s *Selection) lowest(qualifies func(*Result) bool) (best *Candidate) {
	const tie = 1e-7 // the error that a search leaves in a criterion
	for i, c := range s.Candidates {
		if c.Fit != nil && (best == nil || c.Value < best.Value-tie) && qualifies(c.Fit) {
			best = &s.Candidates[i]
		}
	}
	return best
}

// isDegenerate reports whether the fit is on a bound or has roots that nearly cancel. A model
// that reaches long memory by a unit root is meant to be on that bound.
func (r *Result) isDegenerate() bool {
	if r.problem.hasUnitRoots() {
		return false
	}
	return r.Boundary || r.Singular || r.rootsCancel()
}

// rootsCancel reports whether a root of an autoregressive polynomial nearly equals one of a
// moving average at the same lag.
func (r *Result) rootsCancel() bool {
	// Inverse roots that are closer than this change the spectrum over a narrow band only.
	const near = 0.15
	polynomials := r.problem.space.Polynomials
	for _, ar := range polynomials {
		for _, ma := range polynomials {
			if ar.Sign > 0 || ma.Sign < 0 || max(ar.Lag, 1) != max(ma.Lag, 1) {
				continue
			}
			zeros := inverseRoots(ma, r.Estimate)
			for _, pole := range inverseRoots(ar, r.Estimate) {
				if slices.ContainsFunc(zeros, func(zero complex128) bool { return cmplx.Abs(zero-pole) < near }) {
					return true
				}
			}
		}
	}
	return false
}

// inverseRoots returns the reciprocals of the roots of a polynomial, which is stable at theta.
func inverseRoots(p spectral.Polynomial, theta []float64) []complex128 {
	roots, _ := dense.InverseRoots(floats.ScaleTo(make([]float64, p.Order), p.Sign, p.Of(theta)))
	return roots
}
