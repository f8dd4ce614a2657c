package spectral

import (
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/fft"
)

// factored is a shape written as |1 - exp(-iω)|^(-2d) times one of short
// memory. Sequences of the first factor have closed forms, those of the second
// die out quickly, and those of the product are their convolution.
type factored struct {
	d     float64
	short shortMemory
}

// shortMemory is a bounded shape, at unit innovation variance.
type shortMemory interface {
	// autocovariances returns those from lag 0 until they are negligible, but
	// need not go past limit terms.
	autocovariances(limit int) ([]float64, error)

	// weights returns the first n moving-average weights, or fewer if the rest
	// are negligible.
	weights(n int) ([]float64, error)
}

// factorable is a model that knows its factors.
type factorable interface {
	factor(theta []float64) (factored, error)
}

// maxMemory bounds |d|, beyond which a series is rounding error on a polynomial.
const maxMemory = 5

// factor checks the process, and returns its factors and σ².
func (p Process) factor() (f factored, sigma2 float64, err error) {
	if sigma2, err = p.check(); err != nil {
		return f, 0, err
	}
	if model, ok := p.Model.(factorable); ok {
		f, err = model.factor(p.Params)
	} else {
		f, err = factorNumerically(p.Model, p.Params)
	}
	if err == nil && math.Abs(f.d) > maxMemory {
		err = fault.Errorf(ErrRegion, "spectral: d is %v and must be from %d to %d", f.d, -maxMemory, maxMemory)
	}
	return f, sigma2, err
}

// autocovariances returns the first n.
func (f factored) autocovariances(n int) ([]float64, error) {
	if f.d >= 0.5 {
		return nil, fault.Errorf(ErrRegion, "spectral: with d = %.4g the process is not stationary and has no autocovariances: d must be below 0.5", f.d)
	}
	gamma := make([]float64, n)
	if f.d == 0 {
		short, err := f.short.autocovariances(n)
		copy(gamma, short)
		return gamma, err
	}
	const limit = 1 << 22
	short, err := f.short.autocovariances(limit)
	if err != nil {
		return nil, err
	}
	if len(short) >= limit {
		return nil, fault.Errorf(ErrNumerical, "spectral: the short-memory part has not died out after %d lags: move its roots away from the unit circle", limit)
	}
	reach := len(short) - 1
	long := fractionalAutocovariances(f.d, n+reach)
	copy(gamma, fft.Convolve(mirrored(short, reach), mirrored(long, reach))[2*reach:])
	return gamma, nil
}

// mirrored returns an even sequence from lag -reach on.
func mirrored(x []float64, reach int) []float64 {
	out := make([]float64, reach, reach+len(x))
	for i := range out {
		out[i] = x[reach-i]
	}
	return append(out, x...)
}

// weights returns the first n moving-average weights, or fewer if the rest are
// negligible.
func (f factored) weights(n int) ([]float64, error) {
	psi, err := f.short.weights(n)
	if err != nil || f.d == 0 {
		return psi, err
	}
	return fft.Convolve(psi, fractionalWeights(f.d, n))[:n], nil
}

// fractionalAutocovariances returns the first n of ARFIMA(0,d,0) (Hosking, 1981).
func fractionalAutocovariances(d float64, n int) []float64 {
	gamma := make([]float64, n)
	gamma[0] = math.Gamma(1-2*d) / (math.Gamma(1-d) * math.Gamma(1-d))
	for k := 1; k < n; k++ {
		gamma[k] = gamma[k-1] * (float64(k-1) + d) / (float64(k) - d)
	}
	return gamma
}

// fractionalWeights returns the first n coefficients of (1 - z)^(-d).
func fractionalWeights(d float64, n int) []float64 {
	psi := make([]float64, n)
	psi[0] = 1
	for k := 1; k < n; k++ {
		psi[k] = psi[k-1] * (float64(k-1) + d) / float64(k)
	}
	return psi
}
