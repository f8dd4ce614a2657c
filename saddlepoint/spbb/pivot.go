package spbb

import (
	"context"
	"fmt"

	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
)

// Pivot is an estimator together with its observed value. It gives the p-values
// of any θ₀, and package testing turns those into tests, intervals and bounds.
type Pivot struct {
	Estimator *Estimator

	// Estimate is the estimate, and Statistic is the observed value of
	// [Estimator.Statistic].
	Estimate, Statistic float64

	how quadform.Inversion

	// tiebreak, unless nil, orders the series that share the end at which the statistic is.
	tiebreak *Pivot
}

// Pivot returns the pivot for the data x. Its errors are those of [Estimator.Estimate].
func (e *Estimator) Pivot(x []float64, opts *Options) (*Pivot, error) {
	return e.PivotContext(context.Background(), x, opts)
}

// PivotContext is [Estimator.Pivot], which stops with the error of ctx once that ends.
func (e *Estimator) PivotContext(ctx context.Context, x []float64, opts *Options) (*Pivot, error) {
	estimate, err := e.estimate(ctx, x)
	if err != nil {
		return nil, err
	}
	p := &Pivot{Estimator: e, Estimate: estimate, Statistic: estimate, how: opts.orDefault().Inversion}
	if e.statistic != nil {
		if p.Statistic, err = e.statistic.estimate(ctx, x); err != nil {
			return nil, err
		}
	}
	if e.tiebreak != nil && (p.Statistic == e.support.Lower || p.Statistic == e.support.Upper) {
		if p.tiebreak, err = e.tiebreak.PivotContext(ctx, x, opts); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// PValues holds the p-values of one null value θ₀.
type PValues struct {
	// Less is the probability under θ₀ of a statistic at most the observed one,
	// and is the p-value against θ < θ₀. Greater is that of one at least as large.
	// They sum to more than 1 if the statistic is on a mass.
	Less    float64 `json:"less"`
	Greater float64 `json:"greater"`

	// TwoSided is twice the smaller, or 1 if that is less.
	TwoSided float64 `json:"two_sided"`

	// Warnings gives any reasons for doubt, and WarningCodes a stable code for each.
	Warnings     []string `json:"warnings,omitempty"`
	WarningCodes []string `json:"warning_codes,omitempty"`
}

// String formats the three p-values.
func (p PValues) String() string {
	return fmt.Sprintf("p = %.4g (less %.4g, greater %.4g)", p.TwoSided, p.Less, p.Greater)
}

// PValues returns the p-values of θ₀. Its errors are those of [Estimator.Tails].
func (p *Pivot) PValues(theta0 float64) (PValues, error) {
	return p.PValuesContext(context.Background(), theta0)
}

// PValuesContext is [Pivot.PValues], which stops with the error of ctx once that ends.
func (p *Pivot) PValuesContext(ctx context.Context, theta0 float64) (PValues, error) {
	if p == nil {
		return PValues{}, errNoEstimator
	}
	e := p.Estimator.Statistic()
	if err := e.checkAt(p.Statistic, theta0); err != nil {
		return PValues{}, err
	}
	at, err := e.passes(ctx, p.Statistic, theta0, p.how)
	if err != nil {
		return PValues{}, err
	}
	values := PValues{Less: at.tails.CDF, Greater: at.tails.Survival}
	tie := PValues{Less: 1, Greater: 1}
	if p.tiebreak != nil {
		if tie, err = p.tiebreak.PValuesContext(ctx, theta0); err != nil {
			return PValues{}, err
		}
	}
	// The chance of being at an end, and further out in the second order, is at
	// most the smaller of the two chances. That of being off the end, or further
	// in, is at most their sum.
	switch p.Statistic {
	case e.support.Lower:
		values.Less, values.Greater = min(values.Less, tie.Less), min(values.Greater+tie.Greater, 1)
	case e.support.Upper:
		values.Less, values.Greater = min(values.Less+tie.Less, 1), min(values.Greater, tie.Greater)
	}
	values.TwoSided = min(1, 2*values.Less, 2*values.Greater)
	switch {
	case e.doubt != nil:
		values.Warnings, values.WarningCodes = warning.Split(e.doubt(theta0))
	case at.rough:
		values.Warnings, values.WarningCodes = warning.Split([]warning.Warning{warning.NonmonotoneEquation()})
	}
	return values, nil
}
