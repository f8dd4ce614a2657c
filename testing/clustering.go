package testing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/whittle"
)

// Clustering tests that the large residuals of a fit do not come in runs, as they
// do under ARCH. It is the test of McLeod and Li (1983): [LjungBox] on the sizes of
// the residuals, here their absolute values, to which heavy tails matter less than to
// their squares. Of the options it uses Lags, by default 3.
//
// The residuals are [whittle.Result.Residuals], unless the fit is prewhitened, the series has gaps, or
// their filter is slow to start. They are then the exact innovations.
//
// If it rejects, only [WildLR] and the orthogonal methods can be trusted to hold their level.
func Clustering(ctx context.Context, fit *whittle.Result, opts *PortmanteauOptions) (*Result, error) {
	if err := cmp.Or(ctx.Err(), clusteringCheck.admitFit(fit)); err != nil {
		return nil, err
	}
	n := fit.Periodogram.Len()
	pg, err := await(ctx, n, func() (*periodogram.Periodogram, error) { return residualSizes(ctx, fit) })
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
func residualSizes(ctx context.Context, fit *whittle.Result) (*periodogram.Periodogram, error) {
	var (
		sizes []float64
		err   error
	)
	exact := fit.Traits()&(remedied|whittle.Gapped) != 0
	if !exact {
		if sizes, err = absolute(fit.Residuals()); err != nil {
			return nil, err
		}
	}
	if exact || startsLarge(sizes) {
		if sizes, err = absolute(innovationsOf(ctx, fit, fit.Periodogram.Series)); err != nil {
			return nil, err
		}
	}
	return periodogram.New(sizes, nil)
}

// absolute overwrites values with their sizes, and passes on an error.
func absolute(values []float64, err error) ([]float64, error) {
	for t, v := range values {
		values[t] = math.Abs(v)
	}
	return values, err
}

// startsLarge reports whether one of the first residuals is far larger than the rest. A filter
// that starts from zero makes them so if the spectrum is steep, and they then pass for a cluster.
func startsLarge(sizes []float64) bool {
	const first, farLarger = 4, 5 // five mean sizes are four standard deviations of a normal law
	if len(sizes) <= first {
		return false
	}
	return slices.Max(sizes[:first]) > farLarger*stat.Mean(sizes[first:], nil)
}
