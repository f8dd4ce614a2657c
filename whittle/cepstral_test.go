package whittle_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// cepstralInputs holds what any case of cepstral.json about a fit may give.
type cepstralInputs struct {
	Data, Taper, Validate string
	Difference            bool
	Demean                *bool
	Pole                  *float64
	Parameter, Rho, Nu    float64
	K, Kmax, M, R         int
	Lambda                float64
	Steps                 []int
}

func (in cepstralInputs) periodogram(t *testing.T) *periodogram.Periodogram {
	x := testkit.Series(t, in.Data)
	if in.Difference {
		x = floats.SubTo(make([]float64, len(x)-1), x[1:], x[:len(x)-1])
	}
	var opts periodogram.Options
	if in.Taper == "dpss" {
		opts.Taper = periodogram.DPSS{NW: in.Parameter}
	}
	if in.Demean != nil && !*in.Demean {
		opts.Trend = periodogram.KeepMean
	}
	return ordinatesOf(t, x, &opts)
}

func (in cepstralInputs) model() spectral.Model {
	switch order := max(in.K, in.Kmax); {
	case in.Lambda != 0:
		return spectral.GCM{Lambda: in.Lambda, K: order}
	case in.Pole != nil:
		return spectral.FEXP{K: order, Pole: *in.Pole}
	default:
		return spectral.EXP{K: order}
	}
}

func cepstralGolden[Out any](t *testing.T, pattern string, check func(t *testing.T, in cepstralInputs, want Out, tol float64)) {
	for _, c := range testkit.Golden[cepstralInputs, Out](t, "cepstral.json", regexp.MustCompile(pattern).MatchString) {
		t.Run(c.Name, func(t *testing.T) { check(t, c.Inputs, c.Outputs, c.Tol) })
	}
}

// sure unwraps a result that cannot fail.
func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func mentions(warnings []string, text string) bool {
	return strings.Contains(strings.Join(warnings, "\n"), text)
}

func TestLogLinearFitsGolden(t *testing.T) {
	type outputs struct {
		Theta, Se, Overall []float64
		Observed           []float64 `json:"se_observed"`
		OverallSe          []float64 `json:"overall_se"`
		DSe                float64   `json:"d_se"`
		DObserved          float64   `json:"d_se_observed"`
		Loglik, Pev        float64
	}
	cepstralGolden(t, `^(series_a|sunspot|ar4)_(diff_)?f?exp\d`, func(t *testing.T, in cepstralInputs, want outputs, tol float64) {
		pg := in.periodogram(t)
		for kind, se := range map[whittle.Covariance]struct {
			all []float64
			d   float64
		}{whittle.Expected: {want.Se, want.DSe}, whittle.Observed: {want.Observed, want.DObserved}} {
			fit := mustFit(t, pg, in.model(), &whittle.Options{Covariance: kind})
			c := sure(fit.Cepstrum(4, &whittle.BandOptions{Covariance: kind}))
			testkit.CloseAll(t, "theta", append(c.Estimate[:1:1], fit.Estimate...), want.Theta, tol)
			testkit.CloseAll(t, "loglik and sigma2", []float64{fit.LogLik, fit.Sigma2}, []float64{want.Loglik, want.Pev}, tol)
			if se.all != nil {
				testkit.CloseAll(t, kind.String(), append(c.StdErr[:1:1], fit.StdErr...), se.all, tol)
			}
			if se.d != 0 {
				testkit.Close(t, kind.String(), fit.StdErr[in.K], se.d, tol)
			}
			if want.Overall != nil && kind == whittle.Observed {
				testkit.CloseAll(t, "overall cepstrum", slices.Concat(c.Estimate[1:], c.StdErr[1:]), slices.Concat(want.Overall, want.OverallSe), tol)
			}
		}
	})
}

func TestGCMGolden(t *testing.T) {
	type outputs struct {
		B, Gcc, Se    []float64
		Loglik, Pev   float64
		Boundary      bool
		ByOrder       []float64 `json:"loglik_by_order"`
		Inverse       []float64 `json:"inverse_acf"`
		Interpolation float64   `json:"interpolation_variance"`
	}
	cepstralGolden(t, `^(series_a|ar4)_gcm`, func(t *testing.T, in cepstralInputs, want outputs, tol float64) {
		pg := in.periodogram(t)
		fit := mustFit(t, pg, in.model(), &whittle.Options{Covariance: whittle.Expected})
		testkit.CloseAll(t, "b", fit.Estimate, want.B, tol)
		testkit.CloseAll(t, "loglik and sigma2", []float64{fit.LogLik, fit.Sigma2}, []float64{want.Loglik, want.Pev}, tol)
		testkit.CloseAll(t, "generalised cepstrum", sure(fit.Process().GeneralizedCepstrum(in.Lambda, in.K)), want.Gcc, tol)
		if fit.Boundary != want.Boundary || !fit.Converged {
			t.Errorf("boundary = %v, want %v; converged = %v", fit.Boundary, want.Boundary, fit.Converged)
		}
		if want.Boundary {
			want.Se = []float64{math.Inf(1)}
		}
		floats.Scale(math.Sqrt(pg.Kappa), want.Se)
		testkit.CloseAll(t, "standard errors", fit.StdErr, want.Se, tol)
		for k, logLik := range want.ByOrder {
			testkit.Close(t, fmt.Sprint("loglik at order ", k+1), mustFit(t, pg, spectral.GCM{Lambda: in.Lambda, K: k + 1}, nil).LogLik, logLik, tol)
		}
		if want.Inverse != nil {
			_, variance, err := fit.Process().Interpolator(in.K)
			testkit.Must(t, err)
			testkit.Close(t, "interpolation variance", variance, want.Interpolation, tol)
			testkit.CloseAll(t, "inverse autocorrelations", sure(fit.Process().InverseAutocorrelations(in.K))[1:], want.Inverse, tol)
		}
	})
}

func TestTable1Golden(t *testing.T) {
	type inputs struct {
		Data   string
		Lambda []float64
	}
	c := testkit.Golden[inputs, struct{ Loglik [][]float64 }](t, "cepstral.json", func(name string) bool { return name == "series_a_table1" })[0]
	pg := ordinatesOf(t, testkit.Series(t, c.Inputs.Data), nil)
	for i, lambda := range c.Inputs.Lambda {
		s := sure(whittle.Select(t.Context(), pg, spectral.UpTo(spectral.GCM{Lambda: lambda, K: 7}), nil))
		for k, want := range c.Outputs.Loglik[i] {
			candidate := s.Candidates[k+1]
			testkit.Close(t, fmt.Sprint("selected ", candidate.Model), candidate.LogLik, want, c.Tol)
			testkit.Close(t, fmt.Sprint("fitted ", candidate.Model), mustFit(t, pg, candidate.Model, nil).LogLik, want, c.Tol)
		}
	}
}

func TestOrderGolden(t *testing.T) {
	type outputs struct {
		N      int
		Loglik []float64
		AIC    int `json:"aic_order"`
		BIC    int `json:"bic_order"`
	}
	cepstralGolden(t, `_order`, func(t *testing.T, in cepstralInputs, want outputs, tol float64) {
		pg := in.periodogram(t)
		for rule, order := range map[whittle.Criterion]int{whittle.AIC: want.AIC, whittle.BIC: want.BIC} {
			s := sure(whittle.Select(t.Context(), pg, spectral.UpTo(in.model()), &whittle.SelectOptions{Criterion: rule}))
			if s.Best != s.Candidates[order].Fit || len(s.Warnings) > 0 {
				t.Errorf("%v picks %v with warnings %q, want order %d", rule, s.Best.Model, s.Warnings, order)
			}
			if dropped := len(s.Best.Dropped) > 0; want.N != 0 && (len(s.Best.Freq) != want.N || dropped != warns(s.Best, "left out")) {
				t.Errorf("used %d ordinates with warnings %q, want %d", len(s.Best.Freq), s.Best.Warnings, want.N)
			}
			for k, logLik := range want.Loglik {
				testkit.Close(t, "loglik", s.Candidates[k].LogLik, logLik, tol)
			}
		}
	})
}

func TestRegressionsGolden(t *testing.T) {
	type outputs struct {
		Theta, Se  []float64
		Loglik, DF float64
	}
	cepstralGolden(t, `log_regression`, func(t *testing.T, in cepstralInputs, want outputs, tol float64) {
		got := sure(whittle.LogRegression(in.periodogram(t), in.model()))
		testkit.CloseAll(t, "theta and its errors", slices.Concat(got.Estimate, got.StdErr), slices.Concat(want.Theta, want.Se), tol)
	})
	cepstralGolden(t, `gph`, func(t *testing.T, in cepstralInputs, want struct{ D, Se float64 }, tol float64) {
		got := sure(whittle.GPH(in.periodogram(t), &whittle.MemoryOptions{Bandwidth: in.M}))
		testkit.CloseAll(t, "d and its error", []float64{got.D, got.StdErr}, []float64{want.D, want.Se}, tol)
	})
	cepstralGolden(t, `penalised`, func(t *testing.T, in cepstralInputs, want outputs, tol float64) {
		got := sure(whittle.Penalized(t.Context(), in.periodogram(t), in.model(), &whittle.ShrinkOptions{Rho: in.Rho, Derivative: in.R}))
		testkit.CloseAll(t, "theta, loglik and df", append(got.Estimate, got.LogLik, got.DF), append(want.Theta, want.Loglik, want.DF), tol)
	})
	cepstralGolden(t, `wahba`, func(t *testing.T, in cepstralInputs, want outputs, tol float64) {
		got := sure(whittle.Wahba(in.periodogram(t), spectral.EXP{K: in.K}, &whittle.ShrinkOptions{Rho: in.Rho, Derivative: in.R}))
		testkit.CloseAll(t, "theta", got.Estimate, want.Theta, tol)
	})
}

func TestBoostGolden(t *testing.T) {
	type outputs struct {
		Picks        []int `json:"first_picks"`
		Deviance, DF []float64
		Stops        map[string]int
		D            map[string]float64 `json:"d_at_stops"`
		Theta        []float64          `json:"theta_at_aic"`
	}
	cepstralGolden(t, `^boost`, func(t *testing.T, in cepstralInputs, want outputs, tol float64) {
		x, opts := testkit.Series(t, in.Data), &whittle.BoostOptions{Rate: in.Nu, Steps: in.M}
		if in.Validate != "" {
			x, opts.Holdout = x[:990], ordinatesOf(t, x[990:], nil)
		}
		b := sure(whittle.Boost(t.Context(), ordinatesOf(t, x, nil), in.model(), opts))
		if got := b.Picks[:len(want.Picks)]; !slices.Equal(got, want.Picks) {
			t.Errorf("picks are %v, want %v", got, want.Picks)
		}
		for i, step := range in.Steps {
			testkit.CloseAll(t, "deviance and df", []float64{b.Deviance[step], b.DF[step]}, []float64{want.Deviance[i], want.DF[i]}, tol)
		}
		for name, step := range want.Stops {
			rule := map[string]whittle.Criterion{"aic": whittle.AIC, "bic": whittle.BIC, "validation": whittle.Validation}[name]
			if got := sure(b.Stop(rule)); got != step {
				t.Errorf("%v stops at %d, want %d", rule, got, step)
			}
			testkit.Close(t, "d", sure(b.Path("d"))[step], want.D[name], tol)
		}
		step := want.Stops["aic"]
		got := sure(b.At(step))
		testkit.CloseAll(t, "theta", got.Estimate, want.Theta, tol)
		testkit.Close(t, "path of c0", sure(b.Path("c0"))[step], want.Theta[0], tol)
		testkit.Close(t, "loglik", got.LogLik, float64((len(x)-1)/2)*math.Log(2*math.Pi)-b.Deviance[step]/2, 1e-12)
		if !mentions(got.Warnings, "not an estimate of memory") || !mentions(sure(b.At(in.M)).Warnings, "last step") {
			t.Errorf("a warning is missing from %q", got.Warnings)
		}
	})
}
