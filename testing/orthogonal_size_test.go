package testing_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
)

// rejection is a test, and the band in which its rate at the 5% level should lie.
type rejection struct {
	name      string
	low, high float64
	test      func(*periodogram.Periodogram) (*fdtest.Result, error)
}

// checkRejections applies each test to the same 5,000 series of length n.
func checkRejections(t *testing.T, model string, source noise.Source, n int, tests ...rejection) {
	t.Helper()
	const series = 5000
	rng, hits := rand.New(rand.NewPCG(2017, uint64(n))), make([]int, len(tests))
	for range series {
		pg := transformed(t, source(n, rng))
		for i, c := range tests {
			if succeed(t)(c.test(pg)).PValue <= 0.05 {
				hits[i]++
			}
		}
	}
	for i, c := range tests {
		testkit.Rate(t, fmt.Sprintf("%s, n = %d, %s", model, n, c.name), hits[i], series, c.low, c.high)
	}
}

func whiteNoiseRate(t *testing.T, p fdtest.Portmanteau, low, high float64) rejection {
	return rejection{p.String(), low, high, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
		return p.Test(t.Context(), pg, &fdtest.PortmanteauOptions{Draws: 199})
	}}
}

// paperRate is the test of Tables 2 to 6 of Subba Rao (2017).
func paperRate(t *testing.T, want, within float64) rejection {
	return rejection{"the paper's rule", want - within, want + within, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
		return fdtest.OrthogonalPortmanteau.Test(t.Context(), pg, &fdtest.PortmanteauOptions{SelectShifts: true, Rule: orthogonal.Quantile})
	}}
}

// fitRate is the test of a fitted AR(1).
func fitRate(t *testing.T, p fdtest.Portmanteau, low, high float64) rejection {
	return rejection{p.String() + " goodness of fit", low, high, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
		return p.GoodnessOfFit(t.Context(), fitSeries(t, pg.Series, nil, spectral.ARMA{P: 1}, nil), nil)
	}}
}

func parameterRate(t *testing.T, m fdtest.Method, model spectral.Model, null fdtest.Null, low, high float64) rejection {
	return rejection{m.String(), low, high, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
		return m.Test(t.Context(), fitSeries(t, pg.Series, nil, model, nil), null, nil)
	}}
}

func TestOrthogonalRatesOfWhiteNoiseTests(t *testing.T) {
	for _, m := range noise.Uncorrelated() {
		tests := []rejection{whiteNoiseRate(t, fdtest.OrthogonalPortmanteau, 0.01, 0.055)}
		switch m.Name {
		case "Normal":
			tests[0].low = 0.033
			tests = append(tests, paperRate(t, 0.065, 0.012))
		case "X5":
			tests = append(tests, paperRate(t, 0.043, 0.012), whiteNoiseRate(t, fdtest.BoxPierce, 0.216, 0.256))
		}
		checkRejections(t, m.Name, m.Draw, 100, tests...)
	}
	y1 := noise.Correlated()[0]
	checkRejections(t, y1.Name, y1.Draw, 100, paperRate(t, 0.27, 0.025), whiteNoiseRate(t, fdtest.OrthogonalPortmanteau, 0.18, 1))
}

func TestOrthogonalRatesOfBaselines(t *testing.T) {
	testkit.Long(t)
	for _, n := range []int{100, 500} {
		for _, m := range noise.Uncorrelated() {
			checkRejections(t, m.Name, m.Draw, n,
				whiteNoiseRate(t, fdtest.OrthogonalPortmanteau, 0.01, 0.055), whiteNoiseRate(t, fdtest.BoxPierce, 0.04, 0.55),
				whiteNoiseRate(t, fdtest.RobustPortmanteau, 0.02, 0.07), whiteNoiseRate(t, fdtest.BlockBootstrap, 0.01, 0.07))
		}
		for _, m := range noise.Correlated() {
			checkRejections(t, m.Name, m.Draw, n,
				whiteNoiseRate(t, fdtest.OrthogonalPortmanteau, 0.08, 1), whiteNoiseRate(t, fdtest.BoxPierce, 0.2, 1),
				whiteNoiseRate(t, fdtest.RobustPortmanteau, 0.1, 1), whiteNoiseRate(t, fdtest.BlockBootstrap, 0.08, 1))
		}
	}
}

func TestOrthogonalRatesOfParameterTests(t *testing.T) {
	testkit.Long(t)
	ar1, null := spectral.ARMA{P: 1}, fdtest.Null{"phi1": 0.5}
	for _, c := range []struct {
		name        string
		e           noise.Source
		n           int
		most, ratio float64 // the highest rate of the sandwich, and the lowest of lr
	}{
		{"normal", noise.Normal, 100, 0.09, 0.04},
		{"normal", noise.Normal, 500, 0.07, 0.04},
		{"ARCH(0.5)", noise.ARCH(0.5), 100, 0.11, 0.13},
		{"ARCH(0.5)", noise.ARCH(0.5), 500, 0.09, 0.19},
		{"ARCH(0.8)", noise.ARCH(0.8), 500, 0.16, 0.35},
	} {
		checkRejections(t, "AR(1), "+c.name, noise.AR(c.e, 0.5), c.n, parameterRate(t, fdtest.LR, ar1, null, c.ratio, 1),
			parameterRate(t, fdtest.Orthogonal, ar1, null, 0.04, c.most), parameterRate(t, fdtest.OrthogonalScore, ar1, null, 0.02, c.most))
	}
	long := func(n int, rng *rand.Rand) []float64 {
		x, err := spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0.3}}.Simulate(n, rng)
		testkit.Must(t, err)
		return x
	}
	checkRejections(t, "d = 0.3, phi1 a nuisance", long, 200,
		parameterRate(t, fdtest.OrthogonalScore, spectral.ARFIMA{P: 1}, fdtest.Null{"d": 0.3}, 0.03, 0.10))
	for _, n := range []int{100, 500} {
		checkRejections(t, "d = 0.3", long, n,
			parameterRate(t, fdtest.Orthogonal, spectral.ARFIMA{}, fdtest.Null{"d": 0.3}, 0.04, 0.10),
			parameterRate(t, fdtest.OrthogonalScore, spectral.ARFIMA{}, fdtest.Null{"d": 0.3}, 0.04, 0.10))
	}
}

func TestOrthogonalRatesOfGoodnessOfFit(t *testing.T) {
	testkit.Long(t)
	orth := fdtest.OrthogonalPortmanteau
	checkRejections(t, "AR(1), normal", noise.AR(noise.Normal, 0.5), 500,
		fitRate(t, orth, 0.03, 0.06), fitRate(t, fdtest.LjungBox, 0.04, 0.06), fitRate(t, fdtest.RobustPortmanteau, 0.04, 0.06))
	checkRejections(t, "AR(1), ARCH(0.5)", noise.AR(noise.ARCH(0.5), 0.5), 500,
		fitRate(t, orth, 0.02, 0.06), fitRate(t, fdtest.LjungBox, 0.12, 0.16), fitRate(t, fdtest.RobustPortmanteau, 0.03, 0.07))
	checkRejections(t, "AR(2), normal", noise.AR(noise.Normal, 0.5, 0.2), 500,
		fitRate(t, orth, 0.84, 1), fitRate(t, fdtest.LjungBox, 0.84, 1), fitRate(t, fdtest.RobustPortmanteau, 0.84, 1))
}

func TestOrthogonalRatesOfTTests(t *testing.T) {
	testkit.Long(t)
	const phi = 0.5
	weighted := func(w orthogonal.Weight, value float64) rejection {
		return rejection{fmt.Sprint(w), 0.04, 0.10, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
			return fdtest.Weighted(t.Context(), pg, w, value, nil)
		}}
	}
	density := func(w float64) rejection {
		return weighted(orthogonal.Density{Freq: w}, 1/(2*math.Pi*(1-2*phi*math.Cos(w)+phi*phi)))
	}
	checkRejections(t, "AR(1), normal", noise.AR(noise.Normal, phi), 500,
		weighted(orthogonal.Autocovariance{Lag: 1}, phi/(1-phi*phi)), density(0), density(1), density(math.Pi),
		rejection{"mean", 0.04, 0.06, func(pg *periodogram.Periodogram) (*fdtest.Result, error) { return fdtest.Mean(t.Context(), pg, 0, nil) }},
		rejection{"score", 0.04, 0.08, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
			return fdtest.WhittleScore(t.Context(), pg, spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{phi}}, nil)
		}})
}

// The rows of Table 1 of Subba Rao (2017).
func TestOrthogonalRatesOfEqualSpectra(t *testing.T) {
	testkit.Long(t)
	for n, power := range map[int]float64{128: 0.14, 512: 0.5, 1024: 0.9} {
		for _, row := range [][2]float64{{0.9, 0}, {0.5, 0}, {0, 0}, {-0.5, 0}, {-0.9, 0}, {0, 0.1}} {
			var y []float64
			pair := func(n int, rng *rand.Rand) (x []float64) {
				x, y = noise.Pair(n, row[0], row[1], rng)
				return x
			}
			c := rejection{"equal spectra", 0.03, 0.09, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
				return fdtest.EqualSpectra(t.Context(), pg, transformed(t, y), nil)
			}}
			if row[1] != 0 {
				c.low, c.high = power, 1
			}
			checkRejections(t, fmt.Sprint("rho, delta = ", row), pair, n, c)
		}
	}
}

func TestOrthogonalRatesOfPowerInAShortSeries(t *testing.T) {
	checkRejections(t, "AR(1) at 0.5", noise.AR(noise.Normal, 0.5), 60,
		whiteNoiseRate(t, fdtest.OrthogonalPortmanteau, 0.4, 1), whiteNoiseRate(t, fdtest.LjungBox, 0.7, 1))
}
