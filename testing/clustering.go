package testing

import (
	"cmp"
	"context"
	"math"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/whittle"
)

// Clustering tests that the large residuals of a fit do not come in runs, as they
// do under ARCH. It is the test of McLeod and Li (1983): [LjungBox] on the sizes of
// the residuals, here their absolute values, to which heavy tails matter less than to
// their squares. Of the options it uses Lags, by default 3.
//
// If it rejects, only [WildLR] and the orthogonal methods can be trusted to hold their level.
func Clustering(ctx context.Context, fit *whittle.Result, opts *PortmanteauOptions) (*Result, error) {
	if err := cmp.Or(ctx.Err(), clusteringCheck.admitFit(fit)); err != nil {
		return nil, err
	}
	n := fit.Periodogram.Len()
	pg, err := await(ctx, n, func() (*periodogram.Periodogram, error) { return residualSizes(fit) })
	if err != nil {
		return nil, err
	}
	lags := PortmanteauOptions{Lags: min(3, (pg.Len()-1)/2)}
	if opts != nil && opts.Lags != 0 {
		lags.Lags = opts.Lags
	}
	r, err := LjungBox.Test(ctx, pg, &lags)
	if err != nil {
		return nil, err
	}
	// The warnings of the Ljung-Box test are about dependence, which is the very question here.
	r.Method, r.Warnings, r.WarningCodes = clusteringCheck.name, nil, nil
	return r, nil
}

// residualSizes returns the periodogram of the absolute residuals.
func residualSizes(fit *whittle.Result) (*periodogram.Periodogram, error) {
	sizes, err := fit.Residuals()
	if err != nil {
		return nil, err
	}
	for t, e := range sizes {
		sizes[t] = math.Abs(e)
	}
	return periodogram.New(sizes, nil)
}
