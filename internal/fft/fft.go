// Package fft computes discrete Fourier transforms of any length in
// O(n log n). It calls gonum where the length has only small prime factors,
// and elsewhere, where gonum is quadratic, the algorithm of Bluestein (1970).
package fft

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
)

// Real transforms real sequences of one length. It is not safe for concurrent use.
type Real struct {
	direct *fourier.FFT
	chirp  *bluestein
}

// NewReal returns a plan for length n ≥ 1.
func NewReal(n int) *Real {
	if awkward(n) {
		return &Real{chirp: newBluestein(n, n/2+1)}
	}
	return &Real{direct: fourier.NewFFT(n)}
}

// Coefficients returns Σ_t x_t exp(-2πi jt/n) for j = 0, ..., n/2, with t
// counted from 0. A nil dst is allocated.
func (p *Real) Coefficients(dst []complex128, x []float64) []complex128 {
	if p.direct != nil {
		return p.direct.Coefficients(dst, x)
	}
	if dst == nil {
		dst = make([]complex128, len(x)/2+1)
	}
	for t, v := range x {
		p.chirp.work[t] = complex(v, 0)
	}
	p.chirp.transform(dst)
	return dst
}

// awkward reports whether Bluestein's algorithm beats a direct transform, in
// which each prime factor p above 5 costs about p operations a point.
func awkward(n int) bool {
	const breakEven = 120
	cost := 0
	for p := 2; p <= breakEven && n > 1; p++ {
		for ; n%p == 0; n /= p {
			if p > 5 {
				cost += p
			}
		}
	}
	return n > 1 || cost > breakEven
}

// FastLen returns the least length of at least n whose only prime factors are
// 2, 3 and 5.
func FastLen(n int) int {
	best := math.MaxInt
	for five := 1; five < 5*max(n, 1); five *= 5 {
		for odd := five; odd < 3*max(n, 1); odd *= 3 {
			size := odd
			for size < n {
				size *= 2
			}
			best = min(best, size)
		}
	}
	return best
}

// bluestein writes jt = (j² + t² - (j-t)²)/2, which turns a transform into a
// convolution with a chirp. That can be padded to a convenient length.
type bluestein struct {
	plan   *fourier.CmplxFFT
	chirp  []complex128 // exp(-πi t²/n)
	filter []complex128 // transform of the conjugate chirp, over its length
	work   []complex128
}

// newBluestein plans for the first outputs coefficients of a length-n transform.
func newBluestein(n, outputs int) *bluestein {
	size := FastLen(n + outputs - 1)
	b := &bluestein{
		plan:   fourier.NewCmplxFFT(size),
		chirp:  make([]complex128, n),
		filter: make([]complex128, size),
		work:   make([]complex128, size),
	}
	// (n-t)² - t² is n² modulo 2n, so the second half mirrors the first.
	mirror := complex(float64(1-2*(n%2)), 0)
	for t := 0; t <= n/2; t++ {
		// Reducing t² in integers keeps the angle exact for long series.
		sin, cos := math.Sincos(-math.Pi * float64(int64(t)*int64(t)%int64(2*n)) / float64(n))
		b.chirp[t] = complex(cos, sin)
		if t > 0 && 2*t < n {
			b.chirp[n-t] = mirror * b.chirp[t]
		}
	}
	for t, c := range b.chirp {
		c = complex(real(c)/float64(size), -imag(c)/float64(size))
		if t < outputs {
			b.filter[t] = c
		}
		if t > 0 {
			b.filter[size-t] = c
		}
	}
	b.plan.Coefficients(b.filter, b.filter)
	return b
}

// transform fills dst from the sequence held in the first n slots of work.
func (b *bluestein) transform(dst []complex128) {
	for t, c := range b.chirp {
		b.work[t] *= c
	}
	clear(b.work[len(b.chirp):])
	b.plan.Coefficients(b.work, b.work)
	for j, f := range b.filter {
		b.work[j] = cmplx.Conj(b.work[j] * f)
	}
	b.plan.Coefficients(b.work, b.work)
	for j := range dst {
		dst[j] = cmplx.Conj(b.work[j]) * b.chirp[j]
	}
}
