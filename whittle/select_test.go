package whittle_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func TestBICFindsTheTrueOrderInEveryFamily(t *testing.T) {
	basis := []func(float64) float64{math.Cos, math.Sqrt, math.Sin}
	for _, c := range []struct {
		truth, largest spectral.Model
		params         []float64
	}{
		{spectral.ARMA{}, spectral.ARMA{P: 2, Q: 2}, nil},
		{spectral.ARFIMA{Q: 1}, spectral.ARFIMA{P: 2, Q: 2}, []float64{0.3, 0.6}},
		{spectral.EXP{}, spectral.EXP{K: 6}, nil},
		{spectral.FEXP{K: 2, Pole: 1}, spectral.FEXP{K: 6, Pole: 1}, []float64{0.5, -0.3, 0.3}},
		{spectral.BasisFEXP{Basis: basis[:1]}, spectral.BasisFEXP{Basis: basis}, []float64{1, 0.2}},
		{spectral.GCM{Lambda: -0.5, K: 2}, spectral.GCM{Lambda: -0.5, K: 5}, []float64{-0.5, 0.3}},
	} {
		pg := simulated(t, c.truth, c.params, 2000, 1)
		s := sure(whittle.Select(t.Context(), pg, spectral.UpTo(c.largest), &whittle.SelectOptions{Criterion: whittle.BIC}))
		if s.Best.Model.String() != c.truth.String() {
			t.Errorf("the truth is %v, and BIC picks %v", c.truth, s.Best.Model)
		}
		for _, got := range s.Candidates {
			testkit.CloseAll(t, "criteria", []float64{got.AIC, got.BIC, got.Value}, []float64{got.Fit.AIC, got.Fit.BIC, got.Fit.BIC}, 1e-13)
		}
	}
}

func TestLikelihoodNeverFallsAsAnOrderRises(t *testing.T) {
	pg := ordinatesOf(t, testkit.Series(t, "ar4_percival_walden.csv"), &periodogram.Options{Taper: periodogram.DPSS{NW: 2}})
	check := func(model spectral.Model, logLik float64, lower map[string]float64) {
		for _, m := range model.(spectral.Nested).Lower() {
			if before := lower[m.String()]; logLik < before-1e-6 {
				t.Errorf("%v has loglik %v, below the %v of %v", model, logLik, before, m)
			}
		}
		lower[model.String()] = logLik
	}
	logLiks := make(map[string]float64)
	for _, model := range spectral.UpTo(spectral.GCM{Lambda: 0.5, K: 8}, spectral.GCM{Lambda: 1, K: 8}) {
		check(model, mustFit(t, pg, model, nil).LogLik, logLiks)
	}
	pg = ordinatesOf(t, testkit.Series(t, "series_a.csv"), nil)
	for _, c := range sure(whittle.Select(t.Context(), pg, spectral.UpTo(spectral.ARFIMA{P: 3, Q: 3}), nil)).Candidates {
		check(c.Model, c.LogLik, logLiks)
	}
}

// The choices are those of sections 7.1 and 7.2 of Proietti and Luati.
func TestPenaltyAndTaperChangeTheChoice(t *testing.T) {
	seriesA := ordinatesOf(t, testkit.Series(t, "series_a.csv"), nil)
	if got := sure(whittle.Select(t.Context(), seriesA, spectral.UpTo(spectral.EXP{K: 10}), &whittle.SelectOptions{Penalty: math.Log(197)})).Best.Model; got != (spectral.EXP{K: 2}) {
		t.Errorf("a penalty of ln n picks %v, want EXP(2)", got)
	}
	pg := ordinatesOf(t, testkit.Series(t, "ar4_percival_walden.csv"), &periodogram.Options{Taper: periodogram.DPSS{NW: 2}, Trend: periodogram.KeepMean})
	var models []spectral.Model
	for _, lambda := range whittle.LambdaGrid() {
		models = append(models, spectral.GCM{Lambda: lambda, K: 8})
	}
	// The paper's AIC ignores the taper, which is to divide its penalty by κ.
	for penalty, order := range map[float64]int{2: 4, 2 / pg.Kappa: 6} {
		got := sure(whittle.Select(t.Context(), pg, spectral.UpTo(models...), &whittle.SelectOptions{Penalty: penalty})).Best.Model
		if want := (spectral.GCM{Lambda: -1, K: order}); got != want {
			t.Errorf("a penalty of %v picks %v, want %v", penalty, got, want)
		}
	}
}

func TestSelectionComparesTheSameOrdinates(t *testing.T) {
	x := testkit.Series(t, "sunspot_month.csv")
	gap := func(scale float64) float64 {
		scaled := make([]float64, len(x))
		for i, v := range x {
			scaled[i] = scale * v
		}
		s := sure(whittle.Select(t.Context(), ordinatesOf(t, scaled, nil), []spectral.Model{spectral.FEXP{K: 3}, spectral.FEXP{K: 3, Pole: 2 * math.Pi / 132}}, nil))
		if !mentions(s.Warnings, "leave out") {
			t.Errorf("warnings are %q", s.Warnings)
		}
		return s.Candidates[0].AIC - s.Candidates[1].AIC
	}
	// With different ordinates the gap would depend on the unit.
	testkit.Close(t, "gap in AIC", gap(1e-200), gap(1), 1e-8)
}

func TestSelectPassesOverFailures(t *testing.T) {
	pg := ordinatesOf(t, testkit.Normal(12, 1), nil)
	s := sure(whittle.Select(t.Context(), pg, spectral.UpTo(spectral.EXP{K: 5}, nil), nil))
	testkit.Is(t, "EXP(4)", s.Candidates[4].Err, whittle.ErrShort)
	if text := string(sure(json.Marshal(s))); !mentions(s.Warnings, "3 of the 7") || !strings.Contains(text, `"error"`) || !strings.Contains(s.String(), "failed") {
		t.Errorf("the failures are not reported in\n%v\n%s", s, text)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	noise := []spectral.Model{spectral.EXP{}}
	for name, c := range map[string]struct {
		ctx    context.Context
		pg     *periodogram.Periodogram
		models []spectral.Model
		opts   whittle.SelectOptions
		kind   error
	}{
		"no models":  {t.Context(), pg, nil, whittle.SelectOptions{}, whittle.ErrModel},
		"all fail":   {t.Context(), pg, []spectral.Model{spectral.EXP{K: 9}}, whittle.SelectOptions{}, whittle.ErrShort},
		"no data":    {t.Context(), nil, noise, whittle.SelectOptions{}, whittle.ErrOption},
		"validation": {t.Context(), pg, noise, whittle.SelectOptions{Criterion: whittle.Validation}, whittle.ErrOption},
		"penalty":    {t.Context(), pg, noise, whittle.SelectOptions{Penalty: -1}, whittle.ErrOption},
		"cancelled":  {cancelled, pg, noise, whittle.SelectOptions{}, context.Canceled},
	} {
		_, err := whittle.Select(c.ctx, c.pg, c.models, &c.opts)
		testkit.Is(t, name, err, c.kind)
	}
}

func TestProfileInLambdaPeaksAtFractionalNoise(t *testing.T) {
	pg := ordinatesOf(t, testkit.Series(t, "series_a.csv"), nil)
	noise := mustFit(t, pg, spectral.FEXP{}, nil)
	p := sure(whittle.ProfileLambda(t.Context(), pg, 1, &whittle.LambdaOptions{Refine: true}))
	testkit.Close(t, "lambda", p.Lambda, -1/noise.Estimate[0], 1e-4)
	testkit.Close(t, "loglik", p.Best.LogLik, noise.LogLik, 1e-9)
	if coarse := sure(whittle.ProfileLambda(t.Context(), pg, 1, nil)); len(p.Warnings) > 0 || !mentions(coarse.Warnings, "end of the grid") {
		t.Errorf("warnings are %q refined, and %q not", p.Warnings, coarse.Warnings)
	}
	_, err := whittle.ProfileLambda(t.Context(), pg, 1, &whittle.LambdaOptions{Grid: []float64{math.NaN()}})
	testkit.Is(t, "NaN power", err, whittle.ErrModel)
}

func TestProfileInLambdaRecoversThePower(t *testing.T) {
	for _, lambda := range []float64{-1, 0, 0.7} {
		pg := simulated(t, spectral.GCM{Lambda: lambda, K: 1}, []float64{0.7}, 20_000, 2)
		testkit.Close(t, "lambda", sure(whittle.ProfileLambda(t.Context(), pg, 1, &whittle.LambdaOptions{Refine: true})).Lambda, lambda, 0.1)
	}
}

func BenchmarkSelectSunspots(b *testing.B) {
	pg := ordinatesOf(b, testkit.Series(b, "sunspot_month.csv"), nil)
	for b.Loop() {
		sure(whittle.Select(b.Context(), pg, spectral.UpTo(spectral.FEXP{K: 30, Pole: 0.048}), nil))
	}
}

// BenchmarkFitFEXP30 reports the time for each n log₂ n, which should not grow with n.
func BenchmarkFitFEXP30(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			pg := simulated(b, spectral.ARFIMA{P: 1}, []float64{0.6, 0.3}, n, 1)
			for b.Loop() {
				mustFit(b, pg, spectral.FEXP{K: 30}, nil)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/(float64(n)*math.Log2(float64(n))), "ns/nlogn")
		})
	}
}
