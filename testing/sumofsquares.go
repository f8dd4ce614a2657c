package testing

import (
	"cmp"
	"context"

	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
)

// SumOfSquares tests that the weighted periodogram of every weight estimates zero,
// by [orthogonal.SumOfSquares]. Of the options it uses Shifts, SelectShifts and Rule.
func SumOfSquares(
	ctx context.Context, pg *periodogram.Periodogram, weights []orthogonal.Weight, opts *PortmanteauOptions,
) (*Result, error) {
	if err := cmp.Or(ctx.Err(), sumOfSquaresCheck.admitSeries(pg)); err != nil {
		return nil, err
	}
	o, err := cmp.Or(opts, new(PortmanteauOptions)).resolve(pg)
	if err != nil {
		return nil, err
	}
	if o, err = o.withShifts(ctx, pg); err != nil {
		return nil, err
	}
	o.Lags = 0 // the weights take their place
	r, err := o.refer(orthogonal.SumOfSquares(pg, weights, o.sample().WithContext(ctx)))
	return finish(ctx, OrthogonalPortmanteau.String(), r, err)
}
