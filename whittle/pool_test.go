package whittle_test

import (
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// Starts that the options give are followed on the whole likelihood.
func TestPooledSearchMatchesWholeSearch(t *testing.T) {
	const series = 40
	for _, model := range []spectral.Model{spectral.ARFIMA{P: 1, Q: 1}, spectral.ARFIMA{P: 1}, spectral.ARMA{P: 1, Q: 1}} {
		space, err := model.Space()
		testkit.Must(t, err)
		for _, opts := range []whittle.Options{{}, {Sigma2: 1.1}, {Fixed: map[string]float64{"phi1": 0.3}}} {
			misses := 0
			for seed := range uint64(series) {
				truth := [][]float64{{0.5, 0.25, 0.5}, {0, 0.2, 0}, {0.95, 0, -0.5}, {-0.9, 0.4, 0.3}}[seed%4]
				pg := simulated(t, spectral.ARFIMA{P: 1, Q: 1}, truth, 601+97*int(seed), seed)
				whole := opts
				whole.Starts = space.Starts
				got, want := mustFit(t, pg, model, &opts), mustFit(t, pg, model, &whole)
				if gap := want.LogLik - got.LogLik; gap > 1e-6 {
					misses++
				} else if gap > -1e-6 {
					testkit.CloseAll(t, "estimate", got.Estimate, want.Estimate, 1e-6)
				}
			}
			if misses > 1 {
				t.Errorf("%v with %+v: pooling misses the maximum of %d series in %d", model, opts, misses, series)
			}
		}
	}
}

func TestSearchAgainstDenseStarts(t *testing.T) {
	testkit.Long(t)
	model, dense := spectral.ARFIMA{P: 1, Q: 1}, denseStarts()
	var misses, series int
	var worst float64
	for _, n := range []int{50, 100, 250, 400, 663, 1500} {
		for i, truth := range [][]float64{{0.5, 0.25, 0.5}, {0, 0.2, 0}, {0.9, 0, -0.5}, {-0.5, 0.4, 0.3}, {0.3, -0.2, -0.8}, {0, 0, 0}} {
			for seed := range 200 {
				pg := simulated(t, model, truth, n, uint64(1000*i+seed))
				gap := mustFit(t, pg, model, &dense).LogLik - mustFit(t, pg, model, nil).LogLik
				if series, worst = series+1, max(worst, gap); gap > 0.01 {
					misses++
				}
			}
		}
	}
	testkit.Rate(t, "missed maxima", misses, series, 0, 0.005)
	t.Logf("the worst miss is by %.2f in the log-likelihood", worst)
}
