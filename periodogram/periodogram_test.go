package periodogram_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/mjibson/go-dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
)

var tapers = map[string]periodogram.Taper{
	"none":     nil,
	"tukey":    periodogram.Tukey{Share: 0.3},
	"hann":     periodogram.Hann{},
	"dpss":     periodogram.DPSS{NW: 2},
	"blackman": periodogram.Window(window.Blackman),
}

func mustNew(t *testing.T, x []float64, opts *periodogram.Options) *periodogram.Periodogram {
	t.Helper()
	pg, err := periodogram.New(x, opts)
	testkit.Must(t, err)
	return pg
}

func TestOrdinatesFollowTheDefinition(t *testing.T) {
	for name, taper := range tapers {
		for _, n := range []int{7, 8, 64, 131} {
			x, h := testkit.Normal(n, 3), slices.Repeat([]float64{1}, n)
			if taper != nil {
				var err error
				h, err = taper.Weights(n)
				testkit.Must(t, err)
			}
			for trend, mean := range map[periodogram.Trend]float64{periodogram.RemoveMean: stat.Mean(x, nil), periodogram.KeepMean: 0} {
				pg := mustNew(t, x, &periodogram.Options{Taper: taper, Trend: trend})
				var want []float64
				for j := 1; j <= (n-1)/2; j++ {
					var sum complex128
					for i, v := range x {
						sum += cmplx.Rect(h[i]*(v-mean)/math.Sqrt(2*math.Pi*floats.Dot(h, h)), -2*math.Pi*float64(i*j)/float64(n))
					}
					want = append(want, real(sum*cmplx.Conj(sum)))
					testkit.Close(t, name+" DFT error", cmplx.Abs(pg.DFT[j]-sum), 0, 1e-12)
				}
				testkit.CloseAll(t, fmt.Sprint(name, n), pg.Ordinates, want, 1e-12)
			}
			if !slices.Equal(x, testkit.Normal(n, 3)) {
				t.Fatal("the input was modified")
			}
		}
	}
}

func TestCosineHasOneOrdinate(t *testing.T) {
	x := make([]float64, 64)
	for i := range x {
		x[i] = math.Cos(2 * math.Pi * 5 * float64(i) / 64)
	}
	pg := mustNew(t, x, &periodogram.Options{Interval: 0.25})
	want := make([]float64, 31)
	want[4] = 64 / (8 * math.Pi)
	testkit.CloseAll(t, "ordinates", pg.Ordinates, want, 1e-14)
	testkit.Close(t, "cycles", pg.Cycles()[4], 5.0/16, 1e-15)
	testkit.Close(t, "period", pg.Periods()[4], 16.0/5, 1e-15)
}

func TestAddedConstantChangesNothing(t *testing.T) {
	x, shifted := []float64{1, 0, 2, 0, 4, 0, 2, 0}, make([]float64, 8)
	floats.AddConst(1000, floats.AddTo(shifted, shifted, x))
	const unit = 1 / (16 * math.Pi)
	testkit.CloseAll(t, "ordinates", mustNew(t, x, nil).Ordinates, []float64{9 * unit, unit, 9 * unit}, 1e-14)
	for name, taper := range tapers {
		opts := &periodogram.Options{Taper: taper}
		testkit.CloseAll(t, name, mustNew(t, shifted, opts).Ordinates, mustNew(t, x, opts).Ordinates, 1e-14)
	}
}

func TestDetrendingIsLeastSquares(t *testing.T) {
	x, times := testkit.Normal(50, 1), floats.Span(make([]float64, 50), 0, 49)
	floats.AddScaled(x, 3, times)
	intercept, slope := stat.LinearRegression(times, x, nil, false)
	pg := mustNew(t, x, &periodogram.Options{Trend: periodogram.RemoveLine})
	testkit.CloseAll(t, "mean and slope", []float64{pg.Mean, pg.Slope}, []float64{intercept + 24.5*slope, slope}, 1e-13)
	floats.AddScaled(x, -slope, times)
	testkit.CloseAll(t, "ordinates", pg.Ordinates, mustNew(t, x, nil).Ordinates, 1e-12)
}

func TestExtremeScalesKeepTheirOrdinates(t *testing.T) {
	x := testkit.Normal(40, 1)
	want := mustNew(t, x, nil).Ordinates
	for _, factor := range []float64{1e200, 1e-200, 4e307, 1e-305} {
		pg := mustNew(t, floats.ScaleTo(make([]float64, 40), factor, x), nil)
		ratio := pg.Scale / factor
		testkit.CloseAll(t, fmt.Sprint(factor), floats.ScaleTo(make([]float64, 19), ratio*ratio, pg.Ordinates), want, 1e-12)
	}
}

func TestBadInput(t *testing.T) {
	noise := testkit.Normal(10, 1)
	taper := func(t periodogram.Taper) *periodogram.Options { return &periodogram.Options{Taper: t} }
	weights := func(h ...float64) *periodogram.Options {
		return taper(periodogram.Window(func(int) []float64 { return h }))
	}
	for _, c := range []struct {
		x    []float64
		opts *periodogram.Options
		kind error
		says string
	}{
		{nil, nil, periodogram.ErrShort, "at least 3"},
		{[]float64{1, 2}, taper(periodogram.Hann{}), periodogram.ErrShort, "at least 3"},
		{[]float64{1, 2, math.NaN(), math.Inf(1)}, nil, periodogram.ErrNonFinite, "index 2"},
		{[]float64{1, math.Inf(-1), 3}, nil, periodogram.ErrNonFinite, "-Inf"},
		{[]float64{0.1, 0.1, 0.1}, nil, periodogram.ErrConstant, "constant"},
		{floats.Span(make([]float64, 999), 0.1, 77.7), &periodogram.Options{Trend: periodogram.RemoveLine}, periodogram.ErrConstant, "straight line"},
		{noise, &periodogram.Options{Trend: 9}, periodogram.ErrOption, "trend"},
		{noise, &periodogram.Options{Interval: -1}, periodogram.ErrOption, "interval"},
		{noise, taper(periodogram.Tukey{Share: math.NaN()}), periodogram.ErrOption, "from 0 to 1"},
		{noise, taper(periodogram.DPSS{}), periodogram.ErrOption, "above 0"},
		{noise, taper(periodogram.DPSS{NW: 5}), periodogram.ErrOption, "at least 11"},
		{noise, taper(periodogram.Window(nil)), periodogram.ErrOption, "nil"},
		{noise, weights(1, 2), periodogram.ErrOption, "must have 10"},
		{noise[:3], weights(0, 0, 0), periodogram.ErrOption, "all zero"},
		{noise[:3], weights(1, math.NaN(), 1), periodogram.ErrOption, "index 1"},
	} {
		_, err := periodogram.New(c.x, c.opts)
		testkit.Is(t, c.says, err, c.kind)
		if !strings.Contains(fmt.Sprint(err), c.says) {
			t.Errorf("error %q does not say %q", err, c.says)
		}
	}
}

func TestPlanReusesItsDestination(t *testing.T) {
	opts := &periodogram.Options{Taper: periodogram.Hann{}}
	plan, err := periodogram.NewPlan(131, opts)
	testkit.Must(t, err)
	dst, err := plan.Periodogram(nil, testkit.Normal(131, 1))
	testkit.Must(t, err)
	x := testkit.Normal(131, 2)
	if n := testing.AllocsPerRun(5, func() { _, err = plan.Periodogram(dst, x) }); n != 0 || err != nil {
		t.Errorf("reuse made %v allocations, with error %v", n, err)
	}
	_, err = plan.Periodogram(dst, x[1:])
	testkit.Is(t, "wrong length", err, periodogram.ErrOption)
	testkit.CloseAll(t, "ordinates", dst.Ordinates, mustNew(t, x, opts).Ordinates, 0)
}

func TestManyLengthsLeaveNothingBehind(t *testing.T) {
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	x := testkit.Normal(2003, 1)
	before := heap()
	for n := 3; n < len(x); n++ {
		mustNew(t, x[:n], nil)
	}
	if grown := heap() - before; grown > 1<<20 {
		t.Errorf("the heap grew by %d bytes", grown)
	}
}

func BenchmarkNew(b *testing.B) {
	for _, n := range []int{100_000, 100_003} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			x := testkit.Normal(n, 1)
			for b.Loop() {
				_, err := periodogram.New(x, nil)
				testkit.Must(b, err)
			}
		})
	}
}
