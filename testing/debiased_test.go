package testing_test

import (
	"math/rand/v2"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func TestEveryMethodTakesOrRefusesADebiasedFit(t *testing.T) {
	p := spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{0.5}, Sigma2: 9}
	for _, sigma2 := range []float64{0, p.Sigma2} {
		fit := fitProcess(t, p, 200, &whittle.Options{Debiased: true, Sigma2: sigma2})
		estimate, se, opts := fit.Estimate[0], fit.StdErr[0], &fdtest.Options{Draws: 199}
		for _, method := range fdtest.Methods() {
			r, err := method.Test(t.Context(), fit, fdtest.Null{"phi1": estimate - se}, opts)
			if method != fdtest.Wald && !isBootstrap(method) {
				testkit.Is(t, method.String(), err, fdtest.ErrModel)
				continue
			}
			testkit.Must(t, err)
			testkit.Close(t, method.String()+" at one standard error", r.PValue, 0.317, 0.1)
		}
		errorOf := func(_ *fdtest.Result, err error) error { return err }
		for _, err := range []error{
			errorOf(fdtest.BootstrapLR.Test(t.Context(), fit, fdtest.Null{"phi1": 0}, &fdtest.Options{Source: fdtest.ExponentialOrdinates})),
			errorOf(fdtest.Beran.GoodnessOfFit(t.Context(), fit, nil)), errorOf(fdtest.ShapiroWilk(t.Context(), fit)), errorOf(fdtest.CepstralScore.GoodnessOfFit(t.Context(), fit, nil)),
			errorOf(fdtest.LjungBox.GoodnessOfFit(t.Context(), fit, nil)),
		} {
			testkit.Is(t, "test that needs uncorrelated ordinates", err, fdtest.ErrModel)
		}
	}
}

func TestDebiasedSize(t *testing.T) {
	testkit.Long(t)
	const draws = 1000
	p := spectral.Process{Model: spectral.ARMA{P: 2}, Params: []float64{1.6, -0.95}}
	sim, err := spectral.NewSimulator(p, 128)
	testkit.Must(t, err)
	src, hits := rand.NewPCG(1, 2), 0
	for i := range draws {
		fit := fitSeries(t, sim.Draw(nil, src), nil, p.Model, &whittle.Options{Debiased: true})
		if mustTest(t, fdtest.BootstrapLR, fit, nullOf(fit, p.Params), &fdtest.Options{Draws: 19, Seed: uint64(i)}).PValue <= 0.05 {
			hits++
		}
	}
	testkit.Rate(t, "bootstrap-lr", hits, draws, 0.04, 0.06)
}
