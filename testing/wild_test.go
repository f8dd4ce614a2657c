package testing_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

var prewhiten = &whittle.Options{Prewhiten: true}

// design is a process with its noise. The series is that of the process, summed some times.
type design struct {
	name   string
	model  spectral.Model
	params []float64
	sums   int
	noise  noise.Source
	n      int
}

// each fits the model to count series, with prewhitening.
func (d design) each(t testing.TB, count int, visit func(i int, fit *whittle.Result)) {
	weights, err := spectral.Process{Model: d.model, Params: d.params}.Weights(1000)
	testkit.Must(t, err)
	draw, rng := noise.Driven(d.noise, weights, d.sums), rand.New(rand.NewPCG(13, uint64(d.n)))
	for i := range count {
		visit(i, fitSeries(t, draw(d.n, rng), nil, d.model, prewhiten))
	}
}

// rejections counts the series, of 2,000, on which a 5% test rejects. A bootstrap has 19 replicates.
func (d design) rejections(t *testing.T, m fdtest.Method, null fdtest.Null) (rejected int) {
	d.each(t, 2000, func(i int, fit *whittle.Result) {
		r, err := m.Test(t.Context(), fit, null, &fdtest.Options{Draws: 19, Seed: uint64(i), Workers: 1})
		testkit.Must(t, err)
		if r.PValue <= 0.05 {
			rejected++
		}
	})
	return rejected
}

var steep = []float64{1.88, -0.882}

func TestWildLRHoldsItsLevel(t *testing.T) {
	fractional, ar1, ar2 := spectral.ARFIMA{}, spectral.ARMA{P: 1}, spectral.ARMA{P: 2}
	for i, test := range []struct {
		design
		null fdtest.Null
	}{
		{design{"ARCH", fractional, []float64{0.3}, 0, noise.ARCH(0.5), 100}, fdtest.Null{"d": 0.3}},
		{design{"GARCH", ar1, []float64{0.6}, 0, noise.GARCH(0.2, 0.75), 200}, fdtest.Null{"phi1": 0.6}},
		{design{"a break", spectral.ARFIMA{P: 1}, []float64{0.3, 0.2}, 0, noise.Break(30, 3), 120}, fdtest.Null{"phi1": 0.3, "d": 0.2}},
		{design{"MA(1)", spectral.ARMA{Q: 1}, []float64{-0.9}, 0, noise.Normal, 100}, fdtest.Null{"theta1": -0.9}},
		{design{"d = 1.4", fractional, []float64{0.4}, 1, noise.ARCH(0.5), 100}, fdtest.Null{"d": 1.4}},
		{design{"steep", ar2, steep, 0, noise.Normal, 100}, fdtest.Null{"phi1": steep[0], "phi2": steep[1]}},
		{design{"long ARCH", fractional, []float64{0.3}, 0, noise.ARCH(0.5), 600}, fdtest.Null{"d": 0.3}},
	} {
		t.Run(test.name, func(t *testing.T) {
			if i > 0 {
				testkit.Long(t)
			}
			testkit.Rate(t, "size", test.rejections(t, fdtest.WildLR, test.null), 2000, 0.035, 0.065)
		})
	}
}

func TestBootstrapLRHoldsItsLevelOnALongSteepSeries(t *testing.T) {
	testkit.Long(t)
	d, null := design{"steep", spectral.ARMA{P: 2}, steep, 0, noise.Normal, 1200}, fdtest.Null{"phi1": steep[0], "phi2": steep[1]}
	testkit.Rate(t, "prewhitened", d.rejections(t, fdtest.BootstrapLR, null), 2000, 0.035, 0.065)
}

// Without prewhitening, only replicates that are series share the leakage of the data.
func TestBootstrapLRDrawsSeriesAtEveryLength(t *testing.T) {
	var rejected int
	const count = 60
	design{"steep", spectral.ARMA{P: 2}, steep, 0, noise.Normal, 1200}.each(t, count, func(i int, fit *whittle.Result) {
		plain := fitSeries(t, fit.Periodogram.Series, nil, fit.Model, nil)
		r, err := fdtest.BootstrapLR.Test(t.Context(), plain, fdtest.Null{"phi1": steep[0], "phi2": steep[1]}, &fdtest.Options{Draws: 19, Seed: uint64(i)})
		testkit.Must(t, err)
		if r.Source != "gaussian-series" {
			t.Fatalf("the source is %q", r.Source)
		}
		if r.PValue <= 0.05 {
			rejected++
		}
	})
	testkit.Rate(t, "size", rejected, count, 0, 0.065)
}

// The data's filter would make the replicates of such a null leak, and their ratios as large as the data's.
func TestBootstrapsRejectANullFarFromAPrewhitenedFit(t *testing.T) {
	null := fdtest.Null{"phi1": steep[0] - 0.2, "phi2": steep[1]}
	design{"steep", spectral.ARMA{P: 2}, steep, 0, noise.Normal, 100}.each(t, 30, func(i int, fit *whittle.Result) {
		if mustTest(t, fdtest.LR, fit, null, nil).PValue > 1e-10 {
			return
		}
		for _, m := range []fdtest.Method{fdtest.WildLR, fdtest.BootstrapLR} {
			if r := mustTest(t, m, fit, null, &fdtest.Options{Draws: 39, Workers: 1}); r.PValue > 0.05 {
				t.Errorf("series %d: %v", i, r)
			}
		}
	})
}

func TestWildLRHasThePowerOfTheGaussianBootstrap(t *testing.T) {
	testkit.Long(t)
	d := design{"d = 0.2", spectral.ARFIMA{}, []float64{0.2}, 0, noise.Normal, 100}
	wild, gaussian := d.rejections(t, fdtest.WildLR, fdtest.Null{"d": 0}), d.rejections(t, fdtest.BootstrapLR, fdtest.Null{"d": 0})
	if t.Logf("wild-lr rejects %d of 2000, and bootstrap-lr %d", wild, gaussian); 10*wild < 9*gaussian {
		t.Error("wild-lr has under 0.9 of the power")
	}
}

func TestWildLRCoversUnderARCH(t *testing.T) {
	testkit.Long(t)
	var covered int
	design{"ARCH", spectral.ARFIMA{}, []float64{0.3}, 0, noise.ARCH(0.5), 100}.each(t, 2000, func(i int, fit *whittle.Result) {
		in, err := fdtest.WildLR.Interval(t.Context(), fit, "d", &fdtest.Options{Draws: 39, Seed: uint64(i), Workers: 1})
		testkit.Must(t, err)
		if in.Lower <= 0.3 && 0.3 <= in.Upper {
			covered++
		}
	})
	testkit.Rate(t, "coverage", covered, 2000, 0.93, 0.97)
}

func TestPrewhitenedFitsOfIntegratedSeries(t *testing.T) {
	testkit.Long(t)
	for _, test := range []struct {
		design
		d, bias float64
	}{
		{design{"d = 1.4", spectral.ARFIMA{}, []float64{0.4}, 1, noise.Normal, 200}, 1.4, 0.05},
		{design{"d = 2", spectral.ARFIMA{}, []float64{0}, 2, noise.Normal, 200}, 2, 0.05},
		{design{"ARIMA(1,1,0)", spectral.ARFIMA{P: 1}, []float64{0.6, 0}, 1, noise.Normal, 200}, 1, 0.08},
	} {
		var mean float64
		test.each(t, 2000, func(_ int, fit *whittle.Result) { mean += fit.Estimate[len(test.params)-1] / 2000 })
		t.Logf("%s: the bias is %.3f", test.name, mean-test.d)
		testkit.Close(t, test.name, mean-test.d, 0, test.bias)
		testkit.Rate(t, test.name+", size of lr", test.rejections(t, fdtest.LR, fdtest.Null{"d": test.d}), 2000, 0, 0.08)
	}
}

func TestWildLRDependsOnNeitherUnitsNorWorkers(t *testing.T) {
	for _, n := range []int{80, 600} {
		design{"d = 1.2", spectral.ARFIMA{}, []float64{0.2}, 1, noise.ARCH(0.5), n}.each(t, 1, func(_ int, fit *whittle.Result) {
			pValue := func(scale, shift float64, workers int) float64 {
				x := make([]float64, n)
				for i, v := range fit.Periodogram.Series {
					x[i] = scale * (v + shift)
				}
				opts := &fdtest.Options{Draws: 99, Workers: workers}
				r, err := fdtest.WildLR.Test(t.Context(), fitSeries(t, x, nil, fit.Model, prewhiten), fdtest.Null{"d": 1.2}, opts)
				testkit.Must(t, err)
				return r.PValue
			}
			want := pValue(1, 0, 1)
			testkit.CloseAll(t, "p-values", []float64{pValue(1, 0, 2), pValue(1e200, 0, 1), pValue(1e-200, 1e4, 1)}, []float64{want, want, want}, 0)
		})
	}
}

// BenchmarkWildLRGrowth reports the time of one replicate, and the memory of one worker, for each
// value of the series. From 10,000 values to 100,000, n log n grows 1.25 times as fast as n.
func BenchmarkWildLRGrowth(b *testing.B) {
	const draws = 199
	for _, sums := range []int{0, 1} {
		for _, n := range []int{10_000, 100_000} {
			design{"", spectral.ARFIMA{}, []float64{0.3}, sums, noise.ARCH(0.5), n}.each(b, 1, func(_ int, fit *whittle.Result) {
				null := fdtest.Null{"d": 0.3 + float64(sums)}
				b.Run(fmt.Sprintf("d=%v/n=%d", null["d"], n), func(b *testing.B) {
					var held uint64
					opts := &fdtest.Options{Draws: draws, Workers: 1, Progress: func(done, total int) {
						if done == total {
							held = liveHeap()
						}
					}}
					before := liveHeap()
					for b.Loop() {
						_, err := fdtest.WildLR.Test(b.Context(), fit, null, opts)
						testkit.Must(b, err)
					}
					b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*draws*n), "ns/value")
					b.ReportMetric(float64(held-before)/float64(n), "held-B/value")
				})
			})
		}
	}
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}
