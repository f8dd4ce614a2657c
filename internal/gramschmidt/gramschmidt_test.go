package gramschmidt

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

// On five even points, the powers 1, t and t² give the tabled orthogonal polynomials.
func TestPowersBecomeOrthogonalPolynomials(t *testing.T) {
	given := [][]float64{{1, 1, 1, 1, 1}, {1e200, 2e200, 3e200, 4e200, 5e200}, {3, 5, 7, 9, 11}, {1, 4, 9, 16, 25}}
	want := [][]float64{{1, 1, 1, 1, 1}, {-2, -1, 0, 1, 2}, {2, -1, -2, -1, 2}}
	var b Basis
	b.Reset(5, len(given), 1e-10)
	for a, column := range given {
		b.Add(column, a)
	}
	if b.Rank() != len(want) {
		t.Fatalf("the rank is %d, want %d", b.Rank(), len(want))
	}
	for a, column := range want {
		floats.Scale(math.Sqrt(5)/floats.Norm(column, 2), column)
		testkit.CloseAll(t, "column", b.Column(a), column, 1e-14)
	}
	coef, rebuilt := make([]float64, len(given)), make([]float64, 5)
	b.Accumulate(coef, 1, []float64{0, 0, 1})
	for a, column := range given {
		floats.AddScaled(rebuilt, coef[a], column)
	}
	testkit.CloseAll(t, "the last column from its coefficients", rebuilt, want[2], 1e-13)
}

func TestThresholdDecidesTheRank(t *testing.T) {
	for threshold, want := range map[float64]int{1e-7: 1, 1e-10: 2} {
		var b Basis
		b.Reset(2, 3, threshold)
		b.Add([]float64{0, 0}, 0)
		b.Add([]float64{1, 0}, 1)
		b.Add([]float64{1, 1e-8}, 2)
		if b.Rank() != want {
			t.Errorf("at the threshold %g the rank is %d, want %d", threshold, b.Rank(), want)
		}
	}
}
