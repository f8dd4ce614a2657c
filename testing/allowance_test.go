package testing_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func withGapsAndMeans(t *testing.T, s series.Series, preparation series.Preparation) *periodogram.Periodogram {
	t.Helper()
	prepared, err := preparation.Apply(s)
	testkit.Must(t, err)
	pg, err := periodogram.WithGaps(prepared, nil)
	testkit.Must(t, err)
	return pg
}

// With a mean for each season, the hat matrix is 1/count between the observed values of a season.
func TestLjungBoxSumsOverObservedPairs(t *testing.T) {
	const length, period, lags = 50, 4, 6
	x := testkit.Normal(length+1, 1)
	x[5], x[6], x[30] = math.NaN(), math.NaN(), math.NaN()
	pg := withGapsAndMeans(t, series.Series{Values: x}, series.Preparation{Differences: 1, SeasonalMeans: period})
	got, err := fdtest.LjungBox.Test(t.Context(), pg, &fdtest.PortmanteauOptions{Lags: lags})
	testkit.Must(t, err)

	var sums, counts [period]float64
	var n, squares, want float64
	e := make([]float64, length)
	for i := range e {
		if e[i] = x[i+1] - x[i]; !math.IsNaN(e[i]) {
			sums[i%period], counts[i%period], n = sums[i%period]+e[i], counts[i%period]+1, n+1
		}
	}
	for i := range e {
		if e[i] -= sums[i%period] / counts[i%period]; !math.IsNaN(e[i]) {
			squares += e[i] * e[i]
		}
	}
	for lag := 1; lag <= lags; lag++ {
		var rho, pairs float64
		for i := lag; i < length; i++ {
			if product := e[i] * e[i-lag]; !math.IsNaN(product) {
				if rho, pairs = rho+product/squares, pairs+1; lag%period == 0 {
					rho += 1 / counts[i%period] / (n - period)
				}
			}
		}
		want += n * (n + 2) * rho * rho / pairs * (n - period) / (n - 1)
	}
	testkit.Close(t, "the statistic", got.Statistic, want, 1e-10)

	for i := 1; i < length; i += 2 {
		x[i] = math.NaN()
	}
	x[6], x[30] = 0, 0
	_, err = fdtest.RobustPortmanteau.Test(t.Context(), withGapsAndMeans(t, series.Series{Values: x}, series.Preparation{}), nil)
	testkit.Is(t, "a lag without pairs", err, fdtest.ErrGaps)
}

func TestChecksTreatAnomaliesAsSeasonalMeans(t *testing.T) {
	regressed := withGapsAndMeans(t, series.Series{Values: testkit.Normal(125, 1)}, series.Preparation{SeasonalMeans: 12})
	fit, err := whittle.Fit(regressed, spectral.ARMA{P: 1}, nil)
	testkit.Must(t, err)
	literal := testsOfFit(t.Context(), fitSeries(t, regressed.Detrended(), nil, spectral.ARMA{P: 1}, nil))
	for name, want := range testsOfFit(t.Context(), fit) {
		if got := literal[name]; want.err == nil && name != "clustering" {
			testkit.Must(t, got.err)
			testkit.Close(t, name, got.PValue, want.PValue, 1e-5)
			if !slices.Contains(got.WarningCodes, "anomalies") {
				t.Errorf("%s does not warn", name)
			}
		}
	}
}

func TestLevelsWithRegressionsAndGaps(t *testing.T) {
	testkit.Long(t)
	const count = 2000
	process := spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0.3}}
	for _, c := range []struct{ n, period, gaps int }{{48, 12, 0}, {125, 12, 0}, {100, 0, 20}} {
		rng, hits := rand.New(rand.NewPCG(1, 2)), map[string]int{}
		prepare := func(x []float64) *periodogram.Periodogram {
			for _, gap := range rng.Perm(c.n)[:c.gaps] {
				x[gap] = math.NaN()
			}
			return withGapsAndMeans(t, series.Series{Values: x}, series.Preparation{SeasonalMeans: c.period})
		}
		record := func(name string, a answer) {
			testkit.Must(t, a.err)
			rejections := hits[name]
			if a.PValue <= 0.05 {
				rejections++
			}
			hits[name] = rejections
		}
		var inadequate int
		for range count {
			white := prepare(noise.Normal(c.n, rng))
			x, err := process.Simulate(c.n, rng)
			testkit.Must(t, err)
			fit, err := whittle.Fit(prepare(x), process.Model, nil)
			testkit.Must(t, err)
			seasons := &fdtest.PortmanteauOptions{Period: 12}
			record("ljung-box", answerOf(fdtest.LjungBox.Test(t.Context(), white, seasons)))
			record("robust", answerOf(fdtest.RobustPortmanteau.Test(t.Context(), white, nil)))
			record("robust, of a fit", answerOf(fdtest.RobustPortmanteau.GoodnessOfFit(t.Context(), fit, nil)))
			if c.gaps == 0 {
				record("orthogonal", answerOf(fdtest.OrthogonalPortmanteau.Test(t.Context(), white, seasons)))
				record("orthogonal-score", answerOf(fdtest.OrthogonalScore.Test(t.Context(), fit, fdtest.Null{"d": 0.3}, nil)))
				record("equal-spectra", answerOf(fdtest.EqualSpectra(t.Context(), white, prepare(noise.Normal(c.n, rng)), nil)))
			}
			checks, err := fdtest.CheckFit(t.Context(), fit, &fdtest.CheckOptions{Period: 12})
			testkit.Must(t, err)
			if !checks.Adequate {
				inadequate++
			}
		}
		for _, name := range slices.Sorted(maps.Keys(hits)) {
			testkit.Rate(t, fmt.Sprint(c, " ", name), hits[name], count, 0.02, 0.07)
		}
		testkit.Rate(t, fmt.Sprint(c, " failed checks"), inadequate, count, 0.01, 0.025)
	}
}

func TestLevelsOfParameterTestsWithMonthlyMeans(t *testing.T) {
	testkit.Long(t)
	const count, n, d = 2000, 120, 0.3
	process, rng := spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{d}}, rand.New(rand.NewPCG(1, 3))
	bands := map[fdtest.Method][2]float64{
		fdtest.FDESWald: {0.035, 0.09}, fdtest.FDESFDET: {0.035, 0.09}, fdtest.FDESFDEL: {0.035, 0.09},
		fdtest.FDELBartlett: {0.035, 0.065},
	}
	var bias float64
	hits := map[fdtest.Method]int{}
	for i := range count {
		x, err := process.Simulate(n, rng)
		testkit.Must(t, err)
		fit, err := whittle.FitSeries(t.Context(), series.Series{Values: x}, series.Preparation{SeasonalMeans: 12}, process.Model, nil)
		testkit.Must(t, err)
		bias += (fit.Estimate[0] - d) / count
		for m := range bands {
			r, err := m.Test(t.Context(), fit, fdtest.Null{"d": d}, &fdtest.Options{Draws: 500, Seed: uint64(i), Workers: 1})
			testkit.Must(t, err)
			if r.PValue <= 0.05 {
				hits[m]++
			}
		}
	}
	testkit.Close(t, "the bias of d", bias, 0, 0.025)
	for m, band := range bands {
		testkit.Rate(t, m.String(), hits[m], count, band[0], band[1])
	}
}
