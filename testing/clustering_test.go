package testing_test

import (
	"math/rand/v2"
	"testing"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
)

// The command warns of clustering at the 0.1% level.
func TestClusteringTellsARCHFromIndependentNoise(t *testing.T) {
	t.Run("quick", func(t *testing.T) { checkClustering(t, 400) })
	t.Run("long", func(t *testing.T) {
		testkit.Long(t)
		checkClustering(t, 4000)
	})
}

func checkClustering(t *testing.T, series int) {
	for _, c := range []struct {
		name             string
		source           noise.Source
		n                int
		level, low, high float64
	}{
		{"normal", noise.Normal, 250, 0.05, 0.035, 0.065},
		{"normal", noise.Normal, 100, 0.001, 0, 0.005},
		{"t(5)", noise.StudentT(5), 100, 0.001, 0, 0.005},
		{"chi-square", noise.ChiSquared, 100, 0.001, 0, 0.01},
		{"ARCH(0.5)", noise.ARCH(0.5), 100, 0.001, 0.2, 1},
		{"ARCH(0.5)", noise.ARCH(0.5), 250, 0.001, 0.6, 1},
	} {
		rng, rejected := rand.New(rand.NewPCG(1983, 1)), 0
		for range series {
			r, err := fdtest.Clustering(t.Context(), fitSeries(t, noise.AR(c.source, 0.5)(c.n, rng), nil, spectral.ARMA{P: 1}, nil), nil)
			if testkit.Must(t, err); r.PValue < c.level {
				rejected++
			}
		}
		testkit.Rate(t, c.name, rejected, series, c.low, c.high)
	}
}
