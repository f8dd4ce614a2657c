package spbb_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
)

type inputs struct {
	N               int
	Kind, Model     string
	Theta0, T, Phi0 float64
}

type values = map[string]float64

func golden[Out any](t *testing.T, prefix string) []testkit.Case[inputs, Out] {
	t.Helper()
	return testkit.Golden[inputs, Out](t, "spbb.json", func(name string) bool { return strings.HasPrefix(name, prefix) })
}

// must returns the value of a call that cannot fail unless the code is wrong.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var (
	exact      = &spbb.Options{Inversion: quadform.Exact}
	inversions = map[string]*spbb.Options{"lr": nil, "exact": exact}
	models     = map[string]spectral.Model{"fd": spectral.ARFIMA{}, "ar1": spectral.ARMA{P: 1}}
)

func checkTails(t *testing.T, name string, e *spbb.Estimator, at, theta0 float64, want values, tol float64) {
	t.Helper()
	for key, opts := range inversions {
		tails, what := must(e.Tails(at, theta0, opts)), fmt.Sprintf("%s at %v, %s", name, at, key)
		testkit.Ratio(t, what+" CDF", tails.CDF, want[key+"_cdf"], tol)
		testkit.Ratio(t, what+" survival", tails.Survival, want[key+"_sf"], tol)
	}
}

// coverage returns the exact probability, under truth, that the 95% interval
// from e holds θ₀, and the chances that it lies wholly below and above θ₀.
func coverage(e, truth *spbb.Estimator, theta0 float64) (covers, below, above float64) {
	e, truth = e.Statistic(), truth.Statistic()
	below = must(truth.Tails(must(e.Quantile(0.025, theta0, nil)), theta0, exact)).CDF
	above = must(truth.Tails(must(e.Quantile(0.975, theta0, nil)), theta0, exact)).Survival
	return 1 - below - above, below, above
}

func TestGoldenMA1(t *testing.T) {
	methods := map[string]spbb.MA1Method{"mom": spbb.Moments, "ls": spbb.UnconditionalLeastSquares, "ml": spbb.MaximumLikelihood, "": spbb.ConditionalLeastSquares}
	for _, c := range golden[[]values](t, "ma1_") {
		e := must(spbb.MA1(c.Inputs.N, methods[c.Inputs.Kind], periodogram.KeepMean))
		for _, p := range c.Outputs {
			checkTails(t, c.Name, e, p["t"], c.Inputs.Theta0, p, c.Tol)
			if want, ok := p["daniels"]; ok {
				testkit.Ratio(t, c.Name+" density", must(e.Density(t.Context(), p["t"], c.Inputs.Theta0, nil)), want, c.Tol)
			}
		}
	}
}

func TestGoldenTables(t *testing.T) {
	type outputs struct {
		Minus      float64   `json:"lr_minus1"`
		Plus       float64   `json:"lr_plus1"`
		ExactMinus float64   `json:"exact_minus1"`
		ExactPlus  float64   `json:"exact_plus1"`
		Quantiles  []float64 `json:"acf_quantiles_025_975"`
		Unclipped  float64   `json:"coverage_unclipped"`
		Clipped    float64   `json:"coverage_clipped"`
	}
	for _, c := range golden[outputs](t, "tables_") {
		theta0, want := c.Inputs.Theta0, c.Outputs
		e, clipped := must(spbb.MA1(c.Inputs.N, spbb.Moments, periodogram.KeepMean)), must(spbb.MA1(c.Inputs.N, spbb.ClippedMoments, periodogram.KeepMean))
		masses, exactMasses := must(e.Masses(t.Context(), theta0, nil)), must(e.Masses(t.Context(), theta0, exact))
		covers, _, _ := coverage(e, e, theta0)
		coversClipped, _, _ := coverage(clipped, clipped, theta0)
		for what, pair := range map[string][2]float64{
			"mass at -1": {masses.Lower, want.Minus}, "exact mass at -1": {exactMasses.Lower, want.ExactMinus},
			"mass at +1": {masses.Upper, want.Plus}, "exact mass at +1": {exactMasses.Upper, want.ExactPlus},
			"lower quantile": {must(e.Statistic().Quantile(0.025, theta0, nil)), want.Quantiles[0]},
			"upper quantile": {must(e.Statistic().Quantile(0.975, theta0, nil)), want.Quantiles[1]},
			"coverage":       {covers, want.Unclipped}, "clipped coverage": {coversClipped, want.Clipped},
		} {
			testkit.Ratio(t, c.Name+" "+what, pair[0], pair[1], c.Tol)
		}
		testkit.Close(t, c.Name+" coverage", covers, 0.95, 0.002)
	}
}

func TestGoldenSkovgaard(t *testing.T) {
	for _, c := range golden[[]values](t, "skovgaard_") {
		e := must(spbb.MA1(c.Inputs.N, spbb.MaximumLikelihood, periodogram.KeepMean))
		for _, p := range c.Outputs {
			for key, jacobian := range map[string]spbb.Jacobian{"daniels": spbb.Daniels, "skovgaard": spbb.Skovgaard, "maxima_only": spbb.Maxima} {
				testkit.Ratio(t, c.Name+" "+key, must(e.Density(t.Context(), p["t"], c.Inputs.Theta0, &spbb.Options{Jacobian: jacobian})), p[key], c.Tol)
			}
			testkit.Ratio(t, c.Name+" mass", must(must(e.Pair(p["t"], c.Inputs.Theta0)).Conditional(t.Context())).Mass, p["mass_eq9"], c.Tol)
		}
	}
}

func TestGoldenAR1(t *testing.T) {
	type outputs struct {
		CGF           []float64
		CDF           float64 `json:"lr_cdf"`
		Survival      float64 `json:"lr_sf"`
		ExactCDF      float64 `json:"exact_cdf"`
		ExactSurvival float64 `json:"exact_sf"`
	}
	for _, c := range golden[outputs](t, "ar1_yw") {
		e, want := must(spbb.AR1(c.Inputs.N, spbb.YuleWalker)), c.Outputs
		checkTails(t, c.Name, e, c.Inputs.T, c.Inputs.Phi0, values{"lr_cdf": want.CDF, "lr_sf": want.Survival, "exact_cdf": want.ExactCDF, "exact_sf": want.ExactSurvival}, c.Tol)
		got := make([]float64, 3)
		got[0] = must(e.Law(c.Inputs.T, c.Inputs.Phi0)).(saddlepoint.CGF).Eval(got[1:2], got[2:], []float64{-0.002})
		for i := range got {
			testkit.Ratio(t, c.Name+" CGF", got[i], want.CGF[i], c.Tol)
		}
	}
}

func TestGoldenWhittle(t *testing.T) {
	for _, c := range golden[[]values](t, "whittle_") {
		route := func(r spbb.Route) *spbb.Estimator {
			return must(spbb.Whittle(c.Inputs.N, models[c.Inputs.Model], &spbb.WhittleOptions{Route: r}))
		}
		for _, p := range c.Outputs {
			checkTails(t, c.Name, route(spbb.TrueCovariance), p["t"], c.Inputs.Theta0, p, c.Tol)
			for key, r := range map[string]spbb.Route{"indep_mean_lr_cdf": spbb.MeanOrdinates, "indep_spectrum_lr_cdf": spbb.SpectralOrdinates} {
				testkit.Ratio(t, c.Name+" "+key, must(route(r).Tails(p["t"], c.Inputs.Theta0, nil)).CDF, p[key], c.Tol)
			}
		}
	}
}
