package whittle_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/modelcase"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

var debiased = &whittle.Options{Debiased: true}

// The score is linear in the ordinates, so it is unbiased exactly if a fit to their
// means returns the truth.
func TestDebiasedFitOfTheExpectedPeriodogramIsExact(t *testing.T) {
	const n = 64
	modelcase.ForEach(t, func(t *testing.T, p spectral.Process) {
		opts := &periodogram.Options{Trend: periodogram.RemoveLine, Taper: periodogram.Tukey{Share: 0.2}}
		plan, err := periodogram.NewPlan(n, opts)
		testkit.Must(t, err)
		gamma, err := p.Autocovariances(n - 1)
		testkit.Must(t, err)
		pg := ordinatesOf(t, testkit.Normal(n, 1), opts)
		plan.Expected(pg.Ordinates, gamma)
		start := slices.Clone(p.Params)
		for a := range start {
			start[a] *= 0.95
		}
		fit := mustFit(t, pg, p.Model, &whittle.Options{Debiased: true, Starts: [][]float64{start}})
		testkit.CloseAll(t, "estimate", fit.Estimate, p.Params, 1e-5)
		testkit.CloseAll(t, "ratios", fit.Standardized, slices.Repeat([]float64{1}, len(fit.Freq)), 1e-5)
	})
}

func TestDebiasedFitOfAWideSpectrum(t *testing.T) {
	phi := []float64{2.7607, -3.8106, 2.6535, -0.9238}
	pg := simulated(t, spectral.ARMA{P: 4}, phi, 1024, 1)
	if fit := mustFit(t, pg, spectral.ARMA{P: 4}, debiased); !fit.Converged || !(math.Abs(fit.Estimate[0]-phi[0]) < 3*fit.StdErr[0]) {
		t.Errorf("got %v", fit)
	}
}

func TestDebiasedErrorsWithoutLeakageAreTheUsualOnes(t *testing.T) {
	pg := simulated(t, spectral.ARMA{P: 1}, []float64{0.3}, 500, 1)
	want := mustFit(t, pg, spectral.ARMA{P: 1}, &whittle.Options{Covariance: whittle.Expected}).StdErr[0]
	testkit.Ratio(t, "standard error", mustFit(t, pg, spectral.ARMA{P: 1}, debiased).StdErr[0], want, 0.005)
}

// The reference is the spread of the linearised estimate over simulated series. The
// longer one takes the route by blocks.
func TestDebiasedErrorsAgainstSimulation(t *testing.T) {
	for n, opts := range map[int]*periodogram.Options{100: {Taper: periodogram.Hann{}, Trend: periodogram.RemoveLine}, 128: nil, 2048: nil} {
		p := spectral.Process{Model: spectral.ARMA{P: 2}, Params: []float64{1.9, -0.99}}
		x, err := p.Simulate(n, nil)
		testkit.Must(t, err)
		fit := mustFit(t, ordinatesOf(t, x, opts), p.Model, &whittle.Options{Debiased: true, Fixed: map[string]float64{"phi2": -0.99}})
		m := len(fit.Freq)
		logG, z := make([]float64, m), make([]float64, m)
		fit.Evaluator().LogShape(logG, z, fit.Estimate[:1])
		floats.AddConst(-stat.Mean(z, nil), z)
		information := floats.Dot(z, z)
		for j := range z {
			z[j] *= 2 * math.Pi / fit.Sigma2 * math.Exp(-logG[j]) / information
		}
		var steps []float64
		eachSeries(t, fit.Process(), n, func(x []float64) { steps = append(steps, floats.Dot(z, ordinatesOf(t, x, opts).Ordinates)) })
		testkit.Ratio(t, "standard error", fit.StdErr[0], stat.StdDev(steps, nil), 0.06)
	}
}

func TestDebiasedFitStaysStationary(t *testing.T) {
	pg := simulated(t, spectral.ARFIMA{}, []float64{1}, 200, 1)
	for model, want := range map[spectral.Model]float64{spectral.ARFIMA{}: 0.499, spectral.FGN{}: 0.999} {
		fit := mustFit(t, pg, model, debiased)
		testkit.Close(t, model.String(), fit.Estimate[0], want, 1e-12)
		if !fit.Boundary || !warns(fit, "not stationary") {
			t.Errorf("not flagged: %v", fit)
		}
	}
	_, err := whittle.Fit(pg, spectral.ARFIMA{}, &whittle.Options{Debiased: true, Fixed: map[string]float64{"d": 0.7}})
	testkit.Is(t, "d fixed at 0.7", err, whittle.ErrRegion)
}

// Leakage biases the plain fit by about its own spread, so its 95% intervals cover at most
// 85%. Those of the debiased fit must hold their level.
func TestDebiasedFitHasLessBias(t *testing.T) {
	testkit.Long(t)
	p := spectral.Process{Model: spectral.ARMA{P: 2}, Params: []float64{1.6, -0.95}}
	var bias [2][2]float64
	for i, opts := range []*whittle.Options{nil, debiased} {
		var errs, se [2][]float64
		var covered [2]int
		eachSeries(t, p, 128, func(x []float64) {
			fit := mustFit(t, ordinatesOf(t, x, nil), p.Model, opts)
			for a, v := range fit.Estimate {
				errs[a], se[a] = append(errs[a], v-p.Params[a]), append(se[a], fit.StdErr[a])
				if math.Abs(v-p.Params[a]) < 1.96*fit.StdErr[a] {
					covered[a]++
				}
			}
		})
		for a := range errs {
			bias[i][a] = stat.Mean(errs[a], nil)
			t.Logf("debiased %v, phi%d: bias %.4f, spread %.4f, mean standard error %.4f",
				i == 1, a+1, bias[i][a], stat.StdDev(errs[a], nil), stat.Mean(se[a], nil))
			if opts == debiased {
				testkit.Rate(t, "debiased coverage", covered[a], studySize, 0.93, 0.97)
			} else {
				testkit.Rate(t, "plain coverage", covered[a], studySize, 0, 0.85)
			}
		}
	}
	for a := range p.Params {
		if math.Abs(bias[1][a]) >= math.Abs(bias[0][a])/2 {
			t.Errorf("the bias of phi%d is not halved", a+1)
		}
	}
}

// countedModel is an autoregression that cancels a context at a given evaluation, and
// counts those after it.
type countedModel struct {
	spectral.ARMA
	remaining *int
	cancel    func()
}

func (m countedModel) Bind(freq []float64) spectral.Evaluator {
	if *m.remaining--; *m.remaining == 0 {
		m.cancel()
	}
	return m.ARMA.Bind(freq)
}

// Every expected periodogram binds the model, and so does the set-up of the covariance.
// Wherever the context ends, the fit must give its error, and must not go on for a step.
func TestDebiasedFitHeedsItsContextThroughout(t *testing.T) {
	pg := simulated(t, spectral.ARMA{P: 2}, []float64{0.9, -0.5}, 64, 1)
	remaining := 0
	model := countedModel{spectral.ARMA{P: 2}, &remaining, nil}
	mustFit(t, pg, model, debiased)
	for after, total := 1, -remaining; after <= total; after++ {
		var ctx context.Context
		ctx, model.cancel = context.WithCancel(t.Context())
		remaining = after
		_, err := whittle.FitContext(ctx, pg, model, debiased)
		if model.cancel(); !errors.Is(err, context.Canceled) || remaining < -6 {
			t.Fatalf("cancelled at evaluation %d of %d: got %v after %d more", after, total, err, -remaining)
		}
	}
}

func TestDebiasedCovarianceIsComputedOnce(t *testing.T) {
	remaining := 0
	fit := mustFit(t, simulated(t, spectral.ARMA{P: 1}, []float64{0.9}, 64, 1), countedModel{spectral.ARMA{P: 1}, &remaining, nil}, debiased)
	remaining = 0
	for _, kind := range []whittle.Covariance{0, whittle.Observed, whittle.Sandwich} {
		cov, err := fit.CovarianceMatrix(kind)
		testkit.Must(t, err)
		testkit.Close(t, "standard error", math.Sqrt(cov.At(0, 0)), fit.StdErr[0], 0)
		cov.Zero() // which must not reach the fit
	}
	if remaining != 0 {
		t.Errorf("the model was evaluated %d more times", -remaining)
	}
}

func TestDebiasedEquationsAreLeaky(t *testing.T) {
	fit := mustFit(t, simulated(t, spectral.ARMA{P: 1}, []float64{0.9}, 64, 1), spectral.ARMA{P: 1}, debiased)
	eq, err := fit.Equations()
	testkit.Must(t, err)
	for _, estimator := range []whittle.Estimator{fit, eq, struct{ *whittle.Result }{fit}} {
		_, err := whittle.EquationsOf(estimator, "a test", whittle.Tapered|whittle.Partial)
		testkit.Is(t, "a method that cannot bear leakage", err, whittle.ErrModel)
	}
	_, err = eq.Sandwich()
	testkit.Is(t, "the sandwich of the rows", err, whittle.ErrModel)
}
