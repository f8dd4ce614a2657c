package testing

import (
	"context"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// likelihoodFrom is the length from which a moving average is pivoted by
// likelihood. Below it that test grows conservative, and moments do as well.
const likelihoodFrom = 25

// spbbModels holds the models for which package spbb has an estimator.
var spbbModels = []spectral.Model{spectral.ARFIMA{}, spectral.ARMA{P: 1}, spectral.ARMA{Q: 1}}

// spbbEstimator returns the estimator that is pivoted for a fit of one of spbbModels. chosen is
// that of a moving average, or nil for the default.
func spbbEstimator(fit *whittle.Result, chosen *spbb.MA1Method) (*spbb.Estimator, error) {
	n, model := fit.Periodogram.Len(), spectral.Builtin(fit.Model)
	// A fit ignores the mean whether or not it was removed, and so must the test.
	trend := fit.Periodogram.Options().Trend
	if trend != periodogram.RemoveLine {
		trend = periodogram.RemoveMean
	}
	isMA1 := model == spectral.ARMA{Q: 1}
	switch {
	case chosen != nil && isMA1:
		return spbb.MA1(n, *chosen, trend)
	case chosen != nil:
		return nil, fault.Errorf(ErrModel,
			"testing: spbb has a choice of estimators only for ARMA(0,1), and the model is %v: leave MA1 nil", fit.Model)
	case !isMA1:
		return spbb.Whittle(n, model, &spbb.WhittleOptions{Trend: trend})
	case n < likelihoodFrom:
		return spbb.MA1(n, spbb.Moments, trend)
	}
	return spbb.MA1(n, spbb.MaximumLikelihood, trend)
}

func prepareSPBB(ctx context.Context, p *problem) (procedure, error) {
	estimator, err := spbbEstimator(p.fit, p.MA1)
	if err != nil {
		return nil, err
	}
	pivot, err := estimator.PivotContext(ctx, p.fit.Periodogram.Series, nil)
	if err != nil {
		return nil, err
	}
	return p.preparePivot(pivot)
}

// preparePivot gives the problem the estimate and the range of a pivot, and returns its test.
func (p *problem) preparePivot(pivot *spbb.Pivot) (procedure, error) {
	own, bounds := pivot.Estimator.Range(), p.eq.Bounds[0]
	both := spectral.Range{Lower: max(own.Lower, bounds.Lower), Upper: min(own.Upper, bounds.Upper)}
	if both.Lower >= both.Upper {
		return nil, fault.Errorf(ErrRegion, "testing: spbb covers %s in %v, and the fit keeps it in %v: widen the bounds",
			p.names[0], own, bounds)
	}
	p.eq.Bounds, p.estimate = []spectral.Range{both}, []float64{pivot.Estimate}
	p.imbalance = func(ctx context.Context, value float64) (float64, error) {
		all, err := pivot.PValuesContext(ctx, value)
		if err != nil {
			return 0, err
		}
		return all.Less - all.Greater, nil
	}
	return func(ctx context.Context, values []float64) (*Result, error) {
		all, err := pivot.PValuesContext(ctx, values[0])
		if err != nil {
			return nil, err
		}
		sides := [...]float64{TwoSided: all.TwoSided, Greater: all.Greater, Less: all.Less}
		r := &Result{Statistic: pivot.Statistic, PValue: sides[p.Alternative]}
		r.warn(warning.Join(all.Warnings, all.WarningCodes)...)
		return r, nil
	}, nil
}
