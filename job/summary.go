package job

import (
	"context"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// mostProfileWork is the most work, of one pass for each free parameter, at which likelihood-ratio
// intervals take about a second.
const mostProfileWork = 1e30

// FitIntervals returns the 95% intervals that the command prints with a fit, one for each free
// parameter. No verb computes them, since they take longer than the fit.
//
// They invert the likelihood ratio. They are Wald's, from the fit's own covariance, if that test
// does not apply, as to a debiased fit, or if the series is so long or the model so large that it
// would be slow.
//
// The error is [ErrOption] for a fit that is nil or was decoded from JSON, or that of ctx.
func FitIntervals(ctx context.Context, fit *whittle.Result) ([]Attempt[testing.Interval], error) {
	if fit == nil || fit.Periodogram == nil {
		return nil, fault.Errorf(ErrOption, "the fit is nil, or was decoded and has no data: get one from Job.Run")
	}
	var free []string
	for a, name := range fit.Names {
		if !fit.Fixed[a] {
			free = append(free, name)
		}
	}
	method := testing.LR
	if method.Applies(fit) != nil || float64(len(free))*passWork(fit.Model, fit.Len()) > mostProfileWork {
		method = testing.Wald
	}
	var intervals []Attempt[testing.Interval]
	for _, name := range free {
		a := Attempt[testing.Interval]{Method: method.String(), Parameter: name}
		a.Result, a.Err = method.Interval(ctx, fit, name, &testing.Options{Covariance: fit.Covariance})
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		intervals = append(intervals, a)
	}
	return intervals, nil
}
