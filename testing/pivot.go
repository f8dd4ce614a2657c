package testing

import (
	"context"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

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
	p, test, err := pivotProblem(pivot, name, opts)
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
	p, test, err := pivotProblem(pivot, parameter, opts)
	if err != nil {
		return nil, err
	}
	const scales = 32 // in the range, since a pivot has no standard error
	limit := p.eq.Bounds[0]
	v := &inversion{problem: p, test: test, limits: p.eq.Bounds, scales: []float64{(limit.Upper - limit.Lower) / scales}}
	return v.interval(ctx)
}

// pivotProblem returns the problem and the test of a pivot that comes from no fit.
func pivotProblem(pivot *spbb.Pivot, parameter string, opts *Options) (*problem, procedure, error) {
	if pivot == nil || pivot.Estimator == nil {
		return nil, nil, fault.Errorf(ErrOption, "testing: the pivot is nil or empty: make one with spbb.Estimator.Pivot")
	}
	o, err := resolved(opts)
	if err != nil {
		return nil, nil, err
	}
	p := &problem{Options: o, method: &methods[SPBB], names: []string{parameter}, tested: []int{0}}
	p.eq = whittle.Equations{
		Names: p.names, Root: []float64{pivot.Estimate}, Bounds: []spectral.Range{pivot.Estimator.Range()},
	}
	test, err := p.preparePivot(pivot)
	return p, test, err
}
