package job

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// estimating holds the options that every verb which fits a model has.
type estimating struct {
	options      whittle.Options
	omitOutliers bool
}

func (e *estimating) declare(flags *pflag.FlagSet) {
	flags.BoolVar(&e.options.Exact, "exact", false, "fit by the exact Gaussian likelihood")
	flags.BoolVar(&e.options.REML, "reml", false,
		"fit by the restricted exact likelihood, which is the default for a series with gaps")
	prewhitenFlag(flags, &e.options.Prewhiten)
	choiceFlag(flags, func(omit bool) { e.omitOutliers = omit }, "outliers",
		"the `TREATMENT` of the values that the check of the fit finds wild", "keep", []choice[bool]{{"keep", false}, {"gap", true}})
}

// isExact reports whether the options ask for an exact likelihood.
func (e *estimating) isExact() bool { return e.options.Exact || e.options.REML }

// checkAgainst refuses what cannot go with the exact likelihood, which gaps need. The taper may be nil.
func (e *estimating) checkAgainst(taper periodogram.Taper) error {
	if (e.isExact() || e.omitOutliers) && (e.options.Debiased || taper != nil) {
		return fault.Errorf(ErrOption, "--exact, --reml and --outliers gap use the exact likelihood, which has no "+
			"leakage to remove: leave out --taper and --debiased")
	}
	return nil
}

// describe returns a result that has a fit, its regression, its checks and its own warnings. The
// period is that of the series, or 0. If the options omit outliers, the fit may be another.
func (e *estimating) describe(ctx context.Context, fit *whittle.Result, period int) (r *Result, err error) {
	r = new(Result)
	if r.Fit = fit; e.omitOutliers {
		if r.Fit, r.Outliers, err = testing.OmitOutliers(ctx, fit); err != nil {
			return nil, err
		}
	}
	if r.Adequacy, err = testing.CheckFit(ctx, r.Fit, &testing.CheckOptions{Period: period}); err != nil {
		return nil, err
	}
	// A Whittle fit does not see a mean, so it shows none unless there is more to the regression.
	if pg := r.Fit.Periodogram; r.Fit.Exact || pg.Regressed() || pg.Preparation().Trend {
		if r.Regression, err = r.Fit.Regression(ctx); err != nil {
			warning.Add(&r.Fit.Warnings, &r.Fit.WarningCodes, warning.NoRegression(err))
		}
	}
	if _, period := r.Fit.Periodogram.AsAnomalies(); period > 0 {
		warning.Add(&r.Fit.Warnings, &r.Fit.WarningCodes, warning.FitOfAnomalies(period))
	}
	r.warn("", r.Fit.Warnings, r.Fit.WarningCodes)
	return r, ctx.Err()
}

// failedChecks returns a warning for each check that has failed. The checks may be nil.
func failedChecks(a *testing.Adequacy) (warnings []warning.Warning) {
	if a == nil {
		return nil
	}
	for _, c := range a.Checks {
		if !c.Passed {
			warnings = append(warnings, warning.FailedCheck(c.Method, c.Text, c.Advice))
		}
	}
	return warnings
}
