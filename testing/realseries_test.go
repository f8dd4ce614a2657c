package testing_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// The studies of docs/which-test.md on series with gaps, seasons and trends.

var studyDraws = flag.Int("draws", 19, "the `number` of replicates in the studies of gaps, means and trends")

// scenario is a design with a deterministic part, gaps and a preparation.
type scenario struct {
	design
	slope   float64
	missing float64 // the share of values, chosen at random
	series.Preparation
}

func (s scenario) each(t testing.TB, count int, visit func(i int, fit *whittle.Result)) {
	// Without a source of noise the series are exact, so their means vary as much as they should.
	simulator, err := spectral.NewSimulator(spectral.Process{Model: s.model, Params: s.params}, s.n)
	testkit.Must(t, err)
	draw := func(_ int, rng *rand.Rand) []float64 { return simulator.Draw(nil, rng) }
	if s.noise != nil {
		weights, err := spectral.Process{Model: s.model, Params: s.params}.Weights(2000)
		testkit.Must(t, err)
		draw = noise.Driven(s.noise, weights, s.sums)
	}
	rng := rand.New(rand.NewPCG(15, uint64(s.n)))
	for i := range count {
		x := draw(s.n, rng)
		for time := range x {
			x[time] += s.slope * float64(time)
			if period := s.SeasonalMeans; period > 0 {
				x[time] += float64(time % period)
			}
		}
		for _, time := range rng.Perm(s.n)[:int(s.missing*float64(s.n))] {
			x[time] = math.NaN()
		}
		fit, err := whittle.FitSeries(t.Context(), series.Series{Values: x}, s.Preparation, s.model, prewhiten)
		testkit.Must(t, err)
		visit(i, fit)
	}
}

// wildGLSRejections counts the series, of 2,000, on which a 5% test rejects a coefficient of zero.
func (s scenario) wildGLSRejections(t *testing.T, name string, draws int) (rejected int) {
	s.each(t, 2000, func(i int, fit *whittle.Result) {
		r, err := fdtest.WildGLS(t.Context(), fit, name, 0, &fdtest.Options{Draws: draws, Seed: uint64(i), Workers: 1})
		testkit.Must(t, err)
		if r.PValue <= 0.05 {
			rejected++
		}
	})
	return rejected
}

var withTrend = series.Preparation{Trend: true}

func TestWildGLSHoldsItsLevelForATrend(t *testing.T) {
	for _, d := range []design{
		{name: "d = 0", model: spectral.ARFIMA{}, params: []float64{0}},
		{name: "d = 0.35", model: spectral.ARFIMA{}, params: []float64{0.35}},
		{name: "d = 1", model: spectral.ARFIMA{}, params: []float64{0}, sums: 1},
		{name: "AR(1)", model: spectral.ARMA{P: 1}, params: []float64{0.7}},
	} {
		for name, source := range map[string]noise.Source{"normal": noise.Normal, "ARCH": noise.ARCH(0.5)} {
			t.Run(d.name+", "+name, func(t *testing.T) {
				testkit.Long(t)
				s := scenario{design: d, Preparation: withTrend}
				s.noise, s.n = source, 100
				testkit.Rate(t, "size", s.wildGLSRejections(t, "trend", *studyDraws), 2000, 0.035, 0.07)
			})
		}
	}
}

// These are the harder cases that docs/which-test.md reports.
func TestWildGLSOnRicherSeries(t *testing.T) {
	fractional := design{model: spectral.ARFIMA{}, params: []float64{0.35}, n: 100}
	for name, s := range map[string]scenario{
		"AR part":        {design: design{model: spectral.ARFIMA{P: 1}, params: []float64{0.3, 0.2}, n: 100}},
		"gaps":           {design: fractional, missing: 0.2},
		"seasonal means": {design: fractional, Preparation: series.Preparation{SeasonalMeans: 4}},
	} {
		t.Run(name, func(t *testing.T) {
			testkit.Long(t)
			s.Trend = true
			testkit.Rate(t, "size", s.wildGLSRejections(t, "trend", *studyDraws), 2000, 0.035, 0.093)
		})
	}
}

// Least squares finds a relation between most pairs of independent random walks.
func TestWildGLSFindsNoSpuriousRegression(t *testing.T) {
	testkit.Long(t)
	const count, n = 2000, 100
	var rejected int
	for i := range uint64(count) {
		y, x := floats.CumSum(make([]float64, n), testkit.Normal(n, 2*i)), floats.CumSum(make([]float64, n), testkit.Normal(n, 2*i+1))
		s := series.Series{Values: y, Regressors: []series.Regressor{{Name: "x", Values: x}}}
		fit, err := whittle.FitSeries(t.Context(), s, series.Preparation{}, spectral.ARFIMA{}, prewhiten)
		testkit.Must(t, err)
		r, err := fdtest.WildGLS(t.Context(), fit, "x", 0, &fdtest.Options{Draws: *studyDraws, Seed: i, Workers: 1})
		if testkit.Must(t, err); r.PValue <= 0.05 {
			rejected++
		}
	}
	testkit.Rate(t, "size", rejected, count, 0.035, 0.07)
}

func TestWildGLSFindsATrend(t *testing.T) {
	testkit.Long(t)
	s := scenario{design: design{model: spectral.ARFIMA{}, params: []float64{0.1}, n: 100}, slope: 0.025, Preparation: withTrend}
	testkit.Rate(t, "power", s.wildGLSRejections(t, "trend", max(59, *studyDraws)), 2000, 0.9, 1)
}

func TestWildGLSHoldsItsLevelForAMean(t *testing.T) {
	for _, d := range []design{
		{name: "d = 0.3", model: spectral.ARFIMA{}, params: []float64{0.3}, n: 200},
		{name: "d = 0.45", model: spectral.ARFIMA{}, params: []float64{0.45}, n: 100},
		{name: "d = 0", model: spectral.ARFIMA{}, params: []float64{0}, n: 200},
		{name: "AR(1)", model: spectral.ARMA{P: 1}, params: []float64{0.9}, n: 100},
		{name: "long", model: spectral.ARFIMA{}, params: []float64{0.4}, n: 1200}, // the ratio is expanded, and the past cut short
	} {
		t.Run(d.name, func(t *testing.T) {
			testkit.Long(t)
			testkit.Rate(t, "size", scenario{design: d}.wildGLSRejections(t, "mean", *studyDraws), 2000, 0, 0.075)
		})
	}
}

func TestWildLRHoldsItsLevelWithGapsOrSeasonalMeans(t *testing.T) {
	for _, d := range []float64{0, 0.3} {
		for name, s := range map[string]scenario{
			"gaps":           {design: design{n: 200}, missing: 0.2},
			"seasonal means": {design: design{n: 120}, Preparation: series.Preparation{SeasonalMeans: 12}},
		} {
			t.Run(fmt.Sprint(name, ", d = ", d), func(t *testing.T) {
				testkit.Long(t)
				const count = 2000
				s.model, s.params = spectral.ARFIMA{}, []float64{d}
				var bias float64
				var inadequate int
				rejected := map[fdtest.Method]int{}
				s.each(t, count, func(i int, fit *whittle.Result) {
					bias += (fit.Estimate[0] - d) / count
					for _, m := range []fdtest.Method{fdtest.WildLR, fdtest.LR, fdtest.Wald} {
						opts := &fdtest.Options{Draws: *studyDraws, Seed: uint64(i), Workers: 1}
						if mustTest(t, m, fit, fdtest.Null{"d": d}, opts).PValue <= 0.05 {
							rejected[m]++
						}
					}
					checks, err := fdtest.CheckFit(t.Context(), fit, &fdtest.CheckOptions{Period: s.SeasonalMeans})
					if testkit.Must(t, err); !checks.Adequate {
						inadequate++
					}
				})
				t.Logf("bias %.3f; of %d series, rejected %v, and %d fail a check", bias, count, rejected, inadequate)
				testkit.Close(t, "bias", bias, 0, 0.025)
				testkit.Rate(t, "wild-lr", rejected[fdtest.WildLR], count, 0.035, 0.065)
				testkit.Rate(t, "lr", rejected[fdtest.LR], count, 0.035, 0.07)
				testkit.Rate(t, "false alarms", inadequate, count, 0, 0.03)
			})
		}
	}
}
