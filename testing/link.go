package testing

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/whittle"
)

// Link tests whether the logarithm is the right scale on which to model the
// spectrum (Pregibon, 1980). It refers the likelihood ratio for one more term,
// the square of the fitted log spectrum, to χ² with one degree of freedom. If it
// rejects an EXP model, try a GCM, with [whittle.ProfileLambda].
//
// The error is [ErrModel] if the model can already imitate that term, as white
// noise can.
func Link(ctx context.Context, fit *whittle.Result) (*Result, error) {
	if err := cmp.Or(ctx.Err(), linkCheck.admitFit(fit)); err != nil {
		return nil, err
	}
	fit, period := refitAsAnomalies(ctx, fit)
	if err := checkRoom(fit, 1); err != nil {
		return nil, err
	}
	square, _ := shapeOf(fit)
	floats.Mul(square, square)
	terms, err := novelTerms(ctx, fit, 1, slices.Values([][]float64{square}))
	if err != nil {
		return nil, err
	}
	if len(terms) == 0 {
		return nil, fault.Errorf(ErrModel, "testing: the square of the log spectrum adds nothing to %v: "+
			"test the link of a model that is not flat", fit.Model)
	}
	r, err := extendedRatio(ctx, fit, terms)
	return finish(ctx, linkCheck.name, r.ofAnomalies(period), err)
}
