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

// rateRange is the range in which a rate of rejection should lie, before the Monte Carlo error of the
// simulation that checks it.
type rateRange struct{ low, high float64 }

// simulated is the band of a rate, in percent, that an independent simulation found in so many
// series: three of its standard errors on each side.
func simulated(percent float64, series int) rateRange {
	p := percent / 100
	reach := 3 * math.Sqrt(max(p*(1-p), 1/float64(series))/float64(series))
	return rateRange{max(0, p-reach), min(p+reach, 1)}
}

// The bands of a test whose size tends to 5%, where no independent simulation gives its rate.
var (
	// nominal is for a few hundred values for each parameter.
	nominal = rateRange{0.04, 0.06}

	// roughlyNominal, within half the level, is for fewer, and for a skewed statistic.
	roughlyNominal = rateRange{0.025, 0.075}

	// conservative is for a studentized statistic whose terms have no variance.
	conservative = rateRange{0.025, 0.05}
)

// rejection is a test, and the band in which its rate at the 5% level should lie.
type rejection struct {
	name string
	rateRange
	test func(*periodogram.Periodogram) (*fdtest.Result, error)
}

// checkRejections applies each test to the same 5,000 series of length n. Among a hundred rates one
// may miss its range by chance. It is then judged on four times as many, with half the slack.
func checkRejections(t *testing.T, model string, source noise.Source, n int, tests ...rejection) {
	t.Helper()
	const first = 5000
	rng := rand.New(rand.NewPCG(2017, uint64(n)))
	count := func(series int, tests ...rejection) []int {
		hits := make([]int, len(tests))
		for range series {
			pg := transformed(t, source(n, rng))
			for i, c := range tests {
				if succeed(t)(c.test(pg)).PValue <= 0.05 {
					hits[i]++
				}
			}
		}
		return hits
	}
	slack := func(p float64) float64 { return 2 * math.Sqrt(p*(1-p)/first) }
	for i, hits := range count(first, tests...) {
		c, series, rate := tests[i], first, float64(hits)/first
		what := fmt.Sprintf("%s, n = %d, %s", model, n, c.name)
		if rate < c.low-slack(c.low) || rate > c.high+slack(c.high) {
			t.Logf("%s: %.4f of the first %d", what, rate, first)
			hits, series = hits+count(3*first, c)[0], 4*first
		}
		testkit.Rate(t, what, hits, series, c.low, c.high)
	}
}

func whiteNoiseRate(t *testing.T, p fdtest.Portmanteau, want rateRange) rejection {
	return rejection{p.String(), want, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
		return p.Test(t.Context(), pg, &fdtest.PortmanteauOptions{Draws: 199})
	}}
}

// paperRate is the test of Tables 2 to 6 of Subba Rao (2017).
func paperRate(t *testing.T, want rateRange) rejection {
	return rejection{"the paper's rule", want, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
		return fdtest.OrthogonalPortmanteau.Test(t.Context(), pg, &fdtest.PortmanteauOptions{SelectShifts: true, Rule: orthogonal.Quantile})
	}}
}

// fitRate is the test of a fitted AR(1).
func fitRate(t *testing.T, p fdtest.Portmanteau, want rateRange) rejection {
	return rejection{p.String() + " goodness of fit", want, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
		return p.GoodnessOfFit(t.Context(), fitSeries(t, pg.Series, nil, spectral.ARMA{P: 1}, nil), nil)
	}}
}

func parameterRate(t *testing.T, m fdtest.Method, model spectral.Model, null fdtest.Null, want rateRange) rejection {
	return rejection{m.String(), want, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
		return m.Test(t.Context(), fitSeries(t, pg.Series, nil, model, nil), null, nil)
	}}
}

// referenceRates holds what testdata/rates.py prints, by model and length: the rates in percent of
// the orthogonal, Box-Pierce and robust tests in 20,000 series, and of the block bootstrap in 2,000.
// Box-Pierce needs independence, so its size truly reaches 50%.
var referenceRates = map[string]map[int][4]float64{
	"Normal": {100: {4.38, 4.37, 4.38, 5.00}, 500: {4.63, 4.98, 5.04, 4.50}},
	"t5":     {100: {4.13, 3.77, 3.69, 4.45}, 500: {4.40, 4.75, 4.61, 4.65}},
	"X3":     {100: {3.04, 10.36, 3.62, 4.00}, 500: {4.15, 15.15, 4.54, 3.55}},
	"X4":     {100: {2.56, 17.31, 3.71, 3.45}, 500: {3.65, 30.79, 4.98, 3.15}},
	"X5":     {100: {2.32, 23.66, 4.01, 2.90}, 500: {2.08, 49.99, 4.57, 3.40}},
	"X6":     {100: {1.65, 17.40, 2.44, 2.25}, 500: {1.96, 42.54, 2.74, 1.70}},
	"X7":     {100: {3.25, 13.14, 5.89, 4.35}, 500: {3.00, 21.22, 6.38, 3.75}},
	"X8":     {100: {2.34, 8.76, 2.42, 3.60}, 500: {4.06, 14.67, 3.78, 3.75}},
	"Y1":     {100: {19.20, 29.26, 27.32, 22.30}, 500: {91.31, 95.62, 95.10, 91.25}},
	"Y2":     {100: {8.23, 21.88, 9.79, 9.95}, 500: {42.31, 69.41, 37.22, 40.75}},
	"Y3":     {100: {46.94, 72.25, 53.71, 47.85}, 500: {98.38, 99.97, 98.11, 96.70}},
}

// whiteNoiseRates returns the four tests of referenceRates, each with its band.
func whiteNoiseRates(t *testing.T, model string, n int) []rejection {
	rates := referenceRates[model][n]
	return []rejection{
		whiteNoiseRate(t, fdtest.OrthogonalPortmanteau, simulated(rates[0], 20_000)),
		whiteNoiseRate(t, fdtest.BoxPierce, simulated(rates[1], 20_000)),
		whiteNoiseRate(t, fdtest.RobustPortmanteau, simulated(rates[2], 20_000)),
		whiteNoiseRate(t, fdtest.BlockBootstrap, simulated(rates[3], 2000)),
	}
}

func TestOrthogonalRatesOfWhiteNoiseTests(t *testing.T) {
	testkit.Long(t)
	published := map[string]float64{"Normal": 6.52, "X5": 4.26, "Y1": 27.06}
	for _, m := range append(noise.Uncorrelated(), noise.Correlated()[0]) {
		tests := whiteNoiseRates(t, m.Name, 100)[:2]
		if rate, ok := published[m.Name]; ok {
			tests = append(tests, paperRate(t, simulated(rate, 5000)))
		}
		checkRejections(t, m.Name, m.Draw, 100, tests...)
	}
}

func TestOrthogonalRatesOfBaselines(t *testing.T) {
	testkit.Long(t)
	for _, n := range []int{100, 500} {
		for _, m := range append(noise.Uncorrelated(), noise.Correlated()...) {
			checkRejections(t, m.Name, m.Draw, n, whiteNoiseRates(t, m.Name, n)...)
		}
	}
}

// The simulated rates are those of an independent prototype in NumPy. For lr they are those of the
// Gaussian interval, which is the same test to first order. The sandwich of orthogonal needs a
// finite fourth moment, which ARCH(0.8) lacks, and so it does not hold its level there.
func TestOrthogonalRatesOfParameterTests(t *testing.T) {
	testkit.Long(t)
	ar1, null := spectral.ARMA{P: 1}, fdtest.Null{"phi1": 0.5}
	for _, c := range []struct {
		name         string
		e            noise.Source
		n            int
		lr, sandwich float64
		score        rateRange
	}{
		{"normal", noise.Normal, 100, 5.6, 7.4, roughlyNominal},
		{"normal", noise.Normal, 500, 5.6, 6.1, nominal},
		{"ARCH(0.5)", noise.ARCH(0.5), 100, 15.7, 9.7, roughlyNominal},
		{"ARCH(0.5)", noise.ARCH(0.5), 500, 21.2, 7.6, nominal},
		{"ARCH(0.8)", noise.ARCH(0.8), 500, 38.9, 14.5, conservative},
	} {
		checkRejections(t, "AR(1), "+c.name, noise.AR(c.e, 0.5), c.n,
			parameterRate(t, fdtest.LR, ar1, null, simulated(c.lr, 3000)),
			parameterRate(t, fdtest.Orthogonal, ar1, null, simulated(c.sandwich, 3000)),
			parameterRate(t, fdtest.OrthogonalScore, ar1, null, c.score))
	}
	long := func(n int, rng *rand.Rand) []float64 {
		x, err := spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0.3}}.Simulate(n, rng)
		testkit.Must(t, err)
		return x
	}
	null = fdtest.Null{"d": 0.3}
	checkRejections(t, "d = 0.3, phi1 a nuisance", long, 200,
		parameterRate(t, fdtest.OrthogonalScore, spectral.ARFIMA{P: 1}, null, roughlyNominal))
	checkRejections(t, "d = 0.3", long, 100,
		parameterRate(t, fdtest.Orthogonal, spectral.ARFIMA{}, null, simulated(8.7, 2000)),
		parameterRate(t, fdtest.OrthogonalScore, spectral.ARFIMA{}, null, roughlyNominal))
	checkRejections(t, "d = 0.3", long, 500,
		parameterRate(t, fdtest.Orthogonal, spectral.ARFIMA{}, null, simulated(6.4, 2000)),
		parameterRate(t, fdtest.OrthogonalScore, spectral.ARFIMA{}, null, nominal))
}

func TestOrthogonalRatesOfGoodnessOfFit(t *testing.T) {
	testkit.Long(t)
	orth := fdtest.OrthogonalPortmanteau
	checkRejections(t, "AR(1), normal", noise.AR(noise.Normal, 0.5), 500,
		fitRate(t, orth, rateRange{0.03, 0.06}), fitRate(t, fdtest.LjungBox, nominal), fitRate(t, fdtest.RobustPortmanteau, nominal))
	checkRejections(t, "AR(1), ARCH(0.5)", noise.AR(noise.ARCH(0.5), 0.5), 500,
		fitRate(t, orth, rateRange{0.02, 0.06}), fitRate(t, fdtest.LjungBox, simulated(14.1, 3000)), fitRate(t, fdtest.RobustPortmanteau, rateRange{0.03, 0.07}))
	checkRejections(t, "AR(2), normal", noise.AR(noise.Normal, 0.5, 0.2), 500,
		fitRate(t, orth, rateRange{0.84, 1}), fitRate(t, fdtest.LjungBox, rateRange{0.84, 1}), fitRate(t, fdtest.RobustPortmanteau, rateRange{0.84, 1}))
}

func TestOrthogonalRatesOfTTests(t *testing.T) {
	testkit.Long(t)
	const phi = 0.5
	weighted := func(w orthogonal.Weight, value float64) rejection {
		return rejection{fmt.Sprint(w), roughlyNominal, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
			return fdtest.Weighted(t.Context(), pg, w, value, nil)
		}}
	}
	density := func(w float64) rejection {
		return weighted(orthogonal.Density{Freq: w}, 1/(2*math.Pi*(1-2*phi*math.Cos(w)+phi*phi)))
	}
	checkRejections(t, "AR(1), normal", noise.AR(noise.Normal, phi), 500,
		weighted(orthogonal.Autocovariance{Lag: 1}, phi/(1-phi*phi)), density(0), density(1), density(math.Pi),
		rejection{"mean", nominal, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
			return fdtest.Mean(t.Context(), pg, 0, nil)
		}},
		rejection{"score", simulated(6.7, 3000), func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
			return fdtest.WhittleScore(t.Context(), pg, spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{phi}}, nil)
		}})
}

// The rows are those of Table 1 of Subba Rao (2017). The rates are the prototype's for uncorrelated
// series. An orthogonal sample allows for correlation, so that should not change the size.
func TestOrthogonalRatesOfEqualSpectra(t *testing.T) {
	testkit.Long(t)
	for n, want := range map[int]struct{ size, power rateRange }{
		128:  {simulated(7.6, 2000), simulated(16.0, 2000)},
		512:  {simulated(6.2, 2000), simulated(52.5, 2000)},
		1024: {simulated(6.2, 1000), simulated(91.7, 1000)},
	} {
		for _, row := range [][2]float64{{0.9, 0}, {0.5, 0}, {0, 0}, {-0.5, 0}, {-0.9, 0}, {0, 0.1}} {
			var y []float64
			pair := func(n int, rng *rand.Rand) (x []float64) {
				x, y = noise.Pair(n, row[0], row[1], rng)
				return x
			}
			c := rejection{"equal spectra", want.size, func(pg *periodogram.Periodogram) (*fdtest.Result, error) {
				return fdtest.EqualSpectra(t.Context(), pg, transformed(t, y), nil)
			}}
			if row[1] != 0 {
				c.rateRange = want.power
			}
			checkRejections(t, fmt.Sprint("rho, delta = ", row), pair, n, c)
		}
	}
}

func TestOrthogonalRatesOfPowerInAShortSeries(t *testing.T) {
	checkRejections(t, "AR(1) at 0.5", noise.AR(noise.Normal, 0.5), 60,
		whiteNoiseRate(t, fdtest.OrthogonalPortmanteau, rateRange{0.4, 1}), whiteNoiseRate(t, fdtest.LjungBox, rateRange{0.7, 1}))
}
