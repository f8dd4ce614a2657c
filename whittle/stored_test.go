package whittle_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// roundTrip takes a result that comes with an error.
func roundTrip[T any](result *T, err error) func(*testing.T) *T {
	return func(t *testing.T) *T {
		t.Helper()
		testkit.Must(t, err)
		return testkit.RoundTrip(t, result)
	}
}

func TestEveryResultDecodes(t *testing.T) {
	pg := simulated(t, spectral.ARFIMA{}, []float64{0.8}, 120, 1)
	for _, model := range []spectral.Model{spectral.ARMA{}, spectral.ARFIMA{P: 1}, spectral.GCM{Lambda: -2, K: 1}} {
		fit := mustFit(t, pg, model, nil)
		got := testkit.RoundTrip(t, fit)
		if !slices.Equal(got.Estimate, fit.Estimate) || !slices.Equal(got.StdErr, fit.StdErr) || got.Len() != 120 {
			t.Errorf("got %v, want %v", got, fit)
		}
		if len(got.WarningCodes) != len(fit.Warnings) || slices.Contains(got.WarningCodes, "uncoded") {
			t.Errorf("%q have the codes %q", got.Warnings, got.WarningCodes)
		}
		roundTrip(fit.LogSpectrum(nil, nil))(t)
	}
	roundTrip(whittle.Fit(pg, spectral.ARFIMA{P: 1}, &whittle.Options{Sigma2: 1, Fixed: map[string]float64{"d": 0.2}, Debiased: true}))(t)
	roundTrip(whittle.LocalWhittle(pg, nil))(t)
	roundTrip(whittle.LogRegression(pg, spectral.FEXP{K: 2}))(t)
	roundTrip(whittle.Wahba(pg, spectral.EXP{K: 9}, nil))(t)
	roundTrip(whittle.ProfileLambda(t.Context(), pg, 1, nil))(t)
	roundTrip(whittle.Select(t.Context(), pg, append(spectral.UpTo(spectral.ARFIMA{P: 1, Q: 1}), spectral.EXP{K: 200}), nil))(t)

	path := roundTrip(whittle.Boost(t.Context(), pg, nil, &whittle.BoostOptions{Steps: 20, Holdout: pg}))(t)
	_, err := path.At(1)
	testkit.Is(t, "a step of a decoded path", err, whittle.ErrOption)
}

func TestADecodedFitRefusesFurtherWork(t *testing.T) {
	fit := testkit.RoundTrip(t, mustFit(t, ordinatesOf(t, testkit.Normal(60, 1), nil), spectral.ARFIMA{}, nil))
	_, errEquations := fit.Equations()
	_, errCovariance := fit.CovarianceMatrix(0)
	_, errBand := fit.LogSpectrum(nil, nil)
	_, errCepstrum := fit.Cepstrum(3, nil)
	_, errForecast := fit.Forecast(t.Context(), 1, nil)
	_, errResiduals := fit.Residuals()
	_, errMaximize := fit.Likelihood().Maximize(t.Context(), []float64{0}, nil)
	for i, err := range []error{errEquations, errCovariance, errBand, errCepstrum, errForecast, errResiduals, errMaximize} {
		testkit.Is(t, fmt.Sprint("call ", i), err, whittle.ErrOption)
	}
	_, err := fit.Process().Autocovariances(3)
	testkit.Is(t, "its process", err, whittle.ErrModel)

	logG := []float64{0}
	fit.Evaluator().LogShape(logG, nil, fit.Estimate)
	if logLik := fit.Likelihood().At(nil, fit.Estimate); !math.IsNaN(logG[0]) || !math.IsInf(logLik, -1) {
		t.Errorf("its shape is %v, and its likelihood %v", logG, logLik)
	}
}

func TestMalformedJSONIsAnError(t *testing.T) {
	for text, dst := range map[string]json.Unmarshaler{
		`{"series":"x","error":"too short"}`:                                                    new(whittle.Result),
		`{"model":"m","estimate":{"d":1},"std_err":{"H":1},"sigma2":1,"covariance":"observed"}`: new(whittle.Result),
		`{"model":"m","estimate":[1],"std_err":[1],"sigma2":1}`:                                 new(whittle.Result),
		`{"at":[1,2],"estimate":[1],"std_err":[1],"lower":[1],"upper":[1]}`:                     new(whittle.Band),
		`{"picks":[1],"changes":[],"deviance":[1]}`:                                             new(whittle.Boosting),
		`{"criterion":"AIC","best":null,"candidates":[]}`:                                       new(whittle.Selection),
		`[1]`: new(whittle.Memory),
	} {
		testkit.Is(t, text, dst.UnmarshalJSON([]byte(text)), whittle.ErrOption)
	}
}
