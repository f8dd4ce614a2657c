package pacf

import (
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestClosedFormAtOrderTwo(t *testing.T) {
	x := []float64{0.5, -0.3}
	FromCoefficients(x)
	testkit.CloseAll(t, "partial autocorrelations", x, []float64{0.5 / 1.3, -0.3}, 1e-15)
}

func TestStabilityAgreesWithTheRootsAndTheMapsInvert(t *testing.T) {
	for seed := range uint64(300) {
		p := 1 + int(seed%6)
		phi := testkit.Normal(p, seed)
		floats.Scale(0.5, phi)
		companion := mat.NewDense(p, p, nil)
		companion.SetRow(0, phi)
		for i := 1; i < p; i++ {
			companion.Set(i, i-1, 1)
		}
		var eigen mat.Eigen
		eigen.Factorize(companion, mat.EigenNone)
		want := !slices.ContainsFunc(eigen.Values(nil), func(z complex128) bool { return cmplx.Abs(z) >= 1 })
		x := slices.Clone(phi)
		if got := FromCoefficients(x); got != want {
			t.Fatalf("%v: stable = %v, want %v", phi, got, want)
		}
		if want {
			ToCoefficients(x)
			testkit.CloseAll(t, "round trip", x, phi, 1e-12)
		}
	}
}
