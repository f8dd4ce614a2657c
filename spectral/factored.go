package spectral

import (
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/fft"
)

// factored is a shape written as a pole times one of short memory.
// Sequences of the first factor have closed forms, those of the second
// die out quickly, and those of the product are their convolution.
type factored struct {
	pole  pole
	short shortMemory

	// exact, unless nil, gives the first n autocovariances of the product in closed
	// form. It does not hold for a pole of any other memory.
	exact func(n int) []float64
}

// shortMemory is a bounded shape, at unit innovation variance.
type shortMemory interface {
	// autocovariances returns those from lag 0 until they are negligible, but
	// need not go past limit terms.
	autocovariances(limit int) ([]float64, error)

	// weights returns the first n moving-average weights, or fewer if the rest
	// are negligible.
	weights(n int) ([]float64, error)

	// cepstrum returns c_0, c_1, ... until they are negligible, but need not go
	// past limit terms.
	cepstrum(limit int) ([]float64, error)

	// logShape returns its logarithm at frequencies in [0, π].
	logShape(freq []float64) ([]float64, error)

	// power returns the shape raised to lambda, with weights of minimum phase.
	power(lambda float64) (shortMemory, error)
}

// maxMemory bounds |d|, beyond which a series is rounding error on a polynomial.
const maxMemory = 5

// factor checks the process, and returns its factors and σ².
func (p Process) factor() (f factored, sigma2 float64, err error) {
	if sigma2, err = p.check(); err != nil {
		return f, 0, err
	}
	f, err = factorOf(p.Model, p.Params)
	if err == nil && math.Abs(f.pole.d) > maxMemory {
		err = fault.Errorf(ErrRegion, "spectral: d is %v and must be from %d to %d", f.pole.d, -maxMemory, maxMemory)
	}
	return f, sigma2, err
}

func factorOf(model Model, theta []float64) (factored, error) {
	if known := knownShape(model); known != nil {
		return known.factor(theta)
	}
	return factorNumerically(model, theta)
}

// power returns the shape raised to lambda.
func (f factored) power(lambda float64) (factored, error) {
	short, err := f.short.power(lambda)
	return factored{pole: pole{lambda * f.pole.d, f.pole.at}, short: short}, err
}

// autocovariances returns the first n.
func (f factored) autocovariances(n int) ([]float64, error) {
	if f.pole.d >= 0.5 {
		return nil, fault.Errorf(ErrRegion, "spectral: with memory d = %.4g the process is not stationary and has no "+
			"autocovariances: its memory must be below 0.5", f.pole.d)
	}
	if f.exact != nil {
		return f.exact(n), nil
	}
	gamma := make([]float64, n)
	if f.pole.d == 0 {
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
		return nil, fault.Errorf(ErrNumerical,
			"spectral: the short-memory part has not died out after %d lags: move its roots away from the unit circle", limit)
	}
	reach := len(short) - 1
	long := f.pole.autocovariances(n + reach)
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
	if err != nil || f.pole.d == 0 {
		return psi, err
	}
	return padded(fft.Convolve(psi, f.pole.operator().power(-f.pole.d, n)), n), nil
}
