package fft

import "gonum.org/v1/gonum/dsp/fourier"

// Complex transforms complex sequences of one length. It is not safe for
// concurrent use.
type Complex struct {
	direct *fourier.CmplxFFT
	chirp  *bluestein
}

// NewComplex returns a plan for length n ≥ 1.
func NewComplex(n int) *Complex {
	if awkward(n) {
		return &Complex{chirp: newBluestein(n, n)}
	}
	return &Complex{direct: fourier.NewCmplxFFT(n)}
}

// Transform overwrites z with Σ_t z_t exp(-2πi jt/n) for j = 0, ..., n-1, with
// t counted from 0, and returns it.
func (p *Complex) Transform(z []complex128) []complex128 {
	if p.direct != nil {
		return p.direct.Coefficients(z, z)
	}
	copy(p.chirp.work, z)
	p.chirp.transform(z)
	return z
}
