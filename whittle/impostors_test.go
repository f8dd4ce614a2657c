package whittle_test

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/whittle"
)

var robustEstimators = map[string]memoryEstimator{
	"hou-perron":            whittle.HouPerron,
	"local-whittle-noise":   whittle.LocalWhittleNoise,
	"tapered-local-whittle": whittle.TaperedLocalWhittle,
}

func longMemory(tb testing.TB, d float64, n int) []float64 {
	x, err := fractionalNoise(d).Simulate(n, rand.NewPCG(1, 2))
	testkit.Must(tb, err)
	return x
}

// Ordinates that equal the model's spectrum have their maximum likelihood at its parameters.
func TestMixturesRecoverTheirOwnSpectra(t *testing.T) {
	for _, c := range []struct {
		method          string
		d, theta, power float64
	}{
		{"hou-perron", 0.2, 0.01, -2}, {"hou-perron", -0.3, 1e-4, -2}, {"hou-perron", 0.4, 0, -2},
		{"local-whittle-noise", 0.4, 5, 0}, {"local-whittle-noise", 0.8, 100, 0}, {"local-whittle-noise", 0.3, 0, 0},
	} {
		pg := *ordinatesOf(t, testkit.Normal(1000, 1), nil)
		for j, w := range pg.Freq {
			pg.Ordinates[j] = math.Pow(w, -2*c.d) + c.theta*math.Pow(w, c.power)
		}
		m, err := robustEstimators[c.method](&pg, nil)
		testkit.Must(t, err)
		testkit.Close(t, fmt.Sprint(c), m.D, c.d, 1e-4)
		testkit.RoundTrip(t, m)
	}
}

// The sunspots give Hou and Perron's objective one minimum at 0.95, and a lower one on the bound.
func TestHouPerronTakesTheLowestMinimum(t *testing.T) {
	m := robustEstimators["hou-perron"].of(t, testkit.Series(t, "sunspot_month.csv"), periodogram.RemoveMean, 203)
	if m.D != -0.49 || !slices.Contains(m.WarningCodes, "on_bound") {
		t.Errorf("got %v", m)
	}
}

func TestTaperedEstimateZeroesTheScoreOfDirectSums(t *testing.T) {
	const m = 20
	x := longMemory(t, 1.2, 150)
	d, n := robustEstimators["tapered-local-whittle"].of(t, x, periodogram.RemoveMean, m).D, float64(len(x)-1)
	var logs, weights []float64
	for j := 1.0; j <= m; j++ {
		var sum complex128
		for i := 1; i < len(x); i++ {
			taper := 1 - cmplx.Rect(1, -2*math.Pi*(float64(i)-0.5)/n)
			sum += taper * cmplx.Rect(x[i]-x[i-1], -2*math.Pi*j*float64(i)/n)
		}
		logs = append(logs, math.Log(j+0.5))
		weights = append(weights, math.Pow(j+0.5, 2*(d-1))*math.Pow(cmplx.Abs(sum), 2))
	}
	testkit.Close(t, "the weighted mean", floats.Dot(weights, logs)/floats.Sum(weights), floats.Sum(logs)/m, 1e-7)
}

func TestRobustEstimatesIgnoreScaleAndWhatWasRegressedOut(t *testing.T) {
	x := longMemory(t, 0.3, 480)
	changed, sloped := make([]float64, len(x)), make([]float64, len(x))
	for i, v := range x {
		changed[i], sloped[i] = 1e150*(v+float64(i%12)), v+float64(i)
	}
	for name, estimate := range robustEstimators {
		var got [2]*whittle.Memory
		for i, values := range [][]float64{x, changed} {
			pg, err := periodogram.FromSeries(series.Series{Values: values}, series.Preparation{SeasonalMeans: 12}, nil)
			testkit.Must(t, err)
			got[i], err = estimate(pg, &whittle.MemoryOptions{Bandwidth: 100})
			testkit.Must(t, err)
		}
		testkit.Close(t, name, got[1].D, got[0].D, 1e-6)
		// The band holds two harmonics, and the taper spreads each over two ordinates.
		want := 98
		if name == "tapered-local-whittle" {
			want = 96
			testkit.Close(t, "with a line", estimate.of(t, sloped, periodogram.RemoveMean, 0).D,
				estimate.of(t, x, periodogram.RemoveMean, 0).D, 1e-7)
		}
		if got[0].Bandwidth != want {
			t.Errorf("%s used %d ordinates, want %d", name, got[0].Bandwidth, want)
		}
	}
}

func TestRobustEstimatesOfBadInput(t *testing.T) {
	x := testkit.Normal(100, 1)
	ranges := map[string]string{"hou-perron": "6 to 49", "local-whittle-noise": "6 to 49", "tapered-local-whittle": "3 to 48"}
	for name, estimate := range robustEstimators {
		for _, bandwidth := range []int{-1, 2, 50} {
			_, err := estimate(ordinatesOf(t, x, nil), &whittle.MemoryOptions{Bandwidth: bandwidth})
			testkit.Is(t, name, err, whittle.ErrOption)
			if !strings.Contains(fmt.Sprint(err), ranges[name]) {
				t.Errorf("%s: %v does not give the range", name, err)
			}
		}
		_, err := estimate(ordinatesOf(t, x, &periodogram.Options{Taper: periodogram.Hann{}}), nil)
		testkit.Is(t, name+" with a taper", err, whittle.ErrOption)
		_, err = estimate(ordinatesOf(t, x[:8], nil), nil)
		testkit.Is(t, name+" of 8 values", err, whittle.ErrShort)
	}
}

func TestMixturesWarnWhereTheirTermsCoincide(t *testing.T) {
	for method, d := range map[string]float64{"local-whittle-noise": -0.2, "hou-perron": 1} {
		m := robustEstimators[method].of(t, longMemory(t, d, 500), periodogram.RemoveMean, 0)
		if !slices.Contains(m.WarningCodes, "flat_likelihood") && !slices.Contains(m.WarningCodes, "on_bound") {
			t.Errorf("at d = %v: %v", d, m)
		}
	}
}

func TestEveryEstimateWarnsOfACycleInItsOwnBand(t *testing.T) {
	x := longMemory(t, 0.3, 600)
	for i := range x {
		x[i] += math.Cos(2 * math.Pi * float64(i) / 12)
	}
	all := append([]memoryEstimator{whittle.GPH, whittle.HouPerron, whittle.TaperedLocalWhittle}, localEstimators...)
	for _, estimate := range all {
		inside := estimate.of(t, x, periodogram.RemoveMean, 80)
		if text := inside.String(); !strings.Contains(text, "about 12 observations") || !strings.Contains(text, "--bandwidth 44") {
			t.Errorf("with the cycle: %v", inside)
		}
		if below := estimate.of(t, x, periodogram.RemoveMean, 44); slices.Contains(below.WarningCodes, "cycle_in_band") {
			t.Errorf("below the cycle: %v", below)
		}
	}
}

func TestByBandwidthPassesThroughTheEstimate(t *testing.T) {
	pg := ordinatesOf(t, longMemory(t, 0.3, 40), nil)
	all := []memoryEstimator{whittle.GPH, whittle.HouPerron, whittle.LocalWhittleNoise, whittle.TaperedLocalWhittle}
	for _, estimate := range append(all, localEstimators...) {
		m, err := estimate(pg, nil)
		testkit.Must(t, err)
		path, err := m.ByBandwidth(t.Context(), pg)
		testkit.Must(t, err)
		if len(path) < 10 || !slices.ContainsFunc(path, func(p *whittle.Memory) bool { return p.String() == m.String() }) {
			t.Errorf("%v is not among %v", m, path)
		}
	}
	_, err := new(whittle.Memory).ByBandwidth(t.Context(), pg)
	testkit.Is(t, "an empty estimate", err, whittle.ErrOption)
	testkit.Interrupts(t, "ByBandwidth", 10, func(ctx context.Context) error {
		_, err := (&whittle.Memory{Method: "gph", Bandwidth: 6}).ByBandwidth(ctx, pg)
		return err
	})
}

// Each estimator is held to its promise in the design that it is meant for. Local Whittle is logged beside it.
func TestRobustEstimatesBiasAndCoverage(t *testing.T) {
	testkit.Long(t)
	const n, count = 500, 2000
	rng := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct {
		design, method string
		d              float64
		added          func(time int) float64
	}{
		{"a shift of 1", "hou-perron", 0, func(time int) float64 { return float64(2 * time / n) }},
		{"noise of standard deviation 2", "local-whittle-noise", 0.4, func(int) float64 { return 2 * rng.NormFloat64() }},
		{"a line that rises by 5", "tapered-local-whittle", 0.3, func(time int) float64 { return 5 * float64(time) / n }},
	} {
		var estimates [2][]float64
		var covered [2]int
		eachSeries(t, fractionalNoise(c.d), n, func(x []float64) {
			if len(estimates[0]) == count {
				return
			}
			for time := range x {
				x[time] += c.added(time)
			}
			for i, estimate := range []memoryEstimator{robustEstimators[c.method], whittle.LocalWhittle} {
				m := estimate.of(t, x, periodogram.RemoveMean, 0)
				estimates[i] = append(estimates[i], m.D-c.d)
				if math.Abs(m.D-c.d) < 1.96*m.StdErr {
					covered[i]++
				}
			}
		})
		for i, name := range []string{c.method, "local-whittle"} {
			mean, sd := stat.MeanStdDev(estimates[i], nil)
			t.Logf("%s, %s: bias %.3f, standard deviation %.3f, coverage %.3f", c.design, name, mean, sd, float64(covered[i])/count)
		}
		testkit.Close(t, "the bias of "+c.method, stat.Mean(estimates[0], nil), 0, 0.05)
		testkit.Rate(t, "the coverage of "+c.method, covered[0], count, 0.92, 1)
	}
}

func BenchmarkRobustMemory(b *testing.B) {
	for name, estimate := range robustEstimators {
		b.Run(name, func(b *testing.B) {
			testkit.Growth(b, func(x []float64) error {
				_, err := estimate(ordinatesOf(b, x, nil), nil)
				return err
			})
		})
	}
}
