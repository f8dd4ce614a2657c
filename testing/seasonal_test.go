package testing_test

import (
	"math/rand/v2"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
)

// The Whittle estimate of a seasonal coefficient is biased towards zero, which spoils the
// chi-square limit. The replicates of a bootstrap share that bias.
func TestWildLRHoldsItsLevelForASeasonalCoefficient(t *testing.T) {
	ar := spectral.ARIMA{P: 1, SeasonalP: 1, Period: 12}
	fractional := spectral.ARIMA{P: 1, SeasonalP: 1, Period: 12, Fractional: true}
	airline := spectral.ARIMA{Q: 1, SeasonalQ: 1, Period: 12}
	for _, test := range []struct {
		name   string
		model  spectral.ARIMA
		params []float64 // the last is tested
		n int
	}{
		{"no season", ar, []float64{0.5, 0},144},
		{"mild", ar, []float64{0.5, 0.5},144},
		{"strong", ar, []float64{0.5, 0.9},144},
		{"fractional", fractional, []float64{0.3, 0.2, 0.5},144},
		{"airline", airline, []float64{-0.4, -0.6},131},
		{"airline near a unit root", airline, []float64{-0.4, -0.9},131},
		{"xlong", ar, []float64{0.5, 0.9},600},
		{"x52", spectral.ARIMA{P: 1, SeasonalP: 1, Period: 52}, []float64{0.5, 0.9},520},
		{"x365", spectral.ARIMA{P: 1, SeasonalP: 1, Period: 365}, []float64{0.5, 0.8},1460},
		{"x365ma", spectral.ARIMA{P: 1, SeasonalQ: 1, Period: 365}, []float64{0.5, -0.8},1460},
	} {
		t.Run(test.name, func(t *testing.T) {
			testkit.Long(t)
			const count = 2000
			simulator, err := spectral.NewSimulator(spectral.Process{Model: test.model, Params: test.params}, test.n)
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
