package fft

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestComplexMatchesTheSum(t *testing.T) {
	for _, n := range []int{1, 2, 7, 60, 127, 254, 331} {
		z := cmplxs.Complex(make([]complex128, n), testkit.Normal(n, 1), testkit.Normal(n, 2))
		plan := NewComplex(n)
		plan.Transform(slices.Clone(z)) // a plan must be reusable
		for j, got := range plan.Transform(slices.Clone(z)) {
			var want complex128
			for s, v := range z {
				want += v * cmplx.Rect(1, -2*math.Pi*float64(j*s%n)/float64(n))
			}
			if cmplx.Abs(got-want) > 1e-11 {
				t.Fatalf("n = %d: coefficient %d is %v, want %v", n, j, got, want)
			}
		}
	}
}
