package testkit

import (
	"math"
	"testing"
)

// Ratio checks that |got - want| ≤ tol·|want|, however small want is.
func Ratio(tb testing.TB, what string, got, want, tol float64) {
	tb.Helper()
	if got != want && !(math.Abs(got/want-1) <= tol) {
		tb.Errorf("%s = %.12g, want %.12g within a relative %.2g", what, got, want, tol)
	}
}
