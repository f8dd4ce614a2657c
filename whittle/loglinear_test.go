package whittle_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// smoothers holds each estimate of a log spectrum, with its default options.
var smoothers = map[string]func(*periodogram.Periodogram) (*whittle.LogLinear, error){
	"regression": func(pg *periodogram.Periodogram) (*whittle.LogLinear, error) {
		return whittle.LogRegression(pg, spectral.EXP{K: whittle.BoostOrder(pg)})
	},
	"Wahba": func(pg *periodogram.Periodogram) (*whittle.LogLinear, error) {
		return whittle.Wahba(pg, spectral.EXP{K: whittle.BoostOrder(pg)}, nil)
	},
	"penalised": func(pg *periodogram.Periodogram) (*whittle.LogLinear, error) {
		return whittle.Penalized(context.Background(), pg, spectral.FEXP{K: whittle.BoostOrder(pg)}, nil)
	},
	"boosting": func(pg *periodogram.Periodogram) (*whittle.LogLinear, error) {
		path, err := whittle.Boost(context.Background(), pg, nil, nil)
		if err != nil {
			return nil, err
		}
		return path.At(sure(path.Stop(whittle.AIC)))
	},
}

func TestSmoothersBeatTheRawRegression(t *testing.T) {
	truth := spectral.Process{Model: spectral.ARMA{P: 2}, Params: []float64{0.9, -0.5}}
	distance := make(map[string]float64)
	for seed := range uint64(10) {
		pg := simulated(t, truth.Model, truth.Params, 1000, seed)
		want := sure(truth.Cepstrum(200))
		for name, smooth := range smoothers {
			distance[name] += math.Pow(floats.Distance(sure(sure(smooth(pg)).Process().Cepstrum(200)), want, 2), 2)
		}
	}
	for name, got := range distance {
		if raw := distance["regression"]; name != "regression" && got > raw/3 {
			t.Errorf("%s has a squared error of %.3g, against %.3g without smoothing", name, got, raw)
		}
	}
}

func TestSmoothersIgnoreTheUnit(t *testing.T) {
	x := testkit.Series(t, "lake_huron.csv")
	huge := ordinatesOf(t, floats.ScaleTo(make([]float64, len(x)), 1e200, x), nil)
	for name, smooth := range smoothers {
		want, got := sure(smooth(ordinatesOf(t, x, nil))), sure(smooth(huge))
		got.Estimate[0] -= 400 * math.Ln10
		testkit.CloseAll(t, name, got.Estimate, want.Estimate, 1e-8)
		if text := string(sure(json.Marshal(got))); !strings.Contains(text, "rescale") || strings.Contains(text, "std_err") != (name == "regression") {
			t.Errorf("%s marshals as %s", name, text)
		}
	}
}

func TestCepstralMethodsAtEveryShortLength(t *testing.T) {
	for n := periodogram.MinLen; n <= 50; n++ {
		pg := ordinatesOf(t, testkit.Normal(n, uint64(n)), nil)
		check := func(name string, result fmt.Stringer, err error) {
			if err != nil && (n >= 11 || !errors.Is(err, whittle.ErrShort)) || err == nil && strings.Contains(result.String(), "NaN") {
				t.Errorf("%s at n = %d: %v, %v", name, n, result, err)
			}
		}
		for name, smooth := range smoothers {
			l, err := smooth(pg)
			check(name, l, err)
		}
		memory, err := whittle.GPH(pg, nil)
		check("GPH", memory, err)
		profile, err := whittle.ProfileLambda(t.Context(), pg, 2, nil)
		check("profile", profile, err)
		for _, model := range []spectral.Model{spectral.EXP{}, spectral.FEXP{K: 1, Pole: math.Pi / 2}, spectral.GCM{Lambda: 1, K: 2}} {
			if fit, err := whittle.Fit(pg, model, nil); err == nil {
				band, err := fit.LogSpectrum(nil, nil)
				check("log spectrum", band, err)
				band, err = fit.Cepstrum(5, nil)
				check("cepstrum", band, err)
			}
		}
	}
}

func TestZeroOrdinatesStopRegressionsButNotFits(t *testing.T) {
	x := make([]float64, 64)
	for i := range x {
		x[i] = math.Cos(2*math.Pi*5*float64(i)/64) + math.Cos(2*math.Pi*25*float64(i)/64)
	}
	pg := ordinatesOf(t, x, nil)
	for _, name := range []string{"regression", "Wahba", "boosting"} {
		_, err := smoothers[name](pg)
		testkit.Is(t, name, err, whittle.ErrNonFinite)
	}
	_, err := whittle.GPH(pg, nil)
	testkit.Is(t, "GPH", err, whittle.ErrNonFinite)
	for _, model := range []spectral.Model{spectral.EXP{K: 1}, spectral.FEXP{K: 4}, spectral.GCM{Lambda: 0.5, K: 3}} {
		if fit := mustFit(t, pg, model, nil); strings.Contains(fit.String(), "NaN") || len(fit.Warnings) == 0 {
			t.Errorf("the fit has a NaN or no warning:\n%v", fit)
		}
	}
}

func TestBadCepstralOptions(t *testing.T) {
	pg := ordinatesOf(t, testkit.Normal(100, 1), nil)
	fit, path := mustFit(t, pg, spectral.EXP{K: 1}, nil), sure(whittle.Boost(t.Context(), pg, nil, nil))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	twice := spectral.BasisFEXP{Basis: []func(float64) float64{math.Cos, math.Cos}}
	boost := func(opts whittle.BoostOptions) error { return errOf(whittle.Boost(t.Context(), pg, nil, &opts)) }
	for kind, errs := range map[error][]error{
		whittle.ErrOption: {
			boost(whittle.BoostOptions{Rate: 1.1}), boost(whittle.BoostOptions{Rate: math.NaN()}), boost(whittle.BoostOptions{Steps: -1}),
			boost(whittle.BoostOptions{Holdout: new(periodogram.Periodogram)}), errOf(whittle.Boost(t.Context(), nil, nil, nil)),
			errOf(path.Stop(whittle.Validation)), errOf(path.Stop(7)), errOf(path.At(501)), errOf(new(whittle.Boosting).At(0)),
			errOf(whittle.Wahba(pg, spectral.EXP{}, &whittle.ShrinkOptions{Rho: -1})),
			errOf(whittle.Penalized(context.Background(), pg, spectral.EXP{}, &whittle.ShrinkOptions{Derivative: -1})),
			errOf(whittle.GPH(pg, &whittle.MemoryOptions{Bandwidth: 50})), errOf(whittle.GPH(nil, nil)),
			errOf(fit.LogSpectrum([]float64{0}, nil)), errOf(fit.LogSpectrum(nil, &whittle.BandOptions{Level: 95})),
			errOf(fit.Cepstrum(-1, nil)), errOf(fit.Cepstrum(1, &whittle.BandOptions{Covariance: whittle.Sandwich})),
		},
		whittle.ErrModel:     {errOf(whittle.LogRegression(pg, spectral.ARMA{P: 1})), errOf(whittle.Penalized(context.Background(), pg, nil, nil))},
		context.Canceled:     {errOf(whittle.Penalized(cancelled, pg, spectral.EXP{K: 9}, nil)), errOf(whittle.Boost(cancelled, pg, nil, nil))},
		whittle.ErrSingular:  {errOf(whittle.LogRegression(pg, twice))},
		whittle.ErrShort:     {errOf(whittle.LogRegression(pg, spectral.EXP{K: 48}))},
		whittle.ErrParameter: {errOf(path.Path("phi1"))},
	} {
		for i, err := range errs {
			testkit.Is(t, fmt.Sprint("case ", i), err, kind)
		}
	}
}

func errOf[T any](_ T, err error) error { return err }

func TestDevianceResidualsSumToTheDeviance(t *testing.T) {
	pg := ordinatesOf(t, testkit.Series(t, "nile_flow.csv"), nil)
	fit := mustFit(t, pg, spectral.FEXP{K: 1}, nil)
	var saturated float64
	for _, v := range pg.Ordinates {
		saturated -= math.Log(v) + 1
	}
	deviance, pearson := fit.DevianceResiduals(), fit.PearsonResiduals()
	testkit.Close(t, "deviance", floats.Dot(deviance, deviance), 2*(saturated-fit.LogLik), 1e-11)
	for j, f := range sure(fit.Process().Density(pg.Freq)) {
		testkit.Close(t, "Pearson residual", pearson[j], pg.Ordinates[j]/f-1, 1e-11)
		if deviance[j]*pearson[j] < 0 {
			t.Errorf("residual %d has two signs", j)
		}
	}
}

func TestIntervalsCover(t *testing.T) {
	const draws = 4000
	for _, c := range []struct {
		truth spectral.Process
		n     int
		opts  *whittle.Options
	}{
		{spectral.Process{Model: spectral.FEXP{}, Params: []float64{0.3}}, 197, nil},
		{spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{0.5}, Sigma2: 3}, 400, &whittle.Options{Sigma2: 3}},
		{spectral.Process{Model: spectral.GCM{Lambda: -0.5, K: 2}, Params: []float64{-0.3, 0.2}}, 400, nil},
	} {
		sim, plan, src := sure(spectral.NewSimulator(c.truth, c.n)), sure(periodogram.NewPlan(c.n, nil)), rand.NewPCG(3, 4)
		freq := []float64{0.3}
		logF, cepstrum := math.Log(sure(c.truth.Density(freq))[0]), sure(c.truth.Cepstrum(2))[2]
		var hits [3]int
		for range draws {
			fit := mustFit(t, sure(plan.Periodogram(nil, sim.Draw(nil, src))), c.truth.Model, c.opts)
			f, ceps := sure(fit.LogSpectrum(freq, nil)), sure(fit.Cepstrum(2, nil))
			for i, hit := range []bool{
				math.Abs(fit.Estimate[0]-c.truth.Params[0]) <= 1.959964*fit.StdErr[0],
				f.Lower[0] <= logF && logF <= f.Upper[0],
				ceps.Lower[2] <= cepstrum && cepstrum <= ceps.Upper[2],
			} {
				if hit {
					hits[i]++
				}
			}
		}
		for i, what := range []string{"first parameter", "log spectrum", "cepstrum"} {
			testkit.Rate(t, fmt.Sprint(c.truth.Model, ", ", what), hits[i], draws, 0.93, 0.96)
		}
	}
}

// A long series takes a path that never forms the columns, which a basis does not.
func TestLongFitsAgreeWithAndWithoutColumns(t *testing.T) {
	model := spectral.FEXP{K: 8, Pole: 2 * math.Pi / 12}
	pg := simulated(t, model, []float64{0.5, 0, -0.2, 0, 0, 0.1, 0, 0, 0.2}, 9000, 1)
	fit := mustFit(t, pg, model, &whittle.Options{Covariance: whittle.Sandwich})
	var cosines spectral.BasisFEXP
	for k := range model.K {
		cosines = spectral.BasisFEXP{Basis: append(cosines.Basis, func(w float64) float64 { return 2 * math.Cos(float64(k+1)*w) }), Pole: model.Pole}
	}
	want := mustFit(t, pg, cosines, &whittle.Options{Covariance: whittle.Sandwich})
	testkit.CloseAll(t, "estimate", fit.Estimate, want.Estimate, 1e-9)
	testkit.CloseAll(t, "sandwich errors", fit.StdErr, want.StdErr, 1e-9)
	testkit.CloseAll(t, "errors of ln f", sure(fit.LogSpectrum(nil, nil)).StdErr, sure(want.LogSpectrum(nil, nil)).StdErr, 1e-9)
}

func TestBoostedDIsNotMemory(t *testing.T) {
	var mean float64
	for seed := range uint64(20) {
		path := sure(whittle.Boost(t.Context(), simulated(t, spectral.ARMA{P: 1}, []float64{0.9}, 1000, seed), spectral.FEXP{K: 30}, nil))
		mean += sure(path.Path("d"))[sure(path.Stop(whittle.AIC))] / 20
	}
	testkit.Close(t, "mean d of an AR(1)", mean, 0.46, 0.02)
}
