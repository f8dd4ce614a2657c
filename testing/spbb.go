package testing

import (
	"context"
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/root"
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

// spbbEstimator returns the estimator that is pivoted for a fit.
func spbbEstimator(fit *whittle.Result) (*spbb.Estimator, error) {
	pg := fit.Periodogram
	if pg.Kappa != 1 {
		return nil, fault.Errorf(ErrModel, "testing: spbb needs the plain periodogram: fit without the taper, or use bootstrap-lr")
	}
	// A fit ignores the mean whether or not it was removed, and so must the test.
	trend := periodogram.RemoveMean
	if pg.Trend == periodogram.RemoveLine {
		trend = pg.Trend
	}
	switch fit.Model {
	case spectral.ARFIMA{}, spectral.ARMA{P: 1}:
		return spbb.Whittle(pg.Len(), fit.Model, &spbb.WhittleOptions{Trend: trend})
	case spectral.ARMA{Q: 1}:
		if pg.Len() < likelihoodFrom {
			return spbb.MA1(pg.Len(), spbb.Moments, trend)
		}
		return spbb.MA1(pg.Len(), spbb.MaximumLikelihood, trend)
	}
	return nil, fault.Errorf(ErrModel, "testing: spbb is for arfima(0,d,0), arma(1,0) and arma(0,1), and the model is %v: use bootstrap-lr", fit.Model)
}

func prepareSPBB(ctx context.Context, p *problem) (procedure, error) {
	if p.pivot == nil {
		estimator, err := spbbEstimator(p.fit)
		if err != nil {
			return nil, err
		}
		if p.pivot, err = estimator.PivotContext(ctx, p.fit.Periodogram.Series, nil); err != nil {
			return nil, err
		}
	}
	own, bounds := p.pivot.Estimator.Range(), p.eq.Bounds[0]
	both := spectral.Range{Lower: max(own.Lower, bounds.Lower), Upper: min(own.Upper, bounds.Upper)}
	if both.Lower >= both.Upper {
		return nil, fault.Errorf(ErrRegion, "testing: spbb covers %s in %v, and the fit keeps it in %v: widen the bounds", p.names[0], own, bounds)
	}
	p.eq.Bounds, p.estimate = []spectral.Range{both}, []float64{p.pivot.Estimate}
	return func(ctx context.Context, values []float64) (*Result, error) {
		all, err := p.pivot.PValuesContext(ctx, values[0])
		if err != nil {
			return nil, err
		}
		sides := [...]float64{TwoSided: all.TwoSided, Greater: all.Greater, Less: all.Less}
		return &Result{Statistic: p.pivot.Statistic, PValue: sides[p.Alternative], Warnings: all.Warnings}, nil
	}, nil
}

// pivotStart returns an accepted point, or the limit that comes nearest if there
// is none. Each one-sided p-value is monotone in the null, so no scan is needed.
func (w *walk) pivotStart(ctx context.Context) (root.Point, error) {
	limits := w.limits[0]
	start := root.At(w.f, max(limits.Lower, min(w.estimate[0], limits.Upper)))
	if start.F > 0 || w.err != nil {
		return start, w.err
	}
	imbalance := func(x float64) float64 {
		all, err := w.pivot.PValuesContext(ctx, x)
		if err != nil {
			w.err = err
			return math.NaN()
		}
		return all.Less - all.Greater
	}
	from, x := root.At(imbalance, start.X), limits.Lower
	if w.Alternative == Greater || w.Alternative == TwoSided && from.F > 0 {
		x = limits.Upper
	}
	if w.Alternative == TwoSided {
		if median, ok := root.Between(imbalance, from, root.At(imbalance, x), 1e-10*w.scales[0]); ok {
			x = median
		}
	}
	start = root.At(w.f, x)
	return start, w.err
}

// pivotProblem returns the problem of a pivot that comes from no fit.
func pivotProblem(ctx context.Context, pivot *spbb.Pivot, parameter string, opts *Options) (*problem, procedure, error) {
	if pivot == nil || pivot.Estimator == nil {
		return nil, nil, fault.Errorf(ErrOption, "testing: the pivot is nil or empty: make one with spbb.Estimator.Pivot")
	}
	names := []string{parameter}
	p := &problem{method: SPBB, pivot: pivot, names: names, tested: []int{0}}
	p.eq = whittle.Equations{Names: names, Root: []float64{pivot.Estimate}, Bounds: []spectral.Range{pivot.Estimator.Range()}}
	if opts != nil {
		p.Options = *opts
	}
	if err := p.resolve(); err != nil {
		return nil, nil, err
	}
	test, err := prepareSPBB(ctx, p)
	return p, test, err
}

// PivotTest is the [SPBB] test for any pivot: that of the user's own quadratic
// estimating equation, or of a built-in estimator with chosen options. The null
// has one entry, whose name only labels the result.
//
// The error is [ErrParameter] for any other null, [ErrRegion] for a value outside
// the estimator's range, or one from [spbb.Pivot.PValues].
func PivotTest(ctx context.Context, pivot *spbb.Pivot, null Null, opts *Options) (*Result, error) {
	if len(null) != 1 {
		return nil, fault.Errorf(ErrParameter, "testing: the null has %d entries: a pivot tests one parameter", len(null))
	}
	name := null.names()[0]
	p, test, err := pivotProblem(ctx, pivot, name, opts)
	if err != nil {
		return nil, err
	}
	values := []float64{null[name]}
	if err := p.admit(ctx, values); err != nil {
		return nil, err
	}
	return p.run(ctx, test, values)
}

// PivotInterval returns the values that [PivotTest] accepts: an equal-tailed
// interval or, for a one-sided alternative, a bound. The name only labels it.
// It takes the p-values to be monotone in the null, as they are for every built-in
// estimator.
func PivotInterval(ctx context.Context, pivot *spbb.Pivot, parameter string, opts *Options) (*Interval, error) {
	p, test, err := pivotProblem(ctx, pivot, parameter, opts)
	if err != nil {
		return nil, err
	}
	limits := p.eq.Bounds[0]
	v := &inversion{problem: p, test: test, limits: p.eq.Bounds, scales: []float64{(limits.Upper - limits.Lower) / 32}}
	return v.interval(ctx)
}
