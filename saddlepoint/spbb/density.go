package spbb

import (
	"context"
	"errors"
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
)

// Density returns the saddlepoint density of the estimate at t, when the true
// value is θ₀. It is not normalised, and leaves out the masses at the ends.
//
// The errors are those of [Estimator.Tails] and, unless the Jacobian is
// [Daniels], of [quadform.Pair.Conditional].
func (e *Estimator) Density(ctx context.Context, t, theta0 float64, opts *Options) (float64, error) {
	o := opts.orDefault()
	if err := e.checkAt(t, theta0); err != nil {
		return 0, err
	}
	if o.Jacobian < Daniels || o.Jacobian > Algorithm2 {
		return 0, fault.Errorf(ErrOption, "spbb: the Jacobian is %d and must be one of the named ones", o.Jacobian)
	}
	if t < e.support.Lower || t > e.support.Upper {
		return 0, nil
	}
	pair, err := await(ctx, e, func() (*quadform.Pair, error) { return e.equation.pair(t, theta0) })
	if err != nil {
		return 0, err
	}
	if o.Jacobian == Daniels {
		return await(ctx, e, pair.Daniels)
	}
	slope, err := await(ctx, e, func() (*quadform.Conditional, error) { return pair.Conditional(ctx) })
	if errors.Is(err, ErrSingular) {
		// Either Ψ is never zero, or it fixes V, and Daniels' factor is -V itself.
		daniels, err := await(ctx, e, pair.Daniels)
		if o.Jacobian == Maxima {
			return max(daniels, 0), err
		}
		return math.Abs(daniels), err
	}
	if err != nil {
		return 0, err
	}
	jacobian := slope.Negative
	switch o.Jacobian {
	case Skovgaard:
		jacobian += slope.Positive
	case Algorithm1, Algorithm2:
		jacobian, err = meanSize(ctx, slope, o)
	default:
	}
	return slope.Marginal * jacobian, err
}
