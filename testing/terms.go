package testing

import (
	"context"
	"iter"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/gramschmidt"
	"github.com/fdinfer/fdinfer/whittle"
)

// checkRoom checks that the fit has ordinates enough for more terms.
func checkRoom(fit *whittle.Result, terms int) error {
	need := countFree(fit) + terms + 2
	if len(fit.Freq) < need {
		return fault.Errorf(ErrShort, "testing: the series has %d values, and a test of %d more terms needs at least %d: "+
			"use a longer series or fewer lags", fit.Periodogram.Len(), terms, lengthFor(fit, need))
	}
	return nil
}

// shapeOf returns ln g at the estimate, and the directions in which the fit was
// free to move ln f.
func shapeOf(fit *whittle.Result) (logG []float64, directions [][]float64) {
	m := len(fit.Freq)
	logG, grad := make([]float64, m), make([]float64, m*len(fit.Estimate))
	fit.Model.Bind(fit.Freq).LogShape(logG, grad, fit.Estimate)
	if !fit.KnownSigma2 {
		directions = append(directions, slices.Repeat([]float64{1}, m))
	}
	for a, fixed := range fit.Fixed {
		if !fixed {
			directions = append(directions, grad[a*m:][:m])
		}
	}
	return logG, directions
}

// novelTerms returns what count terms add to the fit's own directions, as orthogonal columns
// with mean square 1. The only error is the context's.
func novelTerms(ctx context.Context, fit *whittle.Result, count int, terms iter.Seq[[]float64]) ([][]float64, error) {
	// A term with less than this share of its length left is one that the model can imitate. It is
	// above the error of a model's finite differences.
	const dependent = 1e-7
	_, directions := shapeOf(fit)
	var basis gramschmidt.Basis
	basis.Reset(len(fit.Freq), len(directions)+count, dependent)
	add := func(columns iter.Seq[[]float64]) error {
		for column := range columns {
			if err := ctx.Err(); err != nil {
				return err
			}
			basis.Add(column, basis.Rank())
		}
		return nil
	}
	if err := add(slices.Values(directions)); err != nil {
		return nil, err
	}
	own := basis.Rank()
	if err := add(terms); err != nil {
		return nil, err
	}
	return slices.Collect(slices.Chunk(basis.Columns(own), basis.Len())), nil
}
