package testing_test

import (
	"math/rand/v2"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// The Whittle estimate of a seasonal coefficient is biased towards zero, which spoils the
// chi-square limit. The replicates of a bootstrap share that bias.
func TestWildLRHoldsItsLevelForASeasonalCoefficient(t *testing.T) {
	ar := spectral.ARIMA{P: 1, SeasonalP: 1, Period: 12}
	fractional := spectral.ARIMA{P: 1, SeasonalP: 1, Period: 12, Fractional: true}
	airline := spectral.ARIMA{D: 1, Q: 1, SeasonalD: 1, SeasonalQ: 1, Period: 12}
	for _, test := range []struct {
		name   string
		model  spectral.ARIMA
		params []float64 // the last is tested
	}{
		{"no season", ar, []float64{0.5, 0}},
		{"mild", ar, []float64{0.5, 0.5}},
		{"strong", ar, []float64{0.5, 0.9}},
		{"fractional", fractional, []float64{0.3, 0.2, 0.5}},
		{"airline", airline, []float64{-0.4, -0.6}},
		{"airline near a unit root", airline, []float64{-0.4, -0.9}},
	} {
		t.Run(test.name, func(t *testing.T) {
			testkit.Long(t)
			const n, count = 144, 2000
			simulator, err := spectral.NewSimulator(spectral.Process{Model: test.model, Params: test.params}, n)
			testkit.Must(t, err)
			last := len(test.params) - 1
			rejected := make(map[fdtest.Method]int)
			var mean float64
			for i := range uint64(count) {
				x := simulator.Draw(nil, rand.NewPCG(17, i))
				fit := fitSeries(t, x, nil, test.model, prewhiten)
				mean += fit.Estimate[last] / count
				null := fdtest.Null{fit.Names[last]: test.params[last]}
				for _, m := range []fdtest.Method{fdtest.LR, fdtest.WildLR} {
					if mustTest(t, m, fit, null, &fdtest.Options{Draws: 19, Seed: i, Workers: 1}).PValue <= 0.05 {
						rejected[m]++
					}
				}
			}
			t.Logf("the mean estimate is %.3f, and lr rejects %.4f", mean, float64(rejected[fdtest.LR])/count)
			testkit.Rate(t, "size of wild-lr", rejected[fdtest.WildLR], count, 0.035, 0.065)
		})
	}
}

func TestSeasonalFitsReachTheMaximumOfManyStarts(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, model := range []spectral.ARIMA{
		{P: 1, SeasonalP: 1, Period: 12},
		{P: 1, SeasonalP: 1, Period: 12, Fractional: true},
		{D: 1, Q: 1, SeasonalD: 1, SeasonalQ: 1, Period: 12},
	} {
		draw := func(size float64) []float64 {
			uniform := func() float64 { return size * (2*rng.Float64() - 1) }
			if model.Fractional {
				return []float64{uniform(), uniform() / 2, uniform()}
			}
			return []float64{uniform(), uniform()}
		}
		dense := new(whittle.Options)
		for range 60 {
			dense.Starts = append(dense.Starts, draw(0.99))
		}
		for range 40 {
			x, err := spectral.Process{Model: model, Params: draw(0.9)}.Simulate(144, rng)
			testkit.Must(t, err)
			own, best := fitSeries(t, x, nil, model, nil), fitSeries(t, x, nil, model, dense)
			if own.LogLik < best.LogLik-1e-3 {
				t.Errorf("%v: the fit has loglik %v at %v, and many starts give %v", model, own.LogLik, own.Estimate, best.LogLik)
			}
		}
	}
}
