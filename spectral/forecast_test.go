package spectral_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/modelcase"
	"github.com/fdinfer/fdinfer/spectral"
)

func fractional(d float64) spectral.Process {
	return spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{d}}
}

func TestDifferenceAgreesWithDiffseries(t *testing.T) {
	x := testkit.Series(t, "lake_huron.csv")
	floats.AddConst(-stat.Mean(x, nil), x)
	for _, c := range testkit.Golden[struct{ D float64 }, struct{ Values []float64 }](t, "longmemory.json", testkit.Prefix("diffseries")) {
		testkit.CloseAll(t, c.Name, must(spectral.Difference(x, c.Inputs.D)), c.Outputs.Values, c.Tol)
		testkit.CloseAll(t, "integral", must(spectral.Integrate(c.Outputs.Values, c.Inputs.D)), x, c.Tol)
	}
}

func TestDifferenceInSimpleCases(t *testing.T) {
	x := []float64{1, 2, 3, 4}
	for d, want := range map[float64][]float64{0.5: {1, 1.5, 1.875, 2.1875}, 0: x, 1: {1, 1, 1, 1}, -2: {1, 4, 10, 20}} {
		testkit.CloseAll(t, fmt.Sprint("d = ", d), must(spectral.Difference(x, d)), want, 0)
	}
	// The start of a long sum must not drown in the rounding error of its end.
	long := testkit.Normal(100_000, 1)
	testkit.CloseAll(t, "start", must(spectral.Integrate(long, 2.7))[:9], must(spectral.Integrate(long[:9], 2.7)), 1e-11)
	_, err := spectral.Difference(nil, 0.3)
	testkit.Is(t, "empty", err, spectral.ErrShort)
	_, err = spectral.Difference(x, math.NaN())
	testkit.Is(t, "NaN order", err, spectral.ErrOption)
	_, err = spectral.Difference([]float64{1, math.Inf(1)}, 0.3)
	testkit.Is(t, "infinity", err, spectral.ErrNonFinite)
}

func TestResidualsUndoTheFilter(t *testing.T) {
	e := testkit.Normal(200, 1)
	modelcase.ForEach(t, func(t *testing.T, p spectral.Process) {
		got := must(p.Residuals(must(p.Filter(e))))
		floats.Scale(1/math.Sqrt(must(p.PredictionVariance())), got)
		testkit.CloseAll(t, "residuals", got, e, 1e-8)
	})
}

func TestForecastAgreesWithRsPredict(t *testing.T) {
	type inputs struct {
		Phi, Theta []float64
		D, Sigma2  float64
		Mean       *float64
	}
	for _, c := range testkit.Golden[inputs, struct{ Estimate, StdErr []float64 }](t, "longmemory.json", testkit.Prefix("predict")) {
		in := c.Inputs
		p := spectral.Process{Model: spectral.ARFIMA{P: len(in.Phi), Q: len(in.Theta)}, Params: slices.Concat(in.Phi, []float64{in.D}, in.Theta), Sigma2: in.Sigma2}
		f := must(p.Forecast(t.Context(), testkit.Series(t, "lake_huron.csv"), 12, &spectral.ForecastOptions{Mean: in.Mean}))
		testkit.CloseAll(t, c.Name, f.Estimate, c.Outputs.Estimate, 1e-10)
		testkit.CloseAll(t, c.Name+" errors", f.StdErr, c.Outputs.StdErr, c.Tol)
	}
}

// The reference solves the bordered equations of universal kriging as they stand.
func TestForecastAgainstTheDenseEquations(t *testing.T) {
	const n, horizon = 80, 7
	x := testkit.Normal(n, 1)
	modelcase.ForEach(t, func(t *testing.T, p spectral.Process) {
		gamma := must(p.Autocovariances(n + horizon))
		for k, opts := range []*spectral.ForecastOptions{{Mean: new(float64)}, nil, {Line: true}} {
			column := func(s int) (c []float64) {
				for u := range n {
					c = append(c, gamma[max(s-u, u-s)])
				}
				return append(c, 1, float64(s))[:n+k]
			}
			system := mat.NewDense(n+k, n+k, nil)
			for s := range n {
				system.SetRow(s, column(s))
				system.SetCol(s, column(s))
			}
			f := must(p.Forecast(t.Context(), x, horizon, opts))
			for h := range horizon {
				var weights mat.VecDense
				right := mat.NewVecDense(n+k, column(n+h))
				testkit.Must(t, weights.SolveVec(system, right))
				testkit.Close(t, "estimate", f.Estimate[h], floats.Dot(weights.RawVector().Data[:n], x), 1e-9)
				testkit.Close(t, "error", f.StdErr[h], math.Sqrt(gamma[0]-mat.Dot(&weights, right)), 1e-9)
			}
		}
	})
}

func TestForecastOfNonstationarySeries(t *testing.T) {
	walk := must(fractional(1).Forecast(t.Context(), []float64{0, 3, 1, 4, 8}, 2, &spectral.ForecastOptions{Line: true}))
	testkit.CloseAll(t, "walk with drift", slices.Concat(walk.Estimate, walk.StdErr), []float64{10, 12, math.Sqrt(1 + 1.0/4), math.Sqrt(2 + 4.0/4)}, 1e-12)
	twice := must(fractional(2).Forecast(t.Context(), []float64{0, 3, 1, 4, 8}, 2, nil))
	testkit.CloseAll(t, "summed walk", slices.Concat(twice.Estimate, twice.StdErr), []float64{12, 16, 1, math.Sqrt(5)}, 1e-12)

	// With an estimated mean nothing jumps where differencing sets in.
	x := must(fractional(0.5).Simulate(300, nil))
	below, above := must(fractional(0.5-1e-6).Forecast(t.Context(), x, 20, nil)), must(fractional(0.5).Forecast(t.Context(), x, 20, nil))
	testkit.CloseAll(t, "limits at d = 1/2", slices.Concat(below.Lower, below.Upper), slices.Concat(above.Lower, above.Upper), 1e-4)

	// From a long past the errors are those of the Wold form.
	for _, p := range []spectral.Process{fractional(0.8), {Model: spectral.FEXP{Pole: 1}, Params: []float64{0.7}}} {
		f := must(p.Forecast(t.Context(), testkit.Normal(20_000, 1), 6, nil))
		testkit.Close(t, p.Model.String(), f.StdErr[5], floats.Norm(must(p.Weights(5)), 2), 1e-3)
	}
}

func TestForecastOfAnAutoregressionWithAWideSpectrum(t *testing.T) {
	p := spectral.Process{Model: spectral.ARMA{P: 4}, Params: []float64{2.7607, -3.8106, 2.6535, -0.9238}}
	x := must(p.Simulate(3000, nil))
	f := must(p.Forecast(t.Context(), x, 1, &spectral.ForecastOptions{Mean: new(float64)}))
	slices.Reverse(x)
	testkit.CloseAll(t, "estimate and error", append(f.Estimate, f.StdErr...), []float64{floats.Dot(p.Params, x[:4]), 1}, 1e-8)
}

func TestForecastOfBadInput(t *testing.T) {
	for n := range 51 {
		for _, d := range []float64{0.3, 1.6} {
			if _, err := fractional(d).Forecast(t.Context(), testkit.Normal(n, 1), 3, nil); err != nil && (n > 2 || !errors.Is(err, spectral.ErrShort)) {
				t.Errorf("n = %d, d = %v: %v", n, d, err)
			}
		}
	}
	x, nan := testkit.Normal(30, 1), math.NaN()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := fractional(0.3).Forecast(ended, x, 3, nil)
	testkit.Is(t, "cancelled", err, context.Canceled)
	for _, c := range []struct {
		horizon int
		opts    spectral.ForecastOptions
		kind    error
	}{
		{0, spectral.ForecastOptions{}, spectral.ErrOption},
		{math.MaxInt, spectral.ForecastOptions{}, spectral.ErrOption},
		{1, spectral.ForecastOptions{Level: 95}, spectral.ErrOption},
		{1, spectral.ForecastOptions{Mean: &x[0], Line: true}, spectral.ErrOption},
		{1, spectral.ForecastOptions{Mean: &nan}, spectral.ErrNonFinite},
	} {
		_, err := fractional(0.3).Forecast(t.Context(), x, c.horizon, &c.opts)
		testkit.Is(t, fmt.Sprint(c), err, c.kind)
	}
}

func BenchmarkDifference(b *testing.B) {
	testkit.Growth(b, func(x []float64) error {
		_, err := spectral.Difference(x, 0.3)
		return err
	})
}

// BenchmarkForecast reports all the memory allocated, for each value of the series.
func BenchmarkForecast(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			x := testkit.Normal(n, 1)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			for b.Loop() {
				must(fractional(0.3).Forecast(b.Context(), x, 12, nil))
			}
			runtime.ReadMemStats(&after)
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N*n), "B/value")
		})
	}
}
