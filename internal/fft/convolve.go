package fft

import "gonum.org/v1/gonum/dsp/fourier"

// Convolve returns the linear convolution of two non-empty sequences, which
// has len(a) + len(b) - 1 terms.
func Convolve(a, b []float64) []float64 {
	n := len(a) + len(b) - 1
	if min(len(a), len(b)) <= 64 {
		// Direct sums are faster here, and keep small terms accurate.
		out := make([]float64, n)
		for i, u := range a {
			for j, v := range b {
				out[i+j] += u * v
			}
		}
		return out
	}
	out := make([]float64, FastLen(n))
	plan := fourier.NewFFT(len(out))
	copy(out, a)
	product := plan.Coefficients(nil, out)
	clear(out[copy(out, b):])
	for j, c := range plan.Coefficients(nil, out) {
		product[j] *= c * complex(1/float64(len(out)), 0)
	}
	return plan.Sequence(out, product)[:n]
}
