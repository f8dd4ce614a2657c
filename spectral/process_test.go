package spectral_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/modelcase"
	"github.com/fdinfer/fdinfer/spectral"
)

func TestNearUnitRootsAgainstThePlainRecursion(t *testing.T) {
	phi, theta := []float64{1.625, -0.284, -0.355}, -0.96
	psi := []float64{0, 0, 1, phi[0] + theta}
	for j := 4; j < 5000; j++ {
		psi = append(psi, phi[0]*psi[j-1]+phi[1]*psi[j-2]+phi[2]*psi[j-3])
	}
	want := make([]float64, 30)
	for lag := range want {
		want[lag] = floats.Dot(psi[:len(psi)-lag], psi[lag:])
	}
	for _, p := range []spectral.Process{
		{Model: spectral.ARMA{P: 3, Q: 1}, Params: append(phi[:3:3], theta)},
		{Model: modelcase.Textbook(3, 1), Params: append(phi[:3:3], 0, theta)},
	} {
		got, err := p.Autocovariances(29)
		testkit.Must(t, err)
		testkit.CloseAll(t, p.Model.String(), got, want, 1e-10)
	}
}

func TestSimulatedMA1HasPositiveCorrelation(t *testing.T) {
	p := spectral.Process{Model: spectral.ARMA{Q: 1}, Params: []float64{0.5}}
	x, err := p.Simulate(100_003, nil)
	testkit.Must(t, err)
	testkit.Close(t, "lag-1 autocorrelation", stat.Correlation(x[1:], x[:len(x)-1], nil), 0.4, 0.01)
}

// The sample covariance of every pair of times must match, not only their average.
func TestSimulationHasTheExactCovariance(t *testing.T) {
	const n, draws = 6, 40_000
	check := func(t *testing.T, p spectral.Process) {
		gamma, err := p.Autocovariances(n)
		testkit.Must(t, err)
		sim, err := spectral.NewSimulator(p, n)
		testkit.Must(t, err)
		var cov [n][n]float64
		x, src := make([]float64, n), rand.NewPCG(1, 2)
		for range draws {
			for i, v := range sim.Draw(x, src) {
				floats.AddScaled(cov[i][:], v/draws/gamma[0], x)
			}
		}
		for i := range n {
			for j := range i + 1 {
				testkit.Close(t, "scaled covariance", cov[i][j], gamma[i-j]/gamma[0], 4*math.Sqrt(2.0/draws))
			}
		}
	}
	modelcase.ForEach(t, check)
	t.Run("no embedding", func(t *testing.T) {
		check(t, spectral.Process{Model: spectral.ARMA{P: 4}, Params: []float64{2.7607, -3.8106, 2.6535, -0.9238}})
	})
}

func TestNonstationarySeriesAreSumsOfStationaryOnes(t *testing.T) {
	simulate := func(d float64) []float64 {
		x, err := spectral.Process{Model: spectral.ARFIMA{P: 1}, Params: []float64{0.3, d}}.Simulate(50, nil)
		testkit.Must(t, err)
		return x
	}
	steps := simulate(0.25)
	testkit.CloseAll(t, "d = 1.25", simulate(1.25), floats.CumSum(steps, steps), 1e-12)
}

func TestFilterAgainstTheRecursion(t *testing.T) {
	e := testkit.Normal(300, 1)
	want := make([]float64, len(e))
	for i := range e {
		// Solve (1 - 0.6L)(1 - L)^0.3 x = 2(1 - 0.2L)e for the newest x.
		want[i] = 2 * e[i]
		if i > 0 {
			want[i] -= 0.4 * e[i-1]
		}
		for k, binomial := 1, 1.0; k <= i; k++ {
			next := binomial * (float64(k) - 1.3) / float64(k)
			want[i] -= (next - 0.6*binomial) * want[i-k]
			binomial = next
		}
	}
	for _, model := range []spectral.Model{spectral.ARFIMA{P: 1, Q: 1}, modelcase.Textbook(1, 1)} {
		got, err := spectral.Process{Model: model, Params: []float64{0.6, 0.3, -0.2}, Sigma2: 4}.Filter(e)
		testkit.Must(t, err)
		testkit.CloseAll(t, model.String(), got, want, 1e-9)
	}
	for d, want := range map[float64][]float64{-0.5: {1, 1.5, 1.875, 2.1875}, 0: {1, 2, 3, 4}} {
		got, err := spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{d}}.Filter([]float64{1, 2, 3, 4})
		testkit.Must(t, err)
		testkit.CloseAll(t, "fractional difference", got, want, 1e-15)
	}
}

func TestBadProcesses(t *testing.T) {
	custom := func(f func(float64) float64) spectral.Process {
		return spectral.Process{Model: spectral.Custom{LogShape: func(w float64, _ []float64) float64 { return f(w) }}}
	}
	for name, c := range map[string]struct {
		p    spectral.Process
		kind error
	}{
		"no model":          {spectral.Process{}, spectral.ErrModel},
		"too few values":    {spectral.Process{Model: spectral.ARFIMA{}}, spectral.ErrParameter},
		"NaN":               {spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{math.NaN()}}, spectral.ErrNonFinite},
		"d = 0.5":           {spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0.5}}, spectral.ErrRegion},
		"huge d":            {spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{-1e300}}, spectral.ErrRegion},
		"unit root":         {spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{1}}, spectral.ErrRegion},
		"almost unit root":  {spectral.Process{Model: spectral.ARFIMA{P: 1}, Params: []float64{1 - 1e-9, 0.1}}, spectral.ErrNumerical},
		"overflow":          {spectral.Process{Model: spectral.ARMA{Q: 1}, Params: []float64{1e200}}, spectral.ErrNonFinite},
		"negative variance": {spectral.Process{Model: spectral.ARMA{}, Sigma2: -1}, spectral.ErrOption},
		"undefined shape":   {custom(func(w float64) float64 { return math.Log(1 - w) }), spectral.ErrModel},
		"interior pole":     {custom(func(w float64) float64 { return -0.9 * math.Log(math.Abs(w-1)) }), spectral.ErrNumerical},
	} {
		_, err := c.p.Autocovariances(5)
		testkit.Is(t, name, err, c.kind)
	}
	noise := spectral.Process{Model: spectral.ARMA{}}
	_, err := noise.Simulate(0, nil)
	testkit.Is(t, "empty simulation", err, spectral.ErrOption)
	_, err = noise.Density([]float64{0})
	testkit.Is(t, "frequency zero", err, spectral.ErrOption)
	_, err = noise.Filter([]float64{1, math.NaN()})
	testkit.Is(t, "NaN innovation", err, spectral.ErrNonFinite)
}
