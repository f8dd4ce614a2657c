package empirical_test

import (
	"context"
	"testing"

	"github.com/fdinfer/fdinfer/empirical"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/fitcase"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func errorOf[T any](_ T, err error) error { return err }

func TestUnsuitableEstimatorsAreRefused(t *testing.T) {
	for _, c := range fitcase.Refusals(t) {
		testkit.Is(t, "NewRatio of "+c.Name, errorOf(empirical.NewRatio(c.Estimator, nil, nil)), c.Kind)
		testkit.Is(t, "Density of "+c.Name, errorOf(empirical.Density(c.Estimator)), c.Kind)
		if fit, ok := c.Estimator.(*whittle.Result); ok {
			err := errorOf(empirical.Bootstrap(t.Context(), fit, empirical.Exponential, nil))
			testkit.Is(t, "Bootstrap of "+c.Name, err, c.Kind)
		}
	}
}

// The standard error of a fit to a band comes from the information in that band alone. The
// bootstrap must reproduce it, and the statistic must be near 1 at that distance.
func TestMethodsAreRightOnABand(t *testing.T) {
	fit := fitcase.MustFit(t, fitcase.Band(fitcase.AR1Periodogram(t, 4000), 100, 1200), spectral.ARMA{P: 1}, nil)
	estimate, stdErr := fit.Estimate[0], fit.StdErr[0]
	r, err := empirical.Bootstrap(t.Context(), fit, empirical.Exponential, nil)
	testkit.Must(t, err)
	testkit.Ratio(t, "the bootstrap's standard error", r.StdErr[0], stdErr, 0.1)
	testkit.Close(t, "the bootstrap's median", r.Quantile(0.5)[0], estimate, stdErr/5)

	ratio, err := empirical.NewRatio(fit, nil, nil)
	testkit.Must(t, err)
	s, err := ratio.At(t.Context(), []float64{estimate - stdErr})
	testkit.Must(t, err)
	testkit.Ratio(t, "the statistic at one standard error", s.Value, 1, 0.3)
	testkit.Is(t, "the analytic factor", errorOf(ratio.AnalyticFactor(t.Context(), s.Params)), empirical.ErrModel)
}

func TestALongSolveStopsWithItsContext(t *testing.T) {
	fit := fitcase.MustFit(t, fitcase.AR1Periodogram(t, 10_000), spectral.ARMA{P: 1}, nil)
	ratio, err := empirical.NewRatio(fit, nil, nil)
	testkit.Must(t, err)
	testkit.Interrupts(t, "At", 5, func(ctx context.Context) error { return errorOf(ratio.At(ctx, []float64{-0.9})) })
}

func TestAnalyticFactorGoesByTheShapeOfTheModel(t *testing.T) {
	pg := fitcase.AR1Periodogram(t, 100)
	factor := func(model spectral.Model) (float64, error) {
		ratio, err := empirical.NewRatio(fitcase.MustFit(t, pg, model, nil), nil, nil)
		testkit.Must(t, err)
		return ratio.AnalyticFactor(t.Context(), []float64{0.4})
	}
	want, err := factor(spectral.ARMA{P: 1})
	testkit.Must(t, err)
	for _, model := range []spectral.Model{&spectral.ARMA{P: 1}, struct{ spectral.ARMA }{spectral.ARMA{P: 1}}} {
		got, err := factor(model)
		testkit.Must(t, err)
		testkit.Close(t, "the factor", got, want, 1e-12)
	}
	testkit.Is(t, "another shape", errorOf(factor(fitcase.NewImpostor())), empirical.ErrModel)
}
