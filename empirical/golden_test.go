package empirical

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/fdelcase"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func mustRatio(tb testing.TB, estimator whittle.Estimator, tested []string, opts Options) *Ratio {
	tb.Helper()
	r, err := NewRatio(estimator, tested, &opts)
	testkit.Must(tb, err)
	return r
}

func mustAt(tb testing.TB, r *Ratio, values ...float64) Statistic {
	tb.Helper()
	s, err := r.At(tb.Context(), values)
	testkit.Must(tb, err)
	return s
}

func mustFit(tb testing.TB, x []float64, model spectral.Model, opts *whittle.Options) *whittle.Result {
	tb.Helper()
	pg, err := periodogram.New(x, nil)
	testkit.Must(tb, err)
	fit, err := whittle.Fit(pg, model, opts)
	testkit.Must(tb, err)
	return fit
}

func TestSolverGolden(t *testing.T) {
	fdelcase.Each(t, "solver_", func(t *testing.T, c fdelcase.Case) {
		var rows []float64
		k := len(c.Input.G[0])
		for a := range k {
			for _, row := range c.Input.G {
				rows = append(rows, row[a])
			}
		}
		var solver Solver
		s, err := solver.Solve(rows, k)
		testkit.Must(t, err)
		c.Check(t, "L", s.L)
		c.Check(t, "rank", float64(s.Rank))
		c.Check(t, "weights", s.Weights...)
		if _, ok := c.Output["lambda"]; ok {
			c.Check(t, "lambda", s.Lambda...)
		}
		if outside := strings.Contains(string(c.Output["L"]), "Inf"); s.Outside != outside {
			t.Errorf("Outside = %v", s.Outside)
		}
		s, err = solver.Adjusted(rows, k)
		testkit.Must(t, err)
		c.Check(t, "L_adjusted", s.L)
	})
}

func TestStatisticsGolden(t *testing.T) {
	fdelcase.Each(t, "test_", func(t *testing.T, c fdelcase.Case) {
		beta, x := c.Input.Beta, c.Series(t)
		fit, known := mustFit(t, x, c.Model(), nil), mustFit(t, x, c.Model(), &whittle.Options{Sigma2: c.Input.Sigma2})
		for key, r := range map[string]*Ratio{
			"statistic":      mustRatio(t, fit, nil, Options{}),
			"adjusted":       mustRatio(t, fit, nil, Options{Adjusted: true}),
			"centred":        mustRatio(t, fit, nil, Options{Form: Centred}),
			"monti_profiled": mustRatio(t, fit, nil, Options{Form: MontiProfiled}),
			"monti_known":    mustRatio(t, known, nil, Options{}),
			"monti_joint":    mustRatio(t, known, nil, Options{Form: MontiJoint}),
		} {
			if _, ok := c.Output[key]; ok {
				c.Check(t, key, mustAt(t, r, beta...).Value)
			}
		}
		c.Check(t, "centred", mustAt(t, mustRatio(t, fit, nil, Options{Form: Score}), beta...).Value)

		r := mustRatio(t, fit, nil, Options{})
		s := mustAt(t, r, beta...)
		factor, err := r.DesignFactor(beta)
		testkit.Must(t, err)
		c.Check(t, "factor_design", factor)
		c.Check(t, "df", float64(s.DF))
		c.Check(t, "p", tail.ChiSquared(s.Value/factor, s.DF))
		k, u, v := moments(r.design.directions(false), len(fit.Freq))
		c.Check(t, "KUV", k, u, v)
		factor, err = mustRatio(t, fit, nil, Options{Form: Centred}).DesignFactor(beta)
		testkit.Must(t, err)
		c.Check(t, "factor_design_centred", factor)

		fixed := map[string]float64{}
		for a, name := range fit.Names {
			fixed[name] = beta[a]
		}
		c.Check(t, "sigma2_hat", mustFit(t, x, c.Model(), &whittle.Options{Fixed: fixed}).Sigma2)
	})
}

func TestAnalyticTermsGolden(t *testing.T) {
	fdelcase.Each(t, "paper_factor_", func(t *testing.T, c fdelcase.Case) {
		n, beta := c.Input.N, c.Input.Beta
		r := mustRatio(t, mustFit(t, testkit.Normal(n, 1), c.Model(), nil), nil, Options{})
		factor, err := r.DesignFactor(beta)
		testkit.Must(t, err)
		c.Check(t, "factor_design", factor)
		got, err := termsOf(t.Context(), spectral.Process{Model: c.Model(), Params: beta}, n, r.design.directions(false), r.design.logG, c.Input.Kurtosis)
		testkit.Must(t, err)
		for key, v := range map[string]float64{
			"bias": got.bias, "skew": got.skew, "base": got.base, "var": got.variance, "cov": got.covariance, "cum4": got.cumulant,
			"b": got.sum(), "factor": 1 + got.sum()/float64((n-1)/2),
		} {
			c.Check(t, key, v)
		}
	})
}

func TestFactorsAtEstimateGolden(t *testing.T) {
	fdelcase.Each(t, "fit_", func(t *testing.T, c fdelcase.Case) {
		fit := mustFit(t, c.Series(t), c.Model(), nil)
		r := mustRatio(t, fit, nil, Options{})
		testkit.Close(t, "the statistic at the estimate", mustAt(t, r, fit.Estimate...).Value, 0, 1e-9)

		var sum float64
		y, m := slices.Clone(r.design.y), len(fit.Freq)
		for b := range 20 {
			for j := range y {
				y[j] = r.design.y[(7*b+(b+1)*j+j*(j+1)/2)%m]
			}
			value, _, err := r.former.statistic(y, r.design.directions(false))
			testkit.Must(t, err)
			sum += value
		}
		c.Check(t, "factor_bootstrap_fixed", sum/20)

		factor, err := r.AnalyticFactor(t.Context(), fit.Estimate)
		if c.Input.Model.D {
			testkit.Is(t, "the analytic factor with long memory", err, ErrModel)
			return
		}
		testkit.Must(t, err)
		c.Check(t, "factor_paper_at_estimate", factor)
		kurtosis, err := residualKurtosis(fit.Process(), fit.Periodogram)
		testkit.Must(t, err)
		c.Check(t, "residual_kurtosis", kurtosis)
	})
}

func TestNuisanceGolden(t *testing.T) {
	fdelcase.Each(t, "nuisance_", func(t *testing.T, c fdelcase.Case) {
		r := mustRatio(t, mustFit(t, c.Series(t), c.Model(), nil), []string{"phi1"}, Options{Profile: c.Name == "nuisance_profile"})
		s := mustAt(t, r, c.Input.Phi)
		c.Check(t, "beta", s.Params...)
		c.Check(t, "statistic", s.Value)
		c.Check(t, "df", float64(s.DF))
		factor, err := r.DesignFactor(s.Params)
		testkit.Must(t, err)
		c.Check(t, "factor", factor)
	})
}

func TestBootstrapFactorGolden(t *testing.T) {
	fdelcase.Each(t, "monte_carlo", func(t *testing.T, c fdelcase.Case) {
		fit := mustFit(t, c.Series(t), c.Model(), nil)
		got, err := mustRatio(t, fit, nil, Options{}).BootstrapFactor(t.Context(), fit.Estimate, &Resampling{Draws: 40_000})
		testkit.Must(t, err)
		stdErr := c.Want(t, "factor_se")[0]
		if want := c.Want(t, "factor_bootstrap")[0]; math.Abs(got-want) > 4*stdErr*math.Sqrt(1.1) {
			t.Errorf("the factor is %v, want %v", got, want)
		}
	})
}
