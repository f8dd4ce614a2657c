package saddlepoint_test

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/fitcase"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func errorOf[T any](_ T, err error) error { return err }

func TestUnsuitableEstimatorsAreRefused(t *testing.T) {
	null := []float64{0.4}
	for _, c := range fitcase.Refusals(t) {
		testkit.Is(t, "Empirical of "+c.Name, errorOf(saddlepoint.Empirical(c.Estimator)), c.Kind)
		if fit, ok := c.Estimator.(*whittle.Result); ok {
			testkit.Is(t, "Exponential of "+c.Name, errorOf(saddlepoint.Exponential(fit, null)), c.Kind)
			testkit.Is(t, "Statistic of "+c.Name, errorOf(saddlepoint.Statistic(t.Context(), fit, null, nil)), c.Kind)
		}
	}
	testkit.Is(t, "a nil density", errorOf(saddlepoint.Draw(t.Context(), (*cancelling)(nil), nil)), saddlepoint.ErrOption)
	var cgf *saddlepoint.EmpiricalCGF
	testkit.Is(t, "the tails of a nil CGF", errorOf(saddlepoint.LugannaniRice(cgf, 0)), saddlepoint.ErrOption)
	testkit.Is(t, "the saddlepoint of a nil CGF", errorOf(new(saddlepoint.Solver).Solve(cgf, nil)), saddlepoint.ErrOption)
}

// With 1,100 ordinates the estimate is nearly normal, with the standard error of the band.
func TestMethodsAreRightOnABand(t *testing.T) {
	fit := fitcase.MustFit(t, fitcase.Band(fitcase.AR1Periodogram(t, 4000), 100, 1200), spectral.ARMA{P: 1}, nil)
	estimate, stdErr := fit.Estimate[0], fit.StdErr[0]
	statistic, err := saddlepoint.Statistic(t.Context(), fit, []float64{estimate - stdErr}, nil)
	testkit.Must(t, err)
	testkit.Ratio(t, "the statistic at one standard error", statistic, 1, 0.1)
	observed, err := saddlepoint.Empirical(fit)
	testkit.Must(t, err)
	implied, err := saddlepoint.Exponential(fit, fit.Estimate)
	testkit.Must(t, err)
	for _, density := range []saddlepoint.Density{observed, implied} {
		curve, err := saddlepoint.Normalize(t.Context(), density)
		testkit.Must(t, err)
		testkit.Ratio(t, "half the central 68%", (curve.Quantile(0.8413)-curve.Quantile(0.1587))/2, stdErr, 0.15)
	}
}

// cancelling is a density that ends a context at its first evaluation, and counts them all.
type cancelling struct {
	saddlepoint.Density
	cancel context.CancelFunc
	calls  atomic.Int64
}

func (c *cancelling) NewEvaluator() saddlepoint.Evaluator { return c }

func (c *cancelling) At([]float64) (logDensity, deviance float64) {
	c.cancel()
	c.calls.Add(1)
	return 0, 0
}

func TestNoEvaluationStartsOnceTheContextEnds(t *testing.T) {
	density, err := saddlepoint.Empirical(fitcase.MustFit(t, fitcase.AR1Periodogram(t, 100), spectral.ARMA{P: 1}, nil))
	testkit.Must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	c := &cancelling{Density: density, cancel: cancel}
	_, err = saddlepoint.Draw(ctx, c, &saddlepoint.Options{Workers: 1})
	if !errors.Is(err, context.Canceled) || c.calls.Load() != 1 {
		t.Errorf("the error is %v after %d evaluations, want that of the context after 1", err, c.calls.Load())
	}
}
