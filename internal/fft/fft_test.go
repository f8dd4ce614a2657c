package fft

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	dspfft "github.com/mjibson/go-dsp/fft"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestRealAgainstTheDefinition(t *testing.T) {
	for n := 1; n <= 260; n++ {
		x := testkit.Normal(n, 1)
		plan := NewReal(n)
		plan.Coefficients(nil, testkit.Normal(n, 2)) // a used plan must be as good as new
		for j, got := range plan.Coefficients(nil, x) {
			var want complex128
			for i, v := range x {
				want += cmplx.Rect(v, -2*math.Pi*float64(i*j%n)/float64(n))
			}
			if cmplx.Abs(got-want) > 1e-11 {
				t.Fatalf("n=%d: coefficient %d = %v, want %v", n, j, got, want)
			}
		}
	}
}

func TestRealAgainstGoDSP(t *testing.T) {
	for _, n := range []int{1024, 2 * 1009, 10007} {
		x := testkit.Normal(n, 1)
		want := dspfft.FFTReal(x)
		for j, got := range NewReal(n).Coefficients(nil, x) {
			if cmplx.Abs(got-want[j]) > 1e-8 {
				t.Fatalf("n=%d: coefficient %d = %v, want %v", n, j, got, want[j])
			}
		}
	}
}

func TestFastLenIsTheNextSmoothNumber(t *testing.T) {
	want := 0
	for n := 2000; n >= 1; n-- {
		rest := n
		for _, p := range []int{2, 3, 5} {
			for rest%p == 0 {
				rest /= p
			}
		}
		if rest == 1 {
			want = n
		}
		if got := FastLen(n); got != want {
			t.Fatalf("FastLen(%d) = %d, want %d", n, got, want)
		}
	}
}

func TestConvolveInBlocks(t *testing.T) {
	for _, size := range [][2]int{{140_001, 140_001}, {70, 600_000}, {200_000, 32_769}} {
		a, b := testkit.Normal(size[0], 1), testkit.Normal(size[1], 2)
		got := Convolve(a, b)
		for k := len(a) + len(b) - 2; k >= 0; k -= 4099 {
			var want float64
			for i := max(0, k-len(b)+1); i <= min(k, len(a)-1); i++ {
				want += a[i] * b[k-i]
			}
			testkit.Close(t, fmt.Sprint(size, " at ", k), got[k], want, 1e-10)
		}
	}
}

func TestConvolveAgainstSums(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {5, 300}, {100, 77}} {
		a, b := testkit.Normal(size[0], 1), testkit.Normal(size[1], 2)
		want := make([]float64, len(a)+len(b)-1)
		for k := range want {
			for i := max(0, k-len(b)+1); i <= min(k, len(a)-1); i++ {
				want[k] += a[i] * b[k-i]
			}
		}
		testkit.CloseAll(t, fmt.Sprint(size), Convolve(a, b), want, 1e-12)
	}
}
