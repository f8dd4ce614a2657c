package testing_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

type seriesAInputs struct {
	Data, Model string
	Rows        int `json:"first_rows"`
}

var exactTails = &spbb.Options{Inversion: quadform.Exact}

// pivotEnds returns a pivot and the ends of its interval.
func pivotEnds(tb testing.TB, e *spbb.Estimator, x []float64, how *spbb.Options, opts *fdtest.Options) (*spbb.Pivot, []float64) {
	tb.Helper()
	pivot, err := e.Pivot(x, how)
	testkit.Must(tb, err)
	in, err := fdtest.PivotInterval(tb.Context(), pivot, "theta", opts)
	testkit.Must(tb, err)
	return pivot, []float64{in.Lower, in.Upper}
}

func TestSPBBGoldenMovingAverage(t *testing.T) {
	type outputs map[string]struct {
		Estimate  float64
		LR, Exact []float64
	}
	for _, c := range testkit.Golden[seriesAInputs, outputs](t, "spbb.json", func(name string) bool { return strings.HasPrefix(name, "series_a_ma1") }) {
		levels := testkit.Series(t, c.Inputs.Data)[:c.Inputs.Rows]
		x := floats.SubTo(make([]float64, len(levels)-1), levels[1:], levels[:len(levels)-1])
		for key, method := range map[string]spbb.MA1Method{"mom": spbb.ClippedMoments, "acf": spbb.Moments, "ml": spbb.MaximumLikelihood} {
			e, err := spbb.MA1(len(x), method, periodogram.KeepMean)
			testkit.Must(t, err)
			what, want := c.Name+" "+key, c.Outputs[key]
			pivot, ends := pivotEnds(t, e, x, nil, nil)
			testkit.Close(t, what+" statistic", pivot.Statistic, want.Estimate, c.Tol)
			testkit.CloseAll(t, what, ends, want.LR, c.Tol)
			_, ends = pivotEnds(t, e, x, exactTails, nil)
			testkit.CloseAll(t, what+" exact", ends, want.Exact, c.Tol)
		}
	}
}

func TestSPBBGoldenWhittle(t *testing.T) {
	type outputs struct {
		Statistic float64
		LR, Exact []float64
		Mean      []float64 `json:"indep_mean"`
		Spectrum  []float64 `json:"indep_spectrum"`
	}
	keep := func(name string) bool { return strings.HasPrefix(name, "series_a_") && !strings.Contains(name, "ma1") }
	for _, c := range testkit.Golden[seriesAInputs, outputs](t, "spbb.json", keep) {
		x, want := testkit.Series(t, c.Inputs.Data)[:c.Inputs.Rows], c.Outputs
		fit := fitSeries(t, x, nil, map[string]spectral.Model{"fd": spectral.ARFIMA{}, "ar1": spectral.ARMA{P: 1}}[c.Inputs.Model], nil)
		in := mustInterval(t, fdtest.SPBB, fit, fit.Names[0], nil)
		testkit.CloseAll(t, c.Name, []float64{in.Lower, in.Upper}, want.LR, c.Tol)
		testkit.Close(t, c.Name+" estimate", in.Estimate, fit.Estimate[0], 1e-6)
		r := mustTest(t, fdtest.SPBB, fit, fdtest.Null{fit.Names[0]: in.Upper}, nil)
		testkit.CloseAll(t, c.Name+" statistic and p-value at an end", []float64{r.Statistic, r.PValue}, []float64{want.Statistic, 0.05}, c.Tol)
		for _, route := range []struct {
			route spbb.Route
			how   *spbb.Options
			want  []float64
		}{{spbb.TrueCovariance, exactTails, want.Exact}, {spbb.MeanOrdinates, nil, want.Mean}, {spbb.SpectralOrdinates, nil, want.Spectrum}} {
			e, err := spbb.Whittle(len(x), fit.Model, &spbb.WhittleOptions{Route: route.route})
			testkit.Must(t, err)
			_, ends := pivotEnds(t, e, x, route.how, nil)
			testkit.CloseAll(t, fmt.Sprint(c.Name, " by route ", route.route), ends, route.want, c.Tol)
		}
	}
}

// TestSPBBHoldsItsLevel simulates series with a large mean, and a slope where a
// line is removed.
func TestSPBBHoldsItsLevel(t *testing.T) {
	type setting struct {
		model spectral.Model
		theta float64
		n     int
		trend periodogram.Trend
	}
	check := func(t *testing.T, settings ...setting) {
		const series = 4000
		for i, s := range settings {
			simulator, err := spectral.NewSimulator(spectral.Process{Model: s.model, Params: []float64{s.theta}}, s.n)
			testkit.Must(t, err)
			src, covered := rand.NewPCG(uint64(i), 5), 0
			for range series {
				x := simulator.Draw(nil, src)
				for time := range x {
					x[time] += 100 + float64(int(s.trend)*time)
				}
				fit := fitSeries(t, x, &periodogram.Options{Trend: s.trend}, s.model, nil)
				if mustTest(t, fdtest.SPBB, fit, fdtest.Null{fit.Names[0]: s.theta}, nil).PValue > 0.05 {
					covered++
				}
			}
			testkit.Rate(t, fmt.Sprintf("coverage at %+v", s), covered, series, 0.945, 0.955)
		}
	}
	ma, ar, fd := spectral.ARMA{Q: 1}, spectral.ARMA{P: 1}, spectral.ARFIMA{}
	check(t, setting{ma, -0.8, 20, 0}, setting{ma, 0.8, 30, 0}, setting{fd, 0.45, 21, periodogram.RemoveLine})
	t.Run("long", func(t *testing.T) {
		testkit.Long(t)
		var settings []setting
		for _, n := range []int{10, 25, 50, 100} {
			for _, theta := range []float64{-1, -0.8, 0, 0.4, 0.8} {
				settings = append(settings, setting{ma, theta, n, 0})
			}
		}
		check(t, append(settings, setting{ma, -0.5, 40, periodogram.RemoveLine}, setting{ar, 0.9, 30, periodogram.RemoveLine}, setting{fd, 0.45, 500, 0})...)
	})
}

func TestSPBBIgnoresLevelAndScale(t *testing.T) {
	for _, model := range []spectral.Model{spectral.ARFIMA{}, spectral.ARMA{P: 1}, spectral.ARMA{Q: 1}} {
		for _, n := range []int{20, 60, 300} {
			fit := fitSimulated(t, model, []float64{0.3}, n, 1)
			want := mustInterval(t, fdtest.SPBB, fit, fit.Names[0], nil)
			for _, scale := range []float64{1e-200, -1, 1e200} {
				x := floats.ScaleTo(make([]float64, n), scale, fit.Periodogram.Series)
				floats.AddConst(1000*scale, x)
				got := mustInterval(t, fdtest.SPBB, fitSeries(t, x, &periodogram.Options{Trend: periodogram.KeepMean}, model, nil), fit.Names[0], nil)
				testkit.CloseAll(t, fmt.Sprint(model, n, scale), []float64{got.Lower, got.Upper}, []float64{want.Lower, want.Upper}, 1e-8)
			}
		}
	}
}

func TestSPBBReachesUnitRoots(t *testing.T) {
	noise := testkit.Normal(81, 3)
	walk := floats.CumSum(make([]float64, 81), noise)
	differences := floats.SubTo(make([]float64, 80), noise[1:], noise[:80])
	for _, c := range []struct {
		model        spectral.Model
		value        float64
		alternative  fdtest.Alternative
		unit, steady []float64
	}{
		{spectral.ARMA{P: 1}, 1, fdtest.Less, walk, noise},
		{spectral.ARFIMA{}, 1, fdtest.Less, walk, noise},
		{spectral.ARMA{Q: 1}, -1, fdtest.Greater, differences, noise},
	} {
		pValue := func(x []float64) float64 {
			fit := fitSeries(t, x, nil, c.model, nil)
			return mustTest(t, fdtest.SPBB, fit, fdtest.Null{fit.Names[0]: c.value}, &fdtest.Options{Alternative: c.alternative}).PValue
		}
		if unit, steady := pValue(c.unit), pValue(c.steady); unit < 0.05 || steady > 1e-4 {
			t.Errorf("%v: p = %.3g with a unit root and %.3g without", c.model, unit, steady)
		}
	}
}

func TestSPBBSaysWhenTheIntervalIsEmpty(t *testing.T) {
	// A slow wave has a lag-1 autocorrelation far above an MA(1)'s most, 1/2.
	x := testkit.Normal(24, 1)
	for time := range x {
		x[time] += 30 * math.Sin(float64(time)/4)
	}
	in := mustInterval(t, fdtest.SPBB, fitSeries(t, x, nil, spectral.ARMA{Q: 1}, nil), "theta1", nil)
	text, err := json.Marshal(in)
	testkit.Must(t, err)
	if !in.Empty || in.Lower != 1 || in.Upper != 1 || !strings.Contains(in.String(), "empty") || !strings.Contains(string(text), `"empty":true`) {
		t.Errorf("got %s, want an empty interval at 1", text)
	}
}

func TestSPBBIntervalNeedNotHoldABiasedEstimate(t *testing.T) {
	fit := fitSimulated(t, spectral.ARMA{P: 1}, []float64{0.6}, 20, 2)
	in := mustInterval(t, fdtest.SPBB, fit, "phi1", &fdtest.Options{Level: 0.02})
	if in.Empty || in.Lower < in.Estimate {
		t.Errorf("got %v, want an interval above the estimate", in)
	}
	for _, end := range []float64{in.Lower, in.Upper} {
		testkit.Close(t, "p-value at an end", mustTest(t, fdtest.SPBB, fit, fdtest.Null{"phi1": end}, nil).PValue, 0.98, 1e-8)
	}
}

// The estimate of a variance from n squares is an exact pivot with a χ² law.
func TestPivotIntervalOfAVariance(t *testing.T) {
	const n = 8
	identity := mat.NewDiagDense(n, floats.Span(make([]float64, n), 1, 1))
	e, err := spbb.New(spbb.Equation{
		Psi: func(t float64) quadform.Quadratic { return quadform.Quadratic{A: identity, C: -n * t} },
		Data: func(variance float64) (quadform.Data, error) {
			return quadform.Normal{Cov: mat.NewDiagDense(n, floats.Span(make([]float64, n), variance, variance))}, nil
		},
		Range: spectral.Range{Lower: 1e-3, Upper: 100},
	})
	testkit.Must(t, err)
	y := testkit.Normal(n, 1)
	end := func(p float64) float64 { return floats.Dot(y, y) / distuv.ChiSquared{K: n}.Quantile(p) }
	for alternative, want := range map[fdtest.Alternative][]float64{
		fdtest.TwoSided: {end(0.975), end(0.025)}, fdtest.Greater: {end(0.95), 100}, fdtest.Less: {1e-3, end(0.05)},
	} {
		opts := &fdtest.Options{Alternative: alternative}
		pivot, ends := pivotEnds(t, e, y, exactTails, opts)
		testkit.CloseAll(t, alternative.String(), ends, want, 1e-8)
		r, err := fdtest.PivotTest(t.Context(), pivot, fdtest.Null{"variance": end(0.9)}, opts)
		testkit.Must(t, err)
		testkit.Close(t, "p-value", r.PValue, [...]float64{fdtest.TwoSided: 0.2, fdtest.Greater: 0.1, fdtest.Less: 0.9}[alternative], 1e-9)
	}
}

func TestSPBBErrors(t *testing.T) {
	x := testkit.Normal(50, 1)
	test := func(ctx context.Context, fit *whittle.Result, null fdtest.Null) error {
		_, err := fdtest.SPBB.Test(ctx, fit, null, nil)
		return err
	}
	plain := fitSeries(t, x, nil, spectral.ARFIMA{}, nil)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, noPivot := fdtest.PivotInterval(t.Context(), nil, "theta", nil)
	_, noNull := fdtest.PivotTest(t.Context(), nil, nil, nil)
	testkit.Is(t, "another model", test(t.Context(), fitSeries(t, x, nil, spectral.ARFIMA{P: 1}, nil), fdtest.Null{"d": 0}), fdtest.ErrModel)
	testkit.Is(t, "a taper", test(t.Context(), fitSeries(t, x, &periodogram.Options{Taper: periodogram.Tukey{Share: 0.2}}, spectral.ARFIMA{}, nil), fdtest.Null{"d": 0}), fdtest.ErrModel)
	testkit.Is(t, "d above 1", test(t.Context(), plain, fdtest.Null{"d": 1.2}), fdtest.ErrRegion)
	testkit.Is(t, "NaN", test(t.Context(), plain, fdtest.Null{"d": math.NaN()}), fdtest.ErrNonFinite)
	testkit.Is(t, "cancelled", test(cancelled, plain, fdtest.Null{"d": 0}), context.Canceled)
	testkit.Is(t, "no pivot", noPivot, fdtest.ErrOption)
	testkit.Is(t, "no null", noNull, fdtest.ErrParameter)
}

// BenchmarkSPBBInterval shows by its bytes per value that memory is O(n).
func BenchmarkSPBBInterval(b *testing.B) {
	for _, n := range []int{100, 200, 1000, 10_000, 100_000} {
		fit := fitSimulated(b, spectral.ARFIMA{}, []float64{0.3}, n, 1)
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				mustInterval(b, fdtest.SPBB, fit, "d", nil)
			}
		})
	}
}
