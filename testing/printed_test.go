package testing_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// The expected test is Algorithm 1 of Moor, La Vecchia and Ronchetti with their Remark 3.1, written out.
func TestFDESAsPrinted(t *testing.T) {
	const draws = 2000
	pg, err := periodogram.New(testkit.Series(t, "nile_flow.csv"), nil)
	testkit.Must(t, err)
	fit, err := whittle.Fit(pg, spectral.ARFIMA{P: 2}, nil)
	testkit.Must(t, err)
	cov, err := fit.CovarianceMatrix(whittle.Sandwich)
	testkit.Must(t, err)
	var precision mat.Dense
	testkit.Must(t, precision.Inverse(cov))
	wald := func(phi2, d float64) float64 {
		gap := mat.NewVecDense(3, []float64{0, phi2 - fit.Estimate[1], d - fit.Estimate[2]})
		return mat.Inner(gap, &precision, gap)
	}
	density, err := saddlepoint.EmpiricalAllRoots(fit)
	testkit.Must(t, err)
	sample, err := saddlepoint.Draw(t.Context(), density, &saddlepoint.Options{Draws: draws})
	testkit.Must(t, err)
	law, err := sample.Law(func(i int) float64 { return wald(sample.Point(i)[1], sample.Point(i)[2]) })
	testkit.Must(t, err)

	opts := &fdtest.Options{Draws: draws, AllRoots: true, HoldNuisance: true}
	got, err := fdtest.FDESWald.Test(t.Context(), fit, fdtest.Null{"phi2": 0, "d": 0.2}, opts)
	testkit.Must(t, err)
	testkit.Close(t, "statistic", got.Statistic, wald(0, 0.2), 1e-9)
	testkit.Close(t, "p-value", got.PValue, law.Survival(wald(0, 0.2)).P, 1e-9)
}
