package job

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// fitLevel is that of the intervals in the table of a fit.
const fitLevel = 0.95

// FitIntervals returns the 95% intervals that the command prints with a fit, one for each free
// parameter. No verb computes them, since they take longer than the fit.
//
// They invert the likelihood ratio. Where a search for every piece would be slow, they keep to
// the piece around the estimate, and warn of that. They are Wald's, from the fit's own
// covariance, if that too would be slow, or if the likelihood ratio does not apply, as to a
// debiased fit.
//
// The error is [ErrOption] for a fit that is nil or was decoded from JSON, or that of ctx.
func FitIntervals(ctx context.Context, fit *whittle.Result) ([]Attempt[testing.Interval], error) {
	if fit == nil || fit.Periodogram == nil || len(fit.Standardized) == 0 {
		return nil, fault.Errorf(ErrOption, "the fit is nil, or was decoded and has no data: get one from Job.Run")
	}
	space, err := spectral.SpaceOf(fit.Model)
	if err != nil {
		return nil, err
	}
	var free []int
	for a, fixed := range fit.Fixed {
		if !fixed {
			free = append(free, a)
		}
	}
	pass := passWork(fit.Model, fit.Len())
	if fit.Exact {
		pass *= exactFactor(fit.Model, sizeOf(fit.Periodogram.Prepared().Given, fit.Periodogram.Preparation()))
	}
	canScan, canProfile := affordable(space, len(free), pass)
	byRatio := canProfile && testing.LR.Applies(fit) == nil
	opts := &testing.Options{Level: fitLevel, NearestPiece: !canScan}
	var intervals []Attempt[testing.Interval]
	for _, a := range free {
		attempt := Attempt[testing.Interval]{Method: testing.LR.String(), Parameter: fit.Names[a]}
		if byRatio {
			attempt.Result, attempt.Err = testing.LR.Interval(ctx, fit, fit.Names[a], opts)
		} else {
			attempt.Method, attempt.Result = testing.Wald.String(), waldInterval(fit, a)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		intervals = append(intervals, attempt)
	}
	return intervals, nil
}

// waldInterval returns the one that the standard error of parameter a gives. Unlike that of
// [testing.Wald], it does not stop at the edge of the admissible region, which is slow to find.
func waldInterval(fit *whittle.Result, a int) *testing.Interval {
	estimate, half := fit.Estimate[a], fit.StdErr[a]*distuv.UnitNormal.Quantile((1+fitLevel)/2)
	open := math.IsInf(half, 1)
	return &testing.Interval{
		Method: testing.Wald.String(), Parameter: fit.Names[a], Level: fitLevel, Estimate: estimate,
		Lower: estimate - half, Upper: estimate + half, LowerOpen: open, UpperOpen: open,
	}
}

// affordable reports whether the likelihood ratio of every free parameter can be inverted in a
// few seconds: over its whole range, and around its estimate. A pass over the series takes the
// given work.
func affordable(space spectral.Space, free int, pass float64) (scan, profile bool) {
	const (
		mostToScan    = 3e6 // ARFIMA(1,d,1) at 100,000 values
		mostToProfile = 1e8 // FEXP(30) at 3,000

		// Holding an inner coefficient of a polynomial is a constraint that slows each search by
		// a hundred times or more, and more still at a high order or far from the estimate.
		mostConstrained     = 2e5 // ARFIMA(2,d,2) at 1,500
		mostFreeConstrained = 5
		mostFreeEasy        = 2 // as in an AR(2), whose one nuisance parameter is soon found
	)
	work := float64(free) * pass
	constrained := slices.ContainsFunc(space.Polynomials, func(p spectral.Polynomial) bool { return p.Order > 1 })
	if constrained && free > mostFreeEasy {
		return false, free <= mostFreeConstrained && work <= mostConstrained
	}
	return work <= mostToScan, work <= mostToProfile
}
