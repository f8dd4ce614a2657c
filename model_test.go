package fdinfer_test

import (
	"testing"

	"github.com/fdinfer/fdinfer"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
)

func TestParseModelTakesWhatAModelPrints(t *testing.T) {
	for _, want := range []spectral.Model{
		spectral.ARFIMA{}, spectral.ARFIMA{P: 2, Q: 1}, spectral.ARMA{}, spectral.ARMA{P: 100, Q: 3}, spectral.FGN{},
		spectral.EXP{K: 3}, spectral.FEXP{}, spectral.FEXP{K: 2, Pole: 0.048}, spectral.FEXP{Pole: 1e-7},
		spectral.GCM{K: 1}, spectral.GCM{Lambda: -2.5, K: 4},
		spectral.ARIMA{}, spectral.ARIMA{P: 2, D: 1}, spectral.ARIMA{D: 1, Q: 1, SeasonalD: 1, SeasonalQ: 1, Period: 12},
		spectral.ARIMA{P: 1, SeasonalP: 2, Period: 365, Fractional: true}, spectral.ARIMA{Q: 1, Period: 4},
		spectral.ARIMA{D: 1, SeasonalQ: 1}, // its period is yet to come
	} {
		if got, err := fdinfer.ParseModel(want.String()); err != nil || got != want {
			t.Errorf("%v gives %#v, %v", want, got, err)
		}
	}
}

func TestParseModelRefuses(t *testing.T) {
	for _, name := range []string{
		"", "garch(1,1)", "ar(500)", "fexp(1,period=0)", "fexp(1,pole=9)", "gcm(1e999,1)",
		"arima(0,9,1)", "arima(0,-1,1)", "arima(0,d,1)", "arima(0,1,1)[12]", "arima(0,1,1)(0,9,1)", "arima(0,1,1)(101,0,0)[2]",
		"arima(0,1,1)(0,1,1)[0]", "arima(0,1,1)(0,1,1)[1]", "arima(0,1,1)(0,1,1)[-12]", "arima(0,0,0)(0,0,0)[0]",
		"arima(0,1,1)(0,1,1)[99999999999999999999]", "arima(0,0,0)(100,0,0)[8760]", "arfima(1,d,0)(1,d,0)[12]",
	} {
		model, err := fdinfer.ParseModel(name)
		testkit.Is(t, name, err, fdinfer.ErrModel)
		if model != nil {
			t.Errorf("%q gives %v beside its error", name, model)
		}
	}
}

// A model that is accepted is well formed, and its own name gives it again.
func FuzzParseModel(f *testing.F) {
	for _, text := range []string{
		"arfima(1,d,0)", " ARMA( 1 , 1 ) ", "ar(2)", "ma(0)", "exp(3)", "fexp(2)", "fexp(2,pole=0.048)", "gcm(-1,4)", "fgn",
		"", "arfima(1,d", "arma(-1,0)", "ar(999999999999)", "gcm(1e999,1)", "fexp(1,pole=9)", "gcm(NaN,1)", "exp(1 2)",
		"arima(0,1,1)", "ARIMA(0,1,1) (0,1,1) [ 12 ]", "arfima(1,d,0)(1,0,0)[12]", "arima(1,0,0)(1,0,0)",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		model, err := fdinfer.ParseModel(text)
		if err != nil {
			return
		}
		if arima, ok := model.(spectral.ARIMA); ok && arima.Period == 0 {
			arima.Period = 2
			model = arima
		}
		if _, err := spectral.SpaceOf(model); err != nil {
			t.Fatalf("%q gives %v: %v", text, model, err)
		}
		if again, err := fdinfer.ParseModel(model.String()); err != nil || again.String() != model.String() {
			t.Fatalf("%q gives %v, whose name gives %v, %v", text, model, again, err)
		}
	})
}
