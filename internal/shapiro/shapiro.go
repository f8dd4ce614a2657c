// Package shapiro is the test of normality of Shapiro and Wilk (1965), with the
// approximate weights and null distribution of Royston (1992).
package shapiro

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/tail"
)

// The approximations were fitted to samples of these sizes.
const (
	MinLen = 3
	MaxLen = 5000
)

// Test returns W, the squared correlation of the ordered values with their
// weights, and its p-value. x must hold at least MinLen finite values that are
// not all equal.
func Test(x []float64) (w, p float64) {
	r := stat.Correlation(slices.Sorted(slices.Values(x)), weights(len(x)), nil)
	w = min(r*r, 1)
	n, logGap := float64(len(x)), math.Log1p(-w)
	switch {
	case n == 3:
		return w, max(0, 6/math.Pi*math.Asin(math.Sqrt(w))-2)
	case n <= 11:
		mean, logSD := horner(n, 0.544, -0.39978, 0.025054, -6.714e-4), horner(n, 1.3822, -0.77857, 0.062767, -0.0020322)
		return w, tail.Normal((-math.Log(max(0, 0.459*n-2.273-logGap)) - mean) / math.Exp(logSD))
	}
	mean, logSD := horner(math.Log(n), -1.5861, -0.31082, -0.083751, 0.0038915), horner(math.Log(n), -0.4803, -0.082676, 0.0030302)
	return w, tail.Normal((logGap - mean) / math.Exp(logSD))
}

// weights returns Blom's normal scores, scaled to unit length, with a correction
// to the outer one or two pairs.
func weights(n int) []float64 {
	a := make([]float64, n)
	for i := range n / 2 {
		a[i] = distuv.UnitNormal.Quantile((float64(i) + 0.625) / (float64(n) + 0.25))
		a[n-1-i] = -a[i]
	}
	floats.Scale(1/floats.Norm(a, 2), a)
	if n == 3 {
		return a
	}
	u := 1 / math.Sqrt(float64(n))
	outer := []float64{horner(u, 0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056)}
	if n > 5 {
		outer = append(outer, horner(u, 0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633))
	}
	rest := 1.0
	for i, correction := range outer {
		a[i], a[n-1-i] = a[i]-correction, a[n-1-i]+correction
		rest -= 2 * a[i] * a[i]
	}
	inner := a[len(outer) : n-len(outer)]
	floats.Scale(math.Sqrt(rest)/floats.Norm(inner, 2), inner)
	return a
}

// horner returns Σ coef_k x^k.
func horner(x float64, coef ...float64) (sum float64) {
	for _, c := range slices.Backward(coef) {
		sum = sum*x + c
	}
	return sum
}
