package spbb_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func byRoute(n int, model string, trend periodogram.Trend, route spbb.Route) *spbb.Estimator {
	return must(spbb.Whittle(n, models[model], &spbb.WhittleOptions{Trend: trend, Route: route}))
}

func TestWhittleCoverage(t *testing.T) {
	for model, values := range map[string][]float64{"fd": {0, 0.25, 0.45, 1}, "ar1": {0.5, 0.9, 0.99}} {
		for _, theta0 := range values {
			for _, n := range []int{30, 50, 100} {
				e := must(spbb.Whittle(n, models[model], nil))
				covers, below, above := coverage(e, e, theta0)
				t.Logf("%s = %v, n = %d: %.4f, missing %.4f below and %.4f above", model, theta0, n, covers, below, above)
				testkit.CloseAll(t, "coverage and its tails", []float64{covers, below, above}, []float64{0.95, 0.025, 0.025}, 0.003)
			}
		}
	}
}

// TestLongRoutes gives the exact coverage of each route's intervals.
func TestLongRoutes(t *testing.T) {
	check := func(t *testing.T, n int, trend periodogram.Trend) {
		for model, values := range map[string][]float64{"fd": {-1, -0.7, 0.25, 0.45, 0.8, 1}, "ar1": {-0.99, 0.9, 1}} {
			truth := byRoute(n, model, trend, spbb.TrueCovariance)
			for _, theta0 := range values {
				var covers []float64
				for _, route := range []spbb.Route{spbb.GroupedOrdinates, spbb.MeanOrdinates, spbb.SpectralOrdinates} {
					c, _, _ := coverage(byRoute(n, model, trend, route), truth, theta0)
					covers = append(covers, c)
				}
				t.Logf("%s = %v, n = %d, trend %d: grouped, mean and spectral %.4f", model, theta0, n, trend, covers)
				testkit.Close(t, "grouped coverage", covers[0], 0.95, 0.004)
			}
		}
	}
	check(t, spbb.ShortLen+1, periodogram.RemoveMean)
	check(t, spbb.ShortLen+1, periodogram.RemoveLine)
	t.Run("long", func(t *testing.T) {
		testkit.Long(t)
		check(t, 800, periodogram.RemoveMean)
	})
}

func TestCoverageWithOtherInnovations(t *testing.T) {
	testkit.Long(t)
	const n, burnIn, series = 50, 500, 4000
	src := rand.NewPCG(1, 1)
	for _, noise := range []distuv.Rander{distuv.StudentsT{Sigma: 1, Nu: 5, Src: src}, distuv.Exponential{Rate: 1, Src: src}} {
		for _, c := range []struct {
			e     *spbb.Estimator
			model spectral.Model
			theta float64
		}{
			{byRoute(n, "fd", 0, 0), models["fd"], 0.25},
			{byRoute(n, "ar1", 0, 0), models["ar1"], 0.5},
			{must(spbb.MA1(n, spbb.MaximumLikelihood, 0)), spectral.ARMA{Q: 1}, 0.5},
		} {
			covered, e := 0, make([]float64, burnIn+n)
			for range series {
				for i := range e {
					e[i] = noise.Rand()
				}
				floats.AddConst(-noise.(interface{ Mean() float64 }).Mean(), e)
				x := must(spectral.Process{Model: c.model, Params: []float64{c.theta}}.Filter(e))[burnIn:]
				if must(must(c.e.Pivot(x, nil)).PValues(c.theta)).TwoSided > 0.05 {
					covered++
				}
			}
			testkit.Rate(t, fmt.Sprintf("%v under %T", c.e, noise), covered, series, 0.945, 0.965)
		}
	}
}

func TestGroupedRouteFollowsTheTrueOne(t *testing.T) {
	truth, grouped := byRoute(200, "fd", 0, spbb.TrueCovariance), byRoute(200, "fd", 0, spbb.GroupedOrdinates)
	for _, d := range []float64{-0.8, 0.3, 0.9} {
		for _, at := range []float64{d - 0.1, d, d + 0.15} {
			testkit.Close(t, "percent error", must(grouped.Tails(at, d, nil)).PercentError(must(truth.Tails(at, d, nil))), 0, 5)
			testkit.Ratio(t, "density", must(grouped.Density(t.Context(), at, d, nil)), must(truth.Density(t.Context(), at, d, nil)), 0.05)
		}
	}
}

// denseScore writes out the Whittle score as an n×n matrix.
func denseScore(n int, model spectral.Model, trend periodogram.Trend) *spbb.Estimator {
	freq := make([]float64, (n-1)/2)
	for j := range freq {
		freq[j] = 2 * math.Pi * float64(j+1) / float64(n)
	}
	return denseEstimator(n, model, trend, func(t float64) mat.Matrix {
		logG, l := make([]float64, len(freq)), make([]float64, len(freq))
		model.Bind(freq).LogShape(logG, l, []float64{t})
		mean := mat.Sum(mat.NewVecDense(len(l), l)) / float64(len(l))
		a := mat.NewDense(n, n, nil)
		a.Apply(func(r, s int, _ float64) (sum float64) {
			for j, w := range freq {
				sum += (l[j] - mean) * math.Exp(-logG[j]) * math.Cos(w*float64(r-s))
			}
			return sum
		}, a)
		return a
	})
}

func TestWhittleRouteEqualsTheDenseOne(t *testing.T) {
	for name, model := range models {
		for _, n := range []int{21, 24} {
			for _, trend := range []periodogram.Trend{periodogram.RemoveMean, periodogram.RemoveLine} {
				tol := 1e-10
				if trend == periodogram.RemoveLine {
					tol = 1e-8 // for the ridge
				}
				compare(t, fmt.Sprint(name, n, trend), byRoute(n, name, trend, spbb.Automatic), denseScore(n, model, trend), 0.4, tol)
			}
		}
	}
}

func TestWhittleEstimateIsThatOfTheFit(t *testing.T) {
	x := testkit.Series(t, "nile_flow.csv")
	for name, model := range models {
		for _, trend := range []periodogram.Trend{periodogram.RemoveMean, periodogram.RemoveLine} {
			fit := must(whittle.Fit(must(periodogram.New(x, &periodogram.Options{Trend: trend})), model, nil))
			testkit.Close(t, name, must(byRoute(len(x), name, trend, spbb.Automatic).Estimate(x)), fit.Estimate[0], 1e-6)
		}
	}
}

func TestIndependentOrdinatesWarnUnderStrongMemory(t *testing.T) {
	pivot := must(byRoute(100, "fd", 0, spbb.MeanOrdinates).Pivot(testkit.Normal(100, 1), nil))
	if weak, strong := must(pivot.PValues(0.3)), must(pivot.PValues(0.8)); weak.Warnings != nil || len(strong.Warnings) != 1 {
		t.Errorf("the warnings are %q at d = 0.3 and %q at d = 0.8", weak.Warnings, strong.Warnings)
	}
}

func TestLongSeriesNeedLinearMemory(t *testing.T) {
	for _, n := range []int{10_000, 40_000} {
		e := must(spbb.Whittle(n, spectral.ARFIMA{}, nil))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		must(e.Tails(0.31, 0.3, nil))
		runtime.ReadMemStats(&after)
		if perValue := (after.TotalAlloc - before.TotalAlloc) / uint64(n); perValue > 400 {
			t.Errorf("n = %d: a tail allocates %d bytes a value, want at most 400", n, perValue)
		}
	}
}

func BenchmarkWhittleRoutes(b *testing.B) {
	for _, n := range []int{100, 200, 400, 800} {
		for i, name := range []string{"true", "grouped", "mean"} {
			e := byRoute(n, "fd", 0, spbb.TrueCovariance+spbb.Route(i))
			b.Run(fmt.Sprintf("n=%d/%s", n, name), func(b *testing.B) {
				for b.Loop() {
					must(e.Tails(0.35, 0.3, nil))
				}
			})
		}
	}
}
