package noise

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestGoldenGenerators(t *testing.T) {
	type golden struct {
		Kind   string
		Tol    float64
		Input  struct{ Z []float64 }
		Output struct{ ARCH, Noncausal []float64 }
	}
	cases := testkit.Cases[golden](t, "orthogonal.json")
	c := cases[slices.IndexFunc(cases, func(c golden) bool { return c.Kind == "generator" })]
	testkit.CloseAll(t, "ARCH", arch(slices.Clone(c.Input.Z), 0.8), c.Output.ARCH, c.Tol)
	testkit.CloseAll(t, "noncausal", noncausal(c.Input.Z, 0.6), c.Output.Noncausal, c.Tol)
}

func TestCorrelations(t *testing.T) {
	const n = 400_000
	rng := rand.New(rand.NewPCG(1, 2))
	lagged := func(x []float64, lag int) float64 { return stat.Correlation(x[lag:], x[:n-lag], nil) }
	for _, m := range Uncorrelated() {
		x := m.Draw(n, rng)
		testkit.CloseAll(t, m.Name, []float64{lagged(x, 1), lagged(x, 2), lagged(x, 3)}, make([]float64, 3), 0.06)
	}
	testkit.Close(t, "Y1 at lag 1", lagged(Correlated()[0].Draw(n, rng), 1), -0.2, 0.01)
	testkit.Close(t, "variance of ARCH(0.3)", stat.Variance(ARCH(0.3)(n, rng), nil), 1/0.7, 0.02)

	x, y := Pair(n, -0.5, 0, rng)
	testkit.Close(t, "correlation of the pair", stat.Correlation(x, y, nil), -0.5, 0.02)
	_, y = Pair(n, 0, 0.1, rng)
	testkit.Close(t, "AR(2) at lag 1", lagged(y, 1), 0.8/0.9, 0.01)
}
