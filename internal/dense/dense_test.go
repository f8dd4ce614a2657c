package dense

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestAgainstGonum(t *testing.T) {
	for seed := range uint64(60) {
		k := 1 + int(seed%6)
		general := mat.NewDense(k, k, testkit.Normal(k*k, seed))
		general.Scale(math.Pow(10, float64(seed%5*40)-80), general)
		wantLog, wantSign := mat.LogDet(general)
		log, sign := SignedLogDet(slices.Clone(general.RawMatrix().Data), k)
		testkit.CloseAll(t, "signed log determinant", []float64{log, sign}, []float64{wantLog, wantSign}, 1e-10)

		x := mat.NewDense(k+3, k, testkit.Normal((k+3)*k, seed))
		var a mat.Dense
		a.Mul(x.T(), x)
		b := testkit.Normal(k, seed+100)
		var want mat.VecDense
		testkit.Must(t, want.SolveVec(&a, mat.NewVecDense(k, b)))
		wantLog, _ = mat.LogDet(&a)
		factors, got := a.RawMatrix().Data, slices.Clone(b)
		if !Factor(factors, k) {
			t.Fatalf("seed %d: a Gram matrix was not positive definite", seed)
		}
		testkit.Close(t, "quadratic form", Solve(factors, got), floats.Dot(b, want.RawVector().Data), 1e-10)
		testkit.CloseAll(t, "solution", got, want.RawVector().Data, 1e-10)
		testkit.Close(t, "log determinant", LogDet(factors, k), wantLog, 1e-10)
	}
}

func TestDegenerateMatrices(t *testing.T) {
	for _, a := range [][]float64{{0, 0, 0, 0}, {1, 1, 1, 1}, {1, 0, 0, math.NaN()}} {
		if Factor(slices.Clone(a), 2) {
			t.Errorf("Factor accepted %v", a)
		}
		if _, sign := SignedLogDet(slices.Clone(a), 2); sign != 0 {
			t.Errorf("the determinant of %v has sign %v, want 0", a, sign)
		}
	}
	if Factor([]float64{1, 2, 2, 1}, 2) {
		t.Error("Factor accepted an indefinite matrix")
	}
}
