package saddlepoint_test

import (
	"encoding/json"
	"math"
	"reflect"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/fitcase"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
)

func decodesWhole[T any](t *testing.T, result *T) {
	t.Helper()
	if decoded := testkit.RoundTrip(t, result); !reflect.DeepEqual(decoded, result) {
		t.Errorf("%v decodes as %v", result, decoded)
	}
	_, err := json.Marshal(new(T))
	testkit.Must(t, err)
}

func TestResultsDecodeWhole(t *testing.T) {
	decodesWhole(t, &saddlepoint.Tails{Survival: 1, LogCDF: math.Inf(-1)})
	decodesWhole(t, &saddlepoint.Solution{Legendre: math.Inf(1)})
	decodesWhole(t, &saddlepoint.Solution{Point: []float64{1, 2}, Legendre: 3, LogDet: -4})
	decodesWhole(t, &saddlepoint.Probability{P: 0.25, StdErr: 0.5, Bound: true})
	if p := testkit.RoundTrip(t, &saddlepoint.Probability{P: math.NaN()}); !math.IsNaN(p.P) {
		t.Errorf("NaN decodes as %v", p.P)
	}

	pg := fitcase.AR1Periodogram(t, 60)
	density, err := saddlepoint.Empirical(fitcase.MustFit(t, pg, spectral.ARMA{P: 2}, nil))
	testkit.Must(t, err)
	sample, err := saddlepoint.Draw(t.Context(), density, &saddlepoint.Options{Draws: 200})
	testkit.Must(t, err)
	decodesWhole(t, sample)

	density, err = saddlepoint.Empirical(fitcase.MustFit(t, pg, spectral.ARMA{P: 1}, nil))
	testkit.Must(t, err)
	curve, err := saddlepoint.Normalize(t.Context(), density)
	testkit.Must(t, err)
	decoded := testkit.RoundTrip(t, curve)
	for _, p := range []float64{0.01, 0.5, 0.99} {
		testkit.Close(t, "a decoded quantile", decoded.Quantile(p), curve.Quantile(p), 1e-12)
		testkit.Close(t, "a decoded tail", decoded.Survival(curve.Quantile(p)), 1-p, 1e-12)
	}
}
