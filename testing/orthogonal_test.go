package testing_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

var portmanteaus = []fdtest.Portmanteau{
	fdtest.OrthogonalPortmanteau, fdtest.LjungBox, fdtest.BoxPierce, fdtest.RobustPortmanteau, fdtest.BlockBootstrap, fdtest.HotellingPortmanteau,
}

func transformed(tb testing.TB, x []float64) *periodogram.Periodogram {
	tb.Helper()
	pg, err := periodogram.New(x, nil)
	testkit.Must(tb, err)
	return pg
}

func archAR(n int, seed uint64) []float64 {
	return noise.AR(noise.ARCH(0.5), 0.5)(n, rand.New(rand.NewPCG(seed, 1)))
}

// succeed returns a function that passes on a result, or stops the test at an error.
func succeed(tb testing.TB) func(*fdtest.Result, error) *fdtest.Result {
	return func(r *fdtest.Result, err error) *fdtest.Result {
		tb.Helper()
		testkit.Must(tb, err)
		return r
	}
}

func warned(warnings []string, text string) bool {
	return strings.Contains(strings.Join(warnings, "\n"), text)
}

// The cases of orthogonal.json that end in a decision. Package orthogonal checks
// the statistics behind them, and the other kinds.
func TestOrthogonalGolden(t *testing.T) {
	type input struct {
		Series, Type  string
		L, M, FitDF   int
		Mu, D, Sigma2 float64
		Phi, Theta    []float64
		Whiten        bool
	}
	type output struct {
		Statistic, T, F, P float64
		Upper              float64 `json:"p_upper_tail"`
		Rank               float64 `json:"p_rank"`
		Smooth             float64 `json:"p_F"`
		CI                 []float64
	}
	for kind, run := range map[string]func(*testing.T, *periodogram.Periodogram, input, output) (*fdtest.Result, error){
		"mean": func(t *testing.T, pg *periodogram.Periodogram, in input, want output) (*fdtest.Result, error) {
			opts := &fdtest.Options{Orthogonal: orthogonal.Options{Shifts: in.M}}
			interval, err := fdtest.MeanInterval(t.Context(), pg, opts)
			testkit.Must(t, err)
			testkit.Relative(t, "interval", []float64{interval.Lower, interval.Upper}, want.CI, 1e-9)
			return fdtest.Mean(t.Context(), pg, in.Mu, opts)
		},
		"portmanteau": func(t *testing.T, pg *periodogram.Periodogram, in input, _ output) (*fdtest.Result, error) {
			return fdtest.OrthogonalPortmanteau.Test(t.Context(), pg, &fdtest.PortmanteauOptions{Lags: in.L, Shifts: in.M})
		},
		"hotelling": func(t *testing.T, pg *periodogram.Periodogram, in input, _ output) (*fdtest.Result, error) {
			return fdtest.HotellingPortmanteau.Test(t.Context(), pg, &fdtest.PortmanteauOptions{Lags: in.L, Shifts: in.M})
		},
		"box": func(t *testing.T, pg *periodogram.Periodogram, in input, _ output) (*fdtest.Result, error) {
			test := map[string]fdtest.Portmanteau{"Box-Pierce": fdtest.BoxPierce, "Ljung-Box": fdtest.LjungBox}[in.Type]
			return test.Test(t.Context(), pg, &fdtest.PortmanteauOptions{Lags: in.L, Fitted: in.FitDF})
		},
		"robust_portmanteau": func(t *testing.T, pg *periodogram.Periodogram, in input, _ output) (*fdtest.Result, error) {
			return fdtest.RobustPortmanteau.Test(t.Context(), pg, &fdtest.PortmanteauOptions{Lags: in.L})
		},
		"score_test": func(_ *testing.T, pg *periodogram.Periodogram, in input, _ output) (*fdtest.Result, error) {
			p := spectral.Process{Model: spectral.ARMA{P: len(in.Phi), Q: len(in.Theta)}, Params: slices.Concat(in.Phi, in.Theta), Sigma2: in.Sigma2}
			if in.D != 0 {
				p.Model, p.Params = spectral.ARFIMA{}, []float64{in.D}
			}
			return fdtest.WhittleScore(t.Context(), pg, p, &fdtest.Options{Orthogonal: orthogonal.Options{Shifts: in.M, Unwhitened: !in.Whiten}})
		},
	} {
		testkit.EachKind(t, kind, func(t *testing.T, in input, want output, tol float64) {
			r := succeed(t)(run(t, transformed(t, testkit.NamedSeries(t, in.Series)), in, want))
			// A case has just one of the terms of each sum.
			testkit.Relative(t, "statistic", []float64{r.Statistic}, []float64{want.Statistic + want.T + want.F}, tol)
			testkit.Relative(t, "p-value", []float64{r.PValue}, []float64{want.P + want.Upper + want.Rank}, tol)
			testkit.Relative(t, "smooth p-value", []float64{r.SmoothPValue}, []float64{want.Smooth}, tol)
		})
	}
}

func TestOrthogonalMethodIsTheSandwichOnT(t *testing.T) {
	fit := fitSeries(t, archAR(301, 1), nil, spectral.ARFIMA{P: 2}, &whittle.Options{Fixed: map[string]float64{"phi1": 0.5}})
	opts := &fdtest.Options{Level: 0.9, Orthogonal: orthogonal.Options{Shifts: 7}}
	s, err := orthogonal.Sandwich(fit, &opts.Orthogonal)
	testkit.Must(t, err)
	d, reach := fit.Estimate[2], distuv.StudentsT{Sigma: 1, Nu: 14}.Quantile(0.95)*s.StdErr(1)
	in := mustInterval(t, fdtest.Orthogonal, fit, "d", opts)
	testkit.CloseAll(t, "interval", []float64{in.Lower, in.Upper}, []float64{d - reach, d + reach}, 1e-8)

	null := fdtest.Null{"phi2": 0.1, "d": 0}
	got, want := mustTest(t, fdtest.Orthogonal, fit, null, opts), succeed(t)(fdtest.Hotelling(t.Context(), s, null))
	testkit.CloseAll(t, "joint test", []float64{got.PValue, float64(got.DF), float64(got.DenominatorDF)}, []float64{want.PValue, 2, 13}, 1e-12)

	// To first order the score test is the same test.
	null = fdtest.Null{"d": d + 0.01*reach}
	testkit.Close(t, "ratio of the score's t to the sandwich's", mustTest(t, fdtest.OrthogonalScore, fit, null, opts).Statistic/mustTest(t, fdtest.Orthogonal, fit, null, opts).Statistic, 1, 0.1)
}

func TestWeightedIntervalsInvertTheirTests(t *testing.T) {
	pg := transformed(t, archAR(200, 2))
	for _, weight := range []orthogonal.Weight{orthogonal.Autocovariance{Lag: 1}, orthogonal.Density{Freq: 1}, orthogonal.Toeplitz{1, 1}} {
		for _, alternative := range []fdtest.Alternative{fdtest.TwoSided, fdtest.Greater, fdtest.Less} {
			opts := &fdtest.Options{Level: 0.9, Alternative: alternative}
			in, err := fdtest.WeightedInterval(t.Context(), pg, weight, opts)
			testkit.Must(t, err)
			if !(in.Lower < in.Estimate && in.Estimate < in.Upper) || in.LowerOpen != (alternative == fdtest.Less) || in.UpperOpen != (alternative == fdtest.Greater) {
				t.Errorf("against %v, got\n%v", alternative, in)
			}
			for end, open := range map[float64]bool{in.Lower: in.LowerOpen, in.Upper: in.UpperOpen} {
				if !open {
					r := succeed(t)(fdtest.Weighted(t.Context(), pg, weight, end, opts))
					testkit.CloseAll(t, in.Parameter, []float64{r.PValue, r.Estimate[in.Parameter], r.Null[in.Parameter]}, []float64{0.1, in.Estimate, end}, 1e-9)
				}
			}
		}
	}
}

func TestBoxPierceWithManyLags(t *testing.T) {
	const n, lags = 2500, 1100
	x := archAR(n, 3)
	floats.AddConst(-stat.Mean(x, nil), x)
	var want float64
	for j := 1; j <= lags; j++ {
		want += n * math.Pow(floats.Dot(x[j:], x[:n-j])/floats.Dot(x, x), 2)
	}
	r := succeed(t)(fdtest.BoxPierce.Test(t.Context(), transformed(t, x), &fdtest.PortmanteauOptions{Lags: lags}))
	testkit.Close(t, "statistic", r.Statistic, want, 1e-10)
}

func TestPortmanteauIgnoresUnitsTrendAndWorkers(t *testing.T) {
	x := noise.ARCH(0.5)(150, rand.New(rand.NewPCG(4, 1)))
	pValue := func(p fdtest.Portmanteau, unit, slope float64, workers int) float64 {
		y := make([]float64, len(x))
		for i, v := range x {
			y[i] = unit * (v + slope*float64(i+100))
		}
		pg, err := periodogram.New(y, &periodogram.Options{Trend: periodogram.RemoveLine})
		testkit.Must(t, err)
		r := succeed(t)(p.Test(t.Context(), pg, &fdtest.PortmanteauOptions{Workers: workers}))
		if !(r.Statistic > 0) || math.IsInf(r.Statistic, 0) {
			t.Errorf("%v in units of %v: the statistic is %v", p, unit, r.Statistic)
		}
		return r.PValue
	}
	for _, p := range portmanteaus {
		want := pValue(p, 1, 0, 1)
		for _, unit := range []float64{1e-200, 1e-90, 1e90, 1e200} {
			if p == fdtest.HotellingPortmanteau && math.Abs(math.Log10(unit)) > 150 {
				continue // its autocovariances overflow, and it says to rescale
			}
			testkit.Close(t, fmt.Sprint(p, " in units of ", unit), pValue(p, unit, 3, 2), want, 1e-9)
		}
	}
}

func TestPortmanteauAtEveryShortLength(t *testing.T) {
	for _, p := range portmanteaus {
		for n := periodogram.MinLen; n <= 50; n++ {
			pg := transformed(t, archAR(n, uint64(n)))
			r, err := p.Test(t.Context(), pg, nil)
			if fit, failed := whittle.Fit(pg, spectral.ARFIMA{}, nil); err == nil && failed == nil && p != fdtest.HotellingPortmanteau {
				r, err = p.GoodnessOfFit(t.Context(), fit, nil)
			}
			works := err == nil && 0 <= r.PValue && r.PValue <= 1
			explains := errors.Is(err, fdtest.ErrShort) && strings.Contains(err.Error(), fmt.Sprint("at least ", n+1))
			if !works && !explains {
				t.Errorf("%v at n = %d: got %v and error %v", p, n, r, err)
			}
		}
	}
}

func TestOrthogonalWarnings(t *testing.T) {
	ctx, must, rng := t.Context(), succeed(t), rand.New(rand.NewPCG(5, 1))
	white, arch, walk := transformed(t, noise.Normal(500, rng)), transformed(t, noise.ARCH(0.8)(500, rng)), transformed(t, noise.AR(noise.Normal, 0.99)(500, rng))
	for _, c := range []struct {
		r    *fdtest.Result
		want string
	}{
		{must(fdtest.LjungBox.Test(ctx, white, nil)), ""},
		{must(fdtest.LjungBox.Test(ctx, arch, nil)), "clusters"},
		{must(fdtest.OrthogonalPortmanteau.Test(ctx, arch, nil)), ""},
		{must(fdtest.OrthogonalPortmanteau.Test(ctx, transformed(t, archAR(2000, 1)), nil)), "exceeds all its 40 copies"},
		{must(fdtest.OrthogonalPortmanteau.Test(ctx, transformed(t, white.Series[:20]), nil)), "cannot reject"},
		{must(fdtest.BlockBootstrap.Test(ctx, white, &fdtest.PortmanteauOptions{BlockLen: 5})), "conservative"},
		{must(fdtest.Mean(t.Context(), white, 0, nil)), ""},
		{must(fdtest.Mean(t.Context(), walk, 0, nil)), "long memory"},
	} {
		if !warned(c.r.Warnings, c.want) || c.want == "" && len(c.r.Warnings) > 0 {
			t.Errorf("want the warning %q in\n%v", c.want, c.r)
		}
	}
}

func TestOrthogonalBadInput(t *testing.T) {
	type options = fdtest.PortmanteauOptions
	ctx, x := t.Context(), archAR(100, 6)
	pg, fit := transformed(t, x), fitSeries(t, x, nil, spectral.ARMA{P: 1, Q: 1}, nil)
	tapered := fitSeries(t, x, &periodogram.Options{Taper: periodogram.Tukey{Share: 0.2}}, spectral.ARMA{P: 1}, nil)
	sample, err := orthogonal.Autocovariances(pg, nil)
	testkit.Must(t, err)
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	rejects := func(name string, kind error) func(*fdtest.Result, error) {
		return func(_ *fdtest.Result, err error) { testkit.Is(t, name, err, kind) }
	}
	rejects("no degrees of freedom", fdtest.ErrOption)(fdtest.LjungBox.GoodnessOfFit(ctx, fit, &options{Lags: 2}))
	rejects("Hotelling on a fit", fdtest.ErrModel)(fdtest.HotellingPortmanteau.GoodnessOfFit(ctx, fit, nil))
	rejects("nil fit", fdtest.ErrOption)(fdtest.LjungBox.GoodnessOfFit(ctx, nil, nil))
	rejects("taper", fdtest.ErrOption)(fdtest.Orthogonal.Test(ctx, tapered, fdtest.Null{"phi1": 0}, nil))
	rejects("nil periodogram", fdtest.ErrOption)(fdtest.BoxPierce.Test(ctx, nil, nil))
	rejects("unknown test", fdtest.ErrOption)(fdtest.Portmanteau(-1).Test(ctx, pg, nil))
	rejects("unknown rule", fdtest.ErrOption)(fdtest.OrthogonalPortmanteau.Test(ctx, pg, &options{Rule: 9}))
	rejects("two choices of shifts", fdtest.ErrOption)(fdtest.OrthogonalPortmanteau.Test(ctx, pg, &options{Shifts: 3, SelectShifts: true}))
	rejects("2L = n", fdtest.ErrShort)(fdtest.BoxPierce.Test(ctx, pg, &options{Lags: 50}))
	rejects("zero products", fdtest.ErrSingular)(fdtest.RobustPortmanteau.Test(ctx, transformed(t, slices.Repeat([]float64{1, 0, -1, 0}, 10)), nil))
	rejects("long blocks", fdtest.ErrShort)(fdtest.BlockBootstrap.Test(ctx, pg, &options{BlockLen: 51}))
	rejects("negative draws", fdtest.ErrOption)(fdtest.BlockBootstrap.Test(ctx, pg, &options{Draws: -1}))
	rejects("cancelled", context.Canceled)(fdtest.BlockBootstrap.Test(cancelled, pg, nil))
	rejects("NaN mean", fdtest.ErrNonFinite)(fdtest.Mean(t.Context(), pg, math.NaN(), nil))
	rejects("negative density", fdtest.ErrRegion)(fdtest.Weighted(t.Context(), pg, orthogonal.Density{}, -1, nil))
	rejects("unknown statistic", fdtest.ErrParameter)(fdtest.TTest(t.Context(), sample, "gamma9", 0, nil))
	rejects("empty null", fdtest.ErrParameter)(fdtest.Hotelling(t.Context(), sample, nil))
	rejects("nil sample", fdtest.ErrOption)(fdtest.TTest(t.Context(), nil, "mean", 0, nil))
	rejects("no weights", fdtest.ErrOption)(fdtest.SumOfSquares(t.Context(), pg, nil, nil))
	rejects("one series twice", fdtest.ErrSingular)(fdtest.EqualSpectra(t.Context(), pg, pg, nil))
}
