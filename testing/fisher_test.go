package testing_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// withSinusoid adds to x one that has the given number of cycles in all.
func withSinusoid(x []float64, amplitude, cycles float64) []float64 {
	for t := range x {
		x[t] += amplitude * math.Sin(2*math.Pi*cycles*float64(t)/float64(len(x))+2)
	}
	return x
}

func backgroundOf(tb testing.TB, x []float64, model spectral.Model, opts *whittle.Options) *whittle.Result {
	tb.Helper()
	pg, err := periodogram.New(x, nil)
	testkit.Must(tb, err)
	fit, err := whittle.Fit(pg, model, opts)
	testkit.Must(tb, err)
	return fit
}

func fisherPeaks(t *testing.T, x []float64, model spectral.Model, opts *fdtest.Options) (*periodogram.Peaks, *whittle.Result) {
	t.Helper()
	peaks, background, err := fdtest.Fisher(t.Context(), backgroundOf(t, x, model, nil), opts)
	testkit.Must(t, err)
	return peaks, background
}

func redNoise(n int, seed uint64) []float64 {
	return noise.AR(noise.Normal, 0.7)(n, rand.New(rand.NewPCG(seed, 1)))
}

// Over white noise the largest g has the law of Fisher (1929).
func TestFisherAgreesWithTheExactLaw(t *testing.T) {
	const m, draws = 20, 20_000
	peaks, _ := fisherPeaks(t, testkit.Normal(2*m+1, 1), spectral.ARMA{}, &fdtest.Options{Draws: draws})
	exact := func(g float64) (p float64) {
		binomial := -1.0
		for k := 1.0; k*g < 1; k++ {
			binomial *= -(m - k + 1) / k
			p += binomial * math.Pow(1-k*g, m-1)
		}
		return p
	}
	const mcError = 0.0036 // at most
	for _, peak := range peaks.Peaks[:3] {
		testkit.Close(t, "p-value", peak.PValue, exact(peak.Statistic), 3*mcError)
	}
	testkit.Close(t, "the tail of the critical value", exact(peaks.Critical), 0.05, 0.005)
	testkit.RoundTrip(t, peaks)
}

// The strongest cycle lies between two ordinates, and would hide the weakest.
func TestFisherListsEachCycleOnce(t *testing.T) {
	const n = 500
	x := withSinusoid(withSinusoid(withSinusoid(redNoise(n, 1), 40, 120.5), 4, 50.3), 0.6, 200)
	peaks, background := fisherPeaks(t, x, spectral.ARMA{P: 1}, &fdtest.Options{Draws: 199})
	for i, want := range []struct{ amplitude, cycles float64 }{{40, 120.5}, {4, 50.3}, {0.6, 200}} {
		peak := peaks.Peaks[i]
		if math.Abs(peak.Frequency*n-want.cycles) > 0.51 || math.Abs(peak.Amplitude-want.amplitude) > 0.3 || !peak.Bound {
			t.Errorf("peak %d is %+v, want %+v", i+1, peak, want)
		}
	}
	if len(peaks.Peaks) != 10 || peaks.Peaks[3].PValue <= 0.05 || peaks.Warnings != nil {
		t.Errorf("there should be three cycles among ten peaks:\n%v", peaks)
	}
	testkit.Close(t, "phi1 of the background", background.Estimate[0], 0.7, 0.1)
	again, _ := fisherPeaks(t, x, spectral.ARMA{P: 1}, &fdtest.Options{Draws: 199, Workers: 1})
	if !slices.Equal(again.Peaks, peaks.Peaks) {
		t.Errorf("one worker gives\n%v", again)
	}
}

func TestFisherFindsNothingMoreInASeriesWithoutNoise(t *testing.T) {
	for _, cycles := range [][]float64{{20}, {27.4}, {6.5}, {12.3, 17.6}, {8.25, 40.5, 95.7}} {
		x := make([]float64, 200)
		for _, count := range cycles {
			withSinusoid(x, 1, count)
		}
		peaks, _ := fisherPeaks(t, x, spectral.ARMA{}, &fdtest.Options{Draws: 39})
		if len(peaks.Peaks) != len(cycles) || !slices.Contains(peaks.WarningCodes, "no_noise") {
			t.Errorf("the cycles %v give\n%v", cycles, peaks)
		}
	}
}

func TestFisherWarns(t *testing.T) {
	comb := testkit.Normal(1000, 1)
	for k := range 12 {
		withSinusoid(comb, 3, float64(35*(k+1)))
	}
	for code, c := range map[string]struct {
		x     []float64
		draws int
	}{
		"slow_peak":           {withSinusoid(testkit.Normal(200, 1), 2, 2), 39},
		"broad_peak":          {withSinusoid(withSinusoid(testkit.Normal(200, 1), 2, 40), 2, 44), 39},
		"many_peaks":          {comb, 39},
		"few_draws_for_peaks": {testkit.Normal(200, 1), 18},
	} {
		peaks, _ := fisherPeaks(t, c.x, spectral.ARMA{}, &fdtest.Options{Draws: c.draws})
		if !slices.Equal(peaks.WarningCodes, []string{code}) {
			t.Errorf("the warnings should be %s alone:\n%v", code, peaks)
		}
		testkit.RoundTrip(t, peaks)
	}
}

func TestFisherRefuses(t *testing.T) {
	walk := floats.CumSum(make([]float64, 200), testkit.Normal(200, 1))
	for name, c := range map[string]struct {
		fit  *whittle.Result
		kind error
	}{
		"a walk":       {backgroundOf(t, walk, spectral.ARFIMA{}, nil), fdtest.ErrModel},
		"an exact fit": {backgroundOf(t, redNoise(50, 1), spectral.ARMA{P: 1}, &whittle.Options{Exact: true}), fdtest.ErrModel},
		"no fit":       {nil, fdtest.ErrOption},
	} {
		_, _, err := fdtest.Fisher(t.Context(), c.fit, nil)
		testkit.Is(t, name, err, c.kind)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err := fdtest.Fisher(ctx, backgroundOf(t, redNoise(50, 1), spectral.ARMA{P: 1}, nil), nil)
	testkit.Is(t, "an ended context", err, context.Canceled)
}

// A test with 19 draws has the level 0.05 exactly, if its replicates have the law of the data.
func TestFisherHoldsItsLevel(t *testing.T) {
	testkit.Long(t)
	const n, count = 500, 2000
	for _, c := range []struct {
		name    string
		process spectral.Process
		cycles  int
	}{
		{"AR(1) at 0.7", spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{0.7}}, 0},
		{"d = 0.3", spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0.3}}, 0},
		{"beside a strong cycle", spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{0.7}}, 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			simulator, err := spectral.NewSimulator(c.process, n)
			testkit.Must(t, err)
			rng, rejected := rand.New(rand.NewPCG(1, 2)), 0
			for i := range count {
				x := withSinusoid(simulator.Draw(nil, rng), 5*float64(c.cycles), 100+rng.Float64())
				peaks, _ := fisherPeaks(t, x, c.process.Model, &fdtest.Options{Draws: 19, Seed: uint64(i), Workers: 1})
				if peaks.Peaks[c.cycles].PValue <= 0.05 {
					rejected++
				}
			}
			testkit.Rate(t, c.name, rejected, count, 0.03, 0.065)
		})
	}
}

func BenchmarkFisher(b *testing.B) {
	testkit.Growth(b, func(x []float64) error {
		_, _, err := fdtest.Fisher(b.Context(), backgroundOf(b, x, spectral.ARFIMA{}, nil), &fdtest.Options{Draws: 19, Workers: 1})
		return err
	})
}
