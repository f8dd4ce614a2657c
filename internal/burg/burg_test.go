package burg_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fdinfer/fdinfer/internal/burg"
	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestFitFindsTheOrderAndThePartials(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	// The partial autocorrelations of an AR(2) are φ1/(1 - φ2) and φ2.
	testkit.CloseAll(t, "AR(2)", burg.Fit(noise.AR(noise.Normal, 1.2, -0.5)(20_000, rng), 8), []float64{0.8, -0.5}, 0.02)
	for name, x := range map[string][]float64{"noise": noise.Normal(20_000, rng), "zeros": make([]float64, 9), "nothing": nil} {
		if got := burg.Fit(x, 8); len(got) != 0 {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestWhitenGivesTheExactInnovations(t *testing.T) {
	x := []float64{1, 2, 3, 5}
	burg.Whiten(x, []float64{0.8, -0.5})
	testkit.CloseAll(t, "innovations", x, []float64{0.6 * math.Sqrt(0.75), 1.2 * math.Sqrt(0.75), 1.1, 2.4}, 1e-14)
}
