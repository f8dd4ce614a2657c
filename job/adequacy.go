package job

import (
	"context"

	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// fitted returns a result that has a fit, its checks and its own warnings. The period is that
// of the series, or 0.
func fitted(ctx context.Context, fit *whittle.Result, period int) (*Result, error) {
	adequacy, err := testing.CheckFit(ctx, fit, &testing.CheckOptions{Period: period})
	if err != nil {
		return nil, err
	}
	r := &Result{Fit: fit, Adequacy: adequacy}
	r.warn("", fit.Warnings, fit.WarningCodes)
	return r, nil
}

// failedChecks returns a warning for each check that has failed. The checks may be nil.
func failedChecks(a *testing.Adequacy) (warnings []warning.Warning) {
	if a == nil {
		return nil
	}
	for _, c := range a.Checks {
		if !c.Passed {
			warnings = append(warnings, warning.FailedCheck(c.Method, c.Text))
		}
	}
	return warnings
}
