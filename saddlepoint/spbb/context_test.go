package spbb_test

import (
	"context"
	"errors"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
)

func TestPivotsStopWithTheirContext(t *testing.T) {
	for _, n := range []int{100, 1000} { // on each side of ShortLen
		x := testkit.Normal(n, 1)
		for _, c := range []struct {
			steps int // evaluations of Ψ, at the least
			build func() (*spbb.Estimator, error)
		}{
			{5, func() (*spbb.Estimator, error) { return spbb.Whittle(n, spectral.ARFIMA{}, nil) }},
			{5, func() (*spbb.Estimator, error) { return spbb.Whittle(n, spectral.ARMA{P: 1}, nil) }},
			{64, func() (*spbb.Estimator, error) { return spbb.MA1(n, spbb.MaximumLikelihood, periodogram.RemoveMean) }},
			{1, func() (*spbb.Estimator, error) { return spbb.AR1(n, spbb.Burg) }},
		} {
			e, err := c.build()
			testkit.Must(t, err)
			testkit.Interrupts(t, "the pivot of the "+e.String(), c.steps, func(ctx context.Context) error {
				_, err := e.PivotContext(ctx, x, nil)
				return err
			})
			pivot, err := e.Pivot(x, nil)
			testkit.Must(t, err)
			testkit.Interrupts(t, "the p-values of the "+e.String(), 2, func(ctx context.Context) error {
				_, err := pivot.PValuesContext(ctx, 0.1)
				return err
			})
		}
	}
}

func TestSimulationStopsFromItsProgress(t *testing.T) {
	e, err := spbb.MA1(20, spbb.MaximumLikelihood, periodogram.KeepMean)
	testkit.Must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var reports int
	_, err = e.Masses(ctx, 0.5, &spbb.Options{Workers: 1, Progress: func(int, int) {
		reports++
		cancel()
	}})
	if !errors.Is(err, context.Canceled) || reports != 1 {
		t.Errorf("the error is %v after %d blocks, want that of the context after 1", err, reports)
	}
}
