package series_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/series"
)

func TestRegressIsLeastSquaresOnTheRegressors(t *testing.T) {
	const n = 37
	for _, p := range []series.Preparation{{}, {Trend: true}} {
		x, columns := testkit.Normal(n, 1), p.Regressors(n)
		design := mat.NewDense(len(columns), n, slices.Concat(columns...)).T()
		var want, fitted mat.VecDense
		testkit.Must(t, want.SolveVec(design, mat.NewVecDense(n, x)))
		fitted.MulVec(design, &want)

		residuals := slices.Clone(x)
		got := p.Regress(nil, residuals)
		floats.Add(residuals, fitted.RawVector().Data)
		if !floats.EqualApprox(got, want.RawVector().Data, 1e-12) || !floats.EqualApprox(residuals, x, 1e-12) {
			t.Errorf("%+v: the coefficients are %v, want %v; or the residuals are wrong", p, got, want.RawVector().Data)
		}
	}
}

func TestRegressTakesTooShortASeries(t *testing.T) {
	for _, x := range [][]float64{nil, {0}} {
		if got := (series.Preparation{Trend: true}).Regress(nil, x); !slices.Equal(got, []float64{0, 0}) {
			t.Errorf("%d values give %v", len(x), got)
		}
	}
}
