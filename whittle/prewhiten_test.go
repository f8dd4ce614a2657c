package whittle_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

var prewhiten = &whittle.Options{Prewhiten: true}

func hasCode(fit *whittle.Result, code string) bool { return slices.Contains(fit.WarningCodes, code) }

func TestPrewhiteningRecoversWhatLeakageHides(t *testing.T) {
	for _, p := range []spectral.Process{
		fractionalNoise(1.4), fractionalNoise(2), fractionalNoise(3.2),
		{Model: spectral.ARFIMA{P: 1}, Params: []float64{-0.5, 1.8}},
		{Model: spectral.ARMA{P: 4}, Params: []float64{2.7607, -3.8106, 2.6535, -0.9238}},
	} {
		pg := simulated(t, p.Model, p.Params, 1000, 1)
		fit := mustFit(t, pg, p.Model, prewhiten)
		for a, want := range p.Params {
			testkit.Close(t, p.Model.String()+" "+fit.Names[a], fit.Estimate[a], want, 4*fit.StdErr[a])
		}
		testkit.Close(t, "sigma2", fit.Sigma2, 1, 4*math.Sqrt(2.0/1000))
		if plain := mustFit(t, pg, p.Model, nil); !hasCode(fit, "prewhitened") || !hasCode(plain, "leakage") || plain.Periodogram != pg {
			t.Errorf("%v: the fit warns %q, and the plain one %q", p.Params, fit.WarningCodes, plain.WarningCodes)
		}
	}
}

func TestPrewhiteningLeavesAnOrdinaryFitAlone(t *testing.T) {
	for _, model := range []spectral.Model{spectral.ARFIMA{}, spectral.ARFIMA{P: 1, Q: 1}, spectral.ARMA{P: 2}} {
		for _, name := range []string{"nile_flow.csv", "lake_huron.csv", "sunspot_month.csv"} {
			pg := ordinatesOf(t, testkit.Series(t, name), nil)
			if got, want := mustFit(t, pg, model, prewhiten), mustFit(t, pg, model, nil); got.String() != want.String() || got.Periodogram != pg {
				t.Errorf("%s: got %v, want %v", name, got, want)
			}
		}
	}
}

func TestPrewhiteningDoesNotDependOnTheUnits(t *testing.T) {
	pg := simulated(t, spectral.ARFIMA{}, []float64{1.6}, 200, 1)
	want := mustFit(t, pg, spectral.ARFIMA{}, prewhiten)
	for _, scale := range []float64{1e-250, 1e-90, 1e90, 1e250} {
		x := floats.ScaleTo(make([]float64, 200), scale, pg.Series)
		testkit.CloseAll(t, "estimate", mustFit(t, ordinatesOf(t, x, nil), spectral.ARFIMA{}, prewhiten).Estimate, want.Estimate, 1e-7)
	}
}

func TestOnlyAPrewhitenedFitHoldsAHighMemory(t *testing.T) {
	pg, opts := simulated(t, spectral.ARFIMA{P: 1}, []float64{0.5, 2}, 500, 1), whittle.Options{Fixed: map[string]float64{"d": 2}}
	_, err := whittle.Fit(pg, spectral.ARFIMA{P: 1}, &opts)
	testkit.Is(t, "a plain fit", err, whittle.ErrRegion)
	opts.Prewhiten = true
	fit := mustFit(t, pg, spectral.ARFIMA{P: 1}, &opts)
	testkit.Close(t, "phi1", fit.Estimate[0], 0.5, 4*fit.StdErr[0])
}

func TestADriftIsIgnoredByTheFitAndContinuedByItsForecast(t *testing.T) {
	const n, drift = 500, 0.5
	steps := testkit.Normal(n, 1)
	floats.AddConst(drift, steps)
	x := floats.CumSum(make([]float64, n), steps)
	fit := mustFit(t, ordinatesOf(t, x, nil), spectral.ARFIMA{}, prewhiten)
	forecast, err := fit.Forecast(t.Context(), 20, nil)
	testkit.Must(t, err)
	testkit.Close(t, "sigma2", fit.Sigma2, 1, 0.2)
	testkit.Close(t, "the rise in 20 steps", forecast.Estimate[19]-x[n-1], 20*drift, 3)
	if !hasCode(fit, "drift") || hasCode(fit, "curved_trend") {
		t.Errorf("it warns %q", fit.WarningCodes)
	}

	for i := range x {
		x[i] += float64(i*i) / 4
	}
	if fit := mustFit(t, ordinatesOf(t, x, nil), spectral.ARFIMA{}, prewhiten); !hasCode(fit, "curved_trend") {
		t.Errorf("with a parabola it warns %q", fit.WarningCodes)
	}
}

func TestARandomWalkSeldomSeemsToDrift(t *testing.T) {
	const count = 300
	var drifts int
	for seed := range uint64(count) {
		if hasCode(mustFit(t, simulated(t, spectral.ARFIMA{}, []float64{1}, 200, seed), spectral.ARFIMA{}, prewhiten), "drift") {
			drifts++
		}
	}
	testkit.Rate(t, "false drifts", drifts, count, 0, 0.03)
}

// With the ordinate at π at half weight, the likelihood is that of the whole circle but for
// frequency zero. The reference maximises that over a grid.
func TestTheOrdinateAtPiComesInWithHalfWeight(t *testing.T) {
	const n = 200
	x := testkit.Normal(n, 1)
	for i := range x {
		x[i] += float64(3 - 6*(i%2))
	}
	pg := ordinatesOf(t, x, nil)
	logLik := func(phi float64) float64 {
		var ratios, logs float64
		for j := 1; j < n; j++ {
			c := pg.DFT[min(j, n-j)]
			g := 1 / (1 + phi*phi - 2*phi*math.Cos(2*math.Pi*float64(j)/n))
			ratios, logs = ratios+(real(c)*real(c)+imag(c)*imag(c))/g, logs+math.Log(g)
		}
		return -((n-1)*(math.Log(ratios/(n-1))+1) + logs) / 2
	}
	best := -0.99
	for phi := best; phi < 0; phi += 1e-4 {
		if logLik(phi) > logLik(best) {
			best = phi
		}
	}
	const h = 1e-4
	stdErr := h / math.Sqrt(2*logLik(best)-logLik(best+h)-logLik(best-h))

	fit := mustFit(t, pg, spectral.ARMA{P: 1}, prewhiten)
	testkit.CloseAll(t, "estimate, error and likelihood", []float64{fit.Estimate[0], fit.StdErr[0], fit.LogLik}, []float64{best, stdErr, logLik(best)}, 2e-4)
	if plain := mustFit(t, pg, spectral.ARMA{P: 1}, nil); fit.Traits() != whittle.Nyquist || !hasCode(fit, "prewhitened") || !hasCode(plain, "leakage") {
		t.Errorf("the fit is %v and warns %q, and the plain one %q", fit.Traits(), fit.WarningCodes, plain.WarningCodes)
	}
	theta := []float64{0}
	refit, err := fit.Likelihood().Refit(t.Context(), theta, x)
	testkit.Must(t, err)
	testkit.CloseAll(t, "a refit of the same series", []float64{theta[0], refit}, []float64{fit.Estimate[0], fit.LogLik}, 1e-7)
}

func TestRefitTreatsASeriesAsAFitWould(t *testing.T) {
	ordinary, integrated := simulated(t, spectral.ARFIMA{}, []float64{0.3}, 200, 1), simulated(t, spectral.ARFIMA{}, []float64{1.8}, 200, 1)
	for _, opts := range []*whittle.Options{nil, prewhiten} {
		l := mustFit(t, ordinary, spectral.ARFIMA{}, opts).Likelihood()
		for _, pg := range []*periodogram.Periodogram{integrated, ordinary} {
			want, theta := mustFit(t, pg, spectral.ARFIMA{}, opts), []float64{0}
			logLik, err := l.Refit(t.Context(), theta, pg.Series)
			testkit.Must(t, err)
			testkit.CloseAll(t, "refit", []float64{theta[0], logLik, l.At(nil, theta)}, []float64{want.Estimate[0], want.LogLik, want.LogLik}, 1e-6)
		}
	}
}

func TestSelectSharesOneFilter(t *testing.T) {
	pg := simulated(t, spectral.ARFIMA{P: 1}, []float64{-0.6, 1.7}, 400, 1)
	s, err := whittle.Select(t.Context(), pg, spectral.UpTo(spectral.ARFIMA{P: 2}), &whittle.SelectOptions{Criterion: whittle.BIC, Fit: prewhiten})
	testkit.Must(t, err)
	differs := func(c whittle.Candidate) bool { return c.Fit.Periodogram != s.Best.Periodogram }
	if s.Best.Model != (spectral.ARFIMA{P: 1}) || !hasCode(s.Best, "prewhitened") || slices.ContainsFunc(s.Candidates, differs) {
		t.Errorf("got %v\n%v", s, s.Best)
	}
}

func TestSelectSeldomChoosesADegenerateFitOfAnAutoregression(t *testing.T) {
	count := 30
	if testing.Short() {
		count = 10
	}
	var degenerate, passedOver int
	for seed := range uint64(count) {
		s, err := whittle.Select(t.Context(), simulated(t, spectral.ARMA{P: 1}, []float64{0.5}, 200, seed), spectral.UpTo(spectral.ARFIMA{P: 2, Q: 2}), nil)
		testkit.Must(t, err)
		if s.Best.Boundary || slices.Contains(s.WarningCodes, "cancelling_roots") {
			degenerate++
		}
		if slices.Contains(s.WarningCodes, "passed_over") {
			passedOver++
		}
	}
	if testkit.Rate(t, "degenerate choices", degenerate, count, 0, 0.03); passedOver == 0 {
		t.Error("no fit was passed over")
	}
}

func TestSelectKeepsAUnitRootThatTheDataDemand(t *testing.T) {
	x, err := spectral.Process{Model: spectral.ARMA{Q: 1}, Params: []float64{-1}}.Simulate(2000, rand.NewPCG(1, 1))
	testkit.Must(t, err)
	pg := ordinatesOf(t, x, &periodogram.Options{Taper: periodogram.Hann{}})
	s, err := whittle.Select(t.Context(), pg, []spectral.Model{spectral.ARMA{P: 3}, spectral.ARMA{Q: 1}}, nil)
	if err != nil || s.Best.Model != (spectral.ARMA{Q: 1}) {
		t.Errorf("got %v and %v", s, err)
	}
}

func TestAFitForecastsInTheUnitsThatWereGiven(t *testing.T) {
	logs := simulated(t, spectral.ARFIMA{}, []float64{1.2}, 100, 1).Series
	x := make([]float64, len(logs))
	for i, v := range logs {
		x[i] = math.Exp(v / 10)
	}
	pg, err := periodogram.FromSeries(series.Series{Values: x}, series.Preparation{Log: true, Differences: 1}, nil)
	testkit.Must(t, err)
	fit := mustFit(t, pg, spectral.ARMA{}, nil)
	forecast, err := fit.Forecast(t.Context(), 3, nil)
	testkit.Must(t, err)
	// The median of a geometric random walk grows by its mean factor.
	growth := math.Pow(x[99]/x[0], 1.0/99)
	testkit.Ratio(t, "median", forecast.Estimate[2], x[99]*growth*growth*growth, 1e-10)
	if fit.Len() != 99 || !forecast.Log || forecast.Differences != 1 {
		t.Errorf("the fit has %d values, and the forecast is %+v", fit.Len(), *forecast)
	}
}

func TestASeriesThatIsConstantButForOneValueSaysSo(t *testing.T) {
	x := slices.Repeat([]float64{2}, 50)
	x[16] = 5
	fit := mustFit(t, ordinatesOf(t, x, nil), spectral.ARFIMA{}, prewhiten)
	_, err := fit.Equations()
	if testkit.Is(t, "its equations", err, whittle.ErrConstant); !hasCode(fit, "lone_value") {
		t.Errorf("it warns %q", fit.Warnings)
	}
}

func TestASmoothCurveKeepsAFitThatCanBeForecast(t *testing.T) {
	for _, n := range []int{21, 40, 100} {
		x := make([]float64, n)
		for i := range x {
			x[i] = math.Sin(float64(i) / 3)
		}
		_, err := mustFit(t, ordinatesOf(t, x, nil), spectral.ARFIMA{}, prewhiten).Forecast(t.Context(), 1, nil)
		testkit.Must(t, err)
	}
}
