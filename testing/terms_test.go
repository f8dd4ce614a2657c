package testing_test

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
)

// Near φ = 0 the direction of φ is all but the first cosine, so ten lags add nine terms.
func TestCepstralTestsLeaveOutATermOfRoundingError(t *testing.T) {
	x, model := testkit.Series(t, "nile_flow.csv"), spectral.ARFIMA{P: 1}
	for _, p := range []fdtest.Portmanteau{fdtest.CepstralScore, fdtest.CepstralLR} {
		fit := fitSeries(t, x, nil, model, nil)
		testkit.Close(t, "phi1", fit.Estimate[0], 0, 0.01)
		want := succeed(t)(p.GoodnessOfFit(t.Context(), fit, nil))
		if want.DF != 9 {
			t.Errorf("%v has %d degrees of freedom, want 9", p, want.DF)
		}
		for _, scale := range []float64{3, 7} {
			scaled := fitSeries(t, floats.ScaleTo(make([]float64, len(x)), scale, x), nil, model, nil)
			got := succeed(t)(p.GoodnessOfFit(t.Context(), scaled, nil))
			testkit.Close(t, fmt.Sprint(p, " at the scale ", scale), got.Statistic, want.Statistic, 1e-4)
		}
	}
}

func TestAddedTermsTakeTheNearestTabledFrequency(t *testing.T) {
	model := fdtest.Extended(spectral.ARMA{}, []float64{2, 1, 3}, [][]float64{{20, 10, 30}})
	freq := []float64{0.1, 1, 1.4, 1.6, 2.9, 3.1}
	logG, grad := make([]float64, len(freq)), make([]float64, len(freq))
	model.Bind(freq).LogShape(logG, grad, []float64{0.5})
	testkit.CloseAll(t, "ln g", logG, []float64{5, 5, 5, 10, 15, 15}, 0)
	testkit.CloseAll(t, "its gradient", grad, []float64{10, 10, 10, 20, 30, 30}, 0)
}
