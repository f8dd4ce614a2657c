package orthogonal_test

import (
	"math"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/fitcase"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func periodogramOf(t *testing.T, x []float64) *periodogram.Periodogram {
	t.Helper()
	pg, err := periodogram.New(x, nil)
	testkit.Must(t, err)
	return pg
}

func TestUnsuitableFitsAreRefused(t *testing.T) {
	band := fitcase.Band(fitcase.AR1Periodogram(t, 400), 30, 150)
	onBand := fitcase.MustFit(t, band, spectral.ARMA{P: 1}, nil)
	for _, c := range append(fitcase.Refusals(t), fitcase.Refusal{Name: "a band", Estimator: onBand, Kind: orthogonal.ErrModel}) {
		if fit, ok := c.Estimator.(*whittle.Result); ok {
			testkit.Is(t, "Sandwich of "+c.Name, errorOf(orthogonal.Sandwich(fit, nil)), c.Kind)
			testkit.Is(t, "Step of "+c.Name, errorOf(orthogonal.Step(fit, []float64{0.2}, nil)), c.Kind)
			testkit.Is(t, "GoodnessOfFit of "+c.Name, errorOf(orthogonal.GoodnessOfFit(fit, nil)), c.Kind)
			testkit.Is(t, "Residuals of "+c.Name, errorOf(orthogonal.Residuals(fit)), c.Kind)
		}
	}
}

func TestOnlyTheMeanTakesABand(t *testing.T) {
	pg := fitcase.AR1Periodogram(t, 400)
	band := fitcase.Band(pg, 30, 150)
	weights := []orthogonal.Weight{orthogonal.Autocovariance{Lag: 1}}
	for name, err := range map[string]error{
		"Portmanteau":     errorOf(orthogonal.Portmanteau(band, nil)),
		"Autocovariances": errorOf(orthogonal.Autocovariances(band, nil)),
		"SumOfSquares":    errorOf(orthogonal.SumOfSquares(band, weights, nil)),
		"Weighted":        errorOf(orthogonal.Weighted(band, weights, nil)),
		"Shifted":         errorOf(orthogonal.Shifted(band, weights[0])),
		"SelectShifts":    errorOf(orthogonal.SelectShifts(band, nil)),
		"Compare":         errorOf(orthogonal.Compare(pg, band, nil)),
		"Score":           errorOf(orthogonal.Score(band, spectral.Process{Model: spectral.ARMA{}}, nil)),
	} {
		testkit.Is(t, name, err, orthogonal.ErrOption)
	}
	want, err := orthogonal.Mean(pg, nil)
	testkit.Must(t, err)
	got, err := orthogonal.Mean(band, nil)
	testkit.Must(t, err)
	testkit.CloseAll(t, "the copies of the mean", got.Copies[0], want.Copies[0], 0)
}

func TestTypedNilsAreErrors(t *testing.T) {
	pg := fitcase.AR1Periodogram(t, 100)
	testkit.Is(t, "a nil weight", errorOf(orthogonal.Shifted(pg, (*orthogonal.Density)(nil))), orthogonal.ErrOption)
	process := spectral.Process{Model: (*spectral.ARMA)(nil)}
	testkit.Is(t, "a nil model", errorOf(orthogonal.Score(pg, process, nil)), orthogonal.ErrModel)
}

// The model has six poles on the grid, and lists none. With D = 0.3 in a series that is
// made to have that spectrum exactly, the standard error of D is √(6/(π²n)).
func TestUnlistedPolesAreLeftOut(t *testing.T) {
	const n, memory = 1200, 0.3
	model := spectral.Custom{
		Params:   []spectral.Parameter{{Name: "D", Bounds: spectral.Range{Lower: -0.49, Upper: 0.49}}},
		LogShape: func(w float64, theta []float64) float64 { return -2 * theta[0] * math.Log(math.Abs(2*math.Sin(6*w))) },
	}
	x, z := make([]float64, n), testkit.Normal(n, 3)
	for j := 1; j < n/2; j++ {
		w := 2 * math.Pi * float64(j) / n
		if j%100 == 0 {
			continue
		}
		size := math.Exp(model.LogShape(w, []float64{memory}) / 2)
		for s := range x {
			sin, cos := math.Sincos(w * float64(s))
			x[s] += size * (z[2*j]*cos + z[2*j+1]*sin)
		}
	}
	pg := periodogramOf(t, x)
	step, err := orthogonal.Step(fitcase.MustFit(t, pg, model, nil), []float64{memory}, &orthogonal.Options{Shifts: 40})
	testkit.Must(t, err)
	stdErr := math.Sqrt(6 / (math.Pi * math.Pi * n))
	testkit.Ratio(t, "the standard error", step.StdErr(0), stdErr, 0.35)
	testkit.Close(t, "the step from the truth", step.Estimate[0], 0, 3*stdErr)
}
