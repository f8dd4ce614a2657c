package whittle_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func ordinatesOf(tb testing.TB, x []float64, opts *periodogram.Options) *periodogram.Periodogram {
	tb.Helper()
	pg, err := periodogram.New(x, opts)
	testkit.Must(tb, err)
	return pg
}

func mustFit(tb testing.TB, pg *periodogram.Periodogram, model spectral.Model, opts *whittle.Options) *whittle.Result {
	tb.Helper()
	fit, err := whittle.Fit(pg, model, opts)
	testkit.Must(tb, err)
	return fit
}

func simulated(tb testing.TB, model spectral.Model, params []float64, n int, seed uint64) *periodogram.Periodogram {
	tb.Helper()
	x, err := spectral.Process{Model: model, Params: params}.Simulate(n, rand.NewPCG(seed, 1))
	testkit.Must(tb, err)
	return ordinatesOf(tb, x, nil)
}

func warns(fit *whittle.Result, text string) bool {
	return strings.Contains(strings.Join(fit.Warnings, "\n"), text)
}

func TestFitGolden(t *testing.T) {
	type inputs struct {
		Data    string
		Detrend bool
		P       int
		Sigma2  float64
		Null    []float64
	}
	type outputs struct {
		Estimate    []float64
		Sigma2      float64
		Observed    []float64 `json:"se_observed"`
		Expected    []float64 `json:"se_expected"`
		Sandwich    []float64 `json:"se_sandwich"`
		Constrained []float64 `json:"d_alone_constrained"`
	}
	for _, c := range testkit.Golden[inputs, outputs](t, "fdes.json", regexp.MustCompile(`(_p\d|variance)$`).MatchString) {
		t.Run(c.Name, func(t *testing.T) {
			var opts periodogram.Options
			if c.Inputs.Detrend {
				opts.Trend = periodogram.RemoveLine
			}
			pg, model := ordinatesOf(t, testkit.Series(t, c.Inputs.Data), &opts), spectral.ARFIMA{P: c.Inputs.P}
			fit := mustFit(t, pg, model, &whittle.Options{Sigma2: c.Inputs.Sigma2})
			testkit.CloseAll(t, "estimate", fit.Estimate, c.Outputs.Estimate, c.Tol)
			if fit.KnownSigma2 {
				return
			}
			testkit.Close(t, "sigma2", fit.Sigma2, c.Outputs.Sigma2, c.Tol)
			for kind, want := range map[whittle.Covariance][]float64{0: c.Outputs.Observed, whittle.Expected: c.Outputs.Expected, whittle.Sandwich: c.Outputs.Sandwich} {
				testkit.CloseAll(t, kind.String(), mustFit(t, pg, model, &whittle.Options{Covariance: kind}).StdErr, want, c.Tol)
				cov, err := fit.CovarianceMatrix(kind)
				testkit.Must(t, err)
				testkit.Close(t, "matrix", math.Sqrt(cov.At(0, 0)), want[0], c.Tol)
			}
			if want := c.Outputs.Constrained; want != nil {
				held := mustFit(t, pg, model, &whittle.Options{Fixed: map[string]float64{"d": c.Inputs.Null[1]}})
				testkit.CloseAll(t, "constrained", held.Estimate, want, c.Tol)
			}
		})
	}
}

func TestFitReachesPeerOptima(t *testing.T) {
	type peer struct {
		What, Data string
		P, Q       int
		Best       json.RawMessage `json:"best_with_log_term"`
		Stationary []float64       `json:"best_with_log_term_stationary"`
	}
	for _, c := range testkit.Cases[peer](t, "peers.json") {
		if c.Best == nil || !strings.Contains(c.What, "ARFIMA") {
			continue
		}
		t.Run(c.Data+" "+c.What, func(t *testing.T) {
			var want []float64
			testkit.Must(t, json.Unmarshal(c.Best, &want))
			pg, model := ordinatesOf(t, testkit.Series(t, c.Data), nil), spectral.ARFIMA{P: c.P, Q: c.Q}
			testkit.CloseAll(t, "estimate", mustFit(t, pg, model, nil).Estimate, want, 1e-4)
			if c.Stationary != nil {
				fit := mustFit(t, pg, model, &whittle.Options{Bounds: map[string]spectral.Range{"d": {Lower: -0.499, Upper: 0.499}}})
				testkit.CloseAll(t, "stationary estimate", fit.Estimate, c.Stationary, 1e-4)
				if !fit.Boundary || !warns(fit, "d = 0.499 is on a bound") {
					t.Errorf("not flagged: %v", fit)
				}
			}
		})
	}
}

func TestCriteriaFollowTheirDefinitions(t *testing.T) {
	pg := ordinatesOf(t, testkit.Series(t, "nile_flow.csv"), &periodogram.Options{Taper: periodogram.Hann{}})
	plain := *pg
	plain.Kappa = 1
	for _, c := range []struct {
		opts   whittle.Options
		fitted float64
	}{
		{whittle.Options{}, 3}, {whittle.Options{Sigma2: 15000}, 2}, {whittle.Options{Fixed: map[string]float64{"phi1": 0.2}}, 2},
	} {
		fit := mustFit(t, pg, spectral.ARFIMA{P: 1}, &c.opts)
		f, err := fit.Process().Density(pg.Freq)
		testkit.Must(t, err)
		var loglik float64
		for j, v := range f {
			loglik -= math.Log(v) + pg.Ordinates[j]/v
			testkit.Close(t, "standardised ordinate", fit.Standardized[j], pg.Ordinates[j]/v, 1e-12)
		}
		testkit.Close(t, "loglik", fit.LogLik, loglik, 1e-12)
		testkit.Close(t, "AIC", fit.AIC, -2*loglik/pg.Kappa+2*c.fitted, 1e-12)
		testkit.Close(t, "BIC", fit.BIC, -2*loglik/pg.Kappa+c.fitted*math.Log(49), 1e-12)
		testkit.Close(t, "tapered error", fit.StdErr[1], math.Sqrt(pg.Kappa)*mustFit(t, &plain, fit.Model, &c.opts).StdErr[1], 1e-12)
	}
}

// TestConstrainedFitsBeatAGrid covers the bounds that are not a box in the
// partial autocorrelations.
func TestConstrainedFitsBeatAGrid(t *testing.T) {
	for _, model := range []spectral.ARMA{{P: 2}, {Q: 2}} {
		pg := simulated(t, model, []float64{0.5, 0.3}, 120, 3)
		whole := mustFit(t, pg, model, nil)
		like := whole.Likelihood()
		for a, name := range whole.Names {
			for _, r := range []spectral.Range{{Lower: -0.2, Upper: -0.2}, {Lower: 0.6, Upper: 0.6}, {Lower: -0.5, Upper: 0.1}, {Lower: 0, Upper: 0.95}} {
				opts := whittle.Options{Bounds: map[string]spectral.Range{name: r}}
				if r.Lower == r.Upper {
					opts = whittle.Options{Fixed: map[string]float64{name: r.Lower}}
				}
				fit := mustFit(t, pg, model, &opts)
				best, theta := math.Inf(-1), make([]float64, 2)
				for _, theta[a] = range floats.Span(make([]float64, 21), r.Lower, r.Upper) {
					for _, theta[1-a] = range floats.Span(make([]float64, 200), -1.99, 1.99) {
						best = max(best, like.At(nil, theta))
					}
				}
				if !r.Contains(fit.Estimate[a]) || fit.LogLik < best-1e-3 || !fit.Converged {
					t.Errorf("%s in %v: the grid reaches %v, and the fit is\n%v", name, r, best, fit)
				}
				testkit.Close(t, "loglik", like.At(nil, fit.Estimate), fit.LogLik, 1e-9)
			}
		}
	}
}

func TestCustomModelMatchesAnalytic(t *testing.T) {
	pg := ordinatesOf(t, testkit.Series(t, "nile_flow.csv"), nil)
	custom := spectral.Custom{
		Params: []spectral.Parameter{{Name: "phi1", Bounds: spectral.Range{Lower: -0.999, Upper: 0.999}}, {Name: "d"}},
		LogShape: func(w float64, p []float64) float64 {
			return 400 - math.Log(1-2*p[0]*math.Cos(w)+p[0]*p[0]) - 2*p[1]*math.Log(2*math.Sin(w/2))
		},
	}
	got, want := mustFit(t, pg, custom, nil), mustFit(t, pg, spectral.ARFIMA{P: 1}, nil)
	testkit.CloseAll(t, "estimate", got.Estimate, want.Estimate, 1e-6)
	testkit.CloseAll(t, "errors", got.StdErr, want.StdErr, 1e-4)
	testkit.Close(t, "loglik", got.LogLik, want.LogLik, 1e-10)
}

// denseStarts is a grid of starts for ARFIMA(1,d,1).
func denseStarts() whittle.Options {
	var dense whittle.Options
	edges := []float64{-0.99, -0.9, -0.5, 0, 0.5, 0.9, 0.99}
	for _, phi := range edges {
		for _, theta := range edges {
			dense.Starts = append(dense.Starts, []float64{phi, -0.3, theta}, []float64{phi, 0.3, theta}, []float64{phi, 0.9, theta})
		}
	}
	return dense
}

// TestSearchFindsTheHighestMaximum compares the default starts with a dense grid
// of them, on short series whose likelihoods have many maxima.
func TestSearchFindsTheHighestMaximum(t *testing.T) {
	model := spectral.ARFIMA{P: 1, Q: 1}
	dense := denseStarts()
	const series = 150
	for _, truth := range [][]float64{{0.5, 0.25, 0.5}, {0, 0.2, 0}} {
		misses := 0
		for seed := range uint64(series) {
			pg := simulated(t, model, truth, 100, seed)
			if mustFit(t, pg, model, &dense).LogLik > mustFit(t, pg, model, nil).LogLik+0.01 {
				misses++
			}
		}
		testkit.Rate(t, fmt.Sprint("missed maxima at ", truth), misses, series, 0, 0.01)
	}
}

func TestEveryShortSeriesIsFitted(t *testing.T) {
	model := spectral.ARFIMA{P: 1, Q: 1}
	bound := 0
	for seed := range uint64(2000) {
		fit := mustFit(t, simulated(t, model, []float64{0.5, 0.25, 0.5}, 100, seed), model, nil)
		if !fit.Converged || floats.HasNaN(fit.Estimate) || floats.HasNaN(fit.StdErr) || fit.Boundary != warns(fit, "on a bound") {
			t.Fatalf("seed %d: %v", seed, fit)
		}
		if fit.Boundary {
			bound++
		}
	}
	t.Logf("%d of 2000 on a bound", bound)
}

func TestScaleDoesNotMatter(t *testing.T) {
	x := testkit.Series(t, "nile_flow.csv")
	want := mustFit(t, ordinatesOf(t, x, nil), spectral.ARFIMA{P: 1}, nil)
	for _, scale := range []float64{1e200, 1e-200, 1e90, 1e-120} {
		got := mustFit(t, ordinatesOf(t, floats.ScaleTo(make([]float64, len(x)), scale, x), nil), want.Model, nil)
		testkit.CloseAll(t, "estimate", got.Estimate, want.Estimate, 1e-9)
		testkit.CloseAll(t, "errors", got.StdErr, want.StdErr, 1e-9)
		testkit.Close(t, "loglik", got.LogLik, want.LogLik-2*49*math.Log(scale), 1e-12)
		if lost := math.Abs(math.Log10(scale)) > 150; lost != warns(got, "rescale") {
			t.Errorf("scale %v: warnings %q", scale, got.Warnings)
		} else if !lost {
			testkit.Close(t, "sigma2", got.Sigma2/scale/scale, want.Sigma2, 1e-9)
		}
	}
}

func TestDoubtfulFitsAreFlagged(t *testing.T) {
	noise := testkit.Normal(1000, 1)
	walk := floats.CumSum(make([]float64, 1000), noise)
	seasonal := slices.Clone(noise)
	for i := range seasonal {
		seasonal[i] += math.Cos(2 * math.Pi * float64(i) / 10)
	}
	scaleOnly := spectral.Custom{
		Params:   []spectral.Parameter{{Name: "level"}, {Name: "c"}},
		LogShape: func(w float64, p []float64) float64 { return p[0] + p[1]*math.Cos(w) },
	}
	for _, c := range []struct {
		x     []float64
		model spectral.Model
		want  string
	}{
		{walk, spectral.ARFIMA{}, "not stationary"},
		{walk, spectral.ARMA{P: 1}, "not stationary"},
		{floats.Span(make([]float64, 200), 1, 200), spectral.ARFIMA{P: 1}, "not stationary"},
		{floats.SubTo(make([]float64, 999), noise[1:], noise[:999]), spectral.ARFIMA{}, "not invertible"},
		{seasonal, spectral.ARFIMA{}, "period of 10 observations"},
		{noise, scaleOnly, "singular"},
	} {
		fit := mustFit(t, ordinatesOf(t, c.x, nil), c.model, nil)
		if !warns(fit, c.want) || floats.HasNaN(fit.Estimate) || floats.HasNaN(fit.StdErr) {
			t.Errorf("want a warning of %q:\n%v", c.want, fit)
		}
	}
	if fit := mustFit(t, ordinatesOf(t, noise, nil), spectral.ARFIMA{}, nil); fit.Warnings != nil || math.Abs(fit.Estimate[0]) > 3*fit.StdErr[0] {
		t.Errorf("white noise: %v", fit)
	}
	if fit := mustFit(t, ordinatesOf(t, testkit.Series(t, "video_vbr.csv"), nil), spectral.ARFIMA{P: 1}, nil); !fit.Nonstationary {
		t.Errorf("video: %v", fit)
	}
}

func TestCancellingRootsAreSingular(t *testing.T) {
	// An impulse has a flat periodogram, which any phi = -theta fits exactly.
	x := make([]float64, 64)
	x[3] = 1
	fit := mustFit(t, ordinatesOf(t, x, nil), spectral.ARFIMA{P: 1, Q: 1}, nil)
	if !fit.Singular || !math.IsInf(fit.StdErr[0], 1) || !math.IsInf(fit.StdErr[2], 1) || !(fit.StdErr[1] < 1) {
		t.Errorf("got %v", fit)
	}
	_, err := fit.CovarianceMatrix(whittle.Sandwich)
	testkit.Is(t, "covariance", err, whittle.ErrSingular)
	data, err := json.Marshal(fit)
	testkit.Must(t, err)
	if !strings.Contains(string(data), `"std_err":{"phi1":"Infinity","d":0.`) {
		t.Errorf("JSON: %s", data)
	}
}

func TestShortSeriesNameTheLengthNeeded(t *testing.T) {
	for _, model := range []spectral.Model{spectral.ARMA{}, spectral.ARFIMA{}, spectral.ARFIMA{P: 2, Q: 2}} {
		var need string
		for n := periodogram.MinLen; n <= 50; n++ {
			fit, err := whittle.Fit(ordinatesOf(t, testkit.Normal(n, uint64(n)), nil), model, nil)
			if errors.Is(err, whittle.ErrShort) {
				need = regexp.MustCompile(`at least (\d+)`).FindStringSubmatch(err.Error())[1]
				continue
			}
			testkit.Must(t, err)
			if need != "" && need != strconv.Itoa(n) || floats.HasNaN(fit.StdErr) || math.IsNaN(fit.LogLik) {
				t.Errorf("n = %d, after asking for %q: %v", n, need, fit)
			}
			need = ""
		}
	}
}

func TestFitErrors(t *testing.T) {
	type values = map[string]float64
	pg, model := ordinatesOf(t, testkit.Normal(60, 1), nil), spectral.ARFIMA{P: 2}
	for _, c := range []struct {
		opts whittle.Options
		want error
	}{
		{whittle.Options{Sigma2: -1}, whittle.ErrOption},
		{whittle.Options{Sigma2: 1e300}, whittle.ErrOption},
		{whittle.Options{Sigma2: 1, Uncentred: true}, whittle.ErrOption},
		{whittle.Options{Covariance: 9}, whittle.ErrOption},
		{whittle.Options{Fixed: values{"H": 0}}, whittle.ErrParameter},
		{whittle.Options{Fixed: values{"d": 2}}, whittle.ErrRegion},
		{whittle.Options{Fixed: values{"d": math.NaN()}}, whittle.ErrRegion},
		{whittle.Options{Fixed: values{"phi1": 2.5}}, whittle.ErrRegion},
		{whittle.Options{Fixed: values{"phi2": 1}}, whittle.ErrRegion},
		{whittle.Options{Fixed: values{"phi1": 0.8, "phi2": 0.8}}, whittle.ErrRegion},
		{whittle.Options{Bounds: map[string]spectral.Range{"d": {}}}, whittle.ErrOption},
		{whittle.Options{Bounds: map[string]spectral.Range{"phi2": {Lower: 2, Upper: 3}}}, whittle.ErrRegion},
		{whittle.Options{Starts: [][]float64{{0}}}, whittle.ErrParameter},
		{whittle.Options{Starts: [][]float64{{0, 0, math.NaN()}}}, whittle.ErrNonFinite},
	} {
		_, err := whittle.Fit(pg, model, &c.opts)
		testkit.Is(t, fmt.Sprintf("%+v", c.opts), err, c.want)
	}
	_, err := whittle.Fit(nil, model, nil)
	testkit.Is(t, "nil periodogram", err, whittle.ErrOption)
	_, err = whittle.Fit(pg, nil, nil)
	testkit.Is(t, "nil model", err, whittle.ErrModel)
	_, err = whittle.Fit(pg, spectral.Custom{LogShape: func(float64, []float64) float64 { return math.NaN() }}, nil)
	testkit.Is(t, "undefined shape", err, whittle.ErrModel)
	_, err = whittle.Fit(ordinatesOf(t, slices.Repeat([]float64{1, 2}, 30), nil), model, nil)
	testkit.Is(t, "alternating", err, whittle.ErrConstant)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = whittle.FitContext(ctx, pg, model, nil)
	testkit.Is(t, "cancelled", err, context.Canceled)
}

func TestLikelihoodRefitsAsFitDoes(t *testing.T) {
	model, opts := spectral.ARFIMA{P: 2, Q: 1}, &whittle.Options{Fixed: map[string]float64{"theta1": 0.3}}
	like := mustFit(t, simulated(t, model, []float64{0.5, -0.3, 0.2, 0.3}, 200, 1), model, opts).Likelihood()
	other := simulated(t, model, []float64{-0.5, 0.2, 0, 0.3}, 200, 2)
	like.SetOrdinates(other.Ordinates)
	theta := []float64{-0.4, 0, 0}
	var loglik float64
	allocations := testing.AllocsPerRun(2, func() {
		var err error
		loglik, err = like.Maximize(t.Context(), theta, []int{0})
		testkit.Must(t, err)
	})
	want := mustFit(t, other, model, &whittle.Options{Fixed: map[string]float64{"theta1": 0.3, "phi1": -0.4}})
	testkit.CloseAll(t, "estimate", theta, want.Estimate[:3], 1e-7)
	testkit.Close(t, "loglik", loglik, want.LogLik, 1e-10)
	f := make([]float64, len(other.Freq))
	like.At(f, theta)
	testkit.CloseAll(t, "spectrum", floats.DivTo(f, other.Ordinates, f), want.Standardized, 1e-6)
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkFit(b *testing.B) {
	model := spectral.ARFIMA{P: 1, Q: 1}
	for _, n := range []int{100, 663, 4000, 100_000} {
		pg := simulated(b, model, []float64{0.3, 0.3, 0.2}, n, 1)
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			for b.Loop() {
				mustFit(b, pg, model, nil)
			}
		})
	}
}
