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
