package spectral

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fft"
)

// quotient is a power of a rational shape, (exp(level)·|top/bottom|²)^exponent.
// Its sequences need a top of minimum phase, which the power method gives it.
type quotient struct {
	top, bottom     polynomial
	level, exponent float64
}

func (q quotient) power(lambda float64) (shortMemory, error) {
	top, level, err := q.top.minimumPhase()
	return quotient{top, q.bottom, q.level + level, q.exponent * lambda}, err
}

func (q quotient) logShape(freq []float64) ([]float64, error) {
	logH := make([]float64, len(freq))
	for j, w := range freq {
		logH[j] = q.exponent * (q.level + q.top.logGain(w) - q.bottom.logGain(w))
	}
	return logH, nil
}

func (q quotient) cepstrum(limit int) ([]float64, error) {
	top, bottom := q.top.log(limit), q.bottom.log(limit)
	c := padded(top, max(len(top), len(bottom)))
	floats.Sub(c[:len(bottom)], bottom)
	c[0] = q.level
	floats.Scale(q.exponent, c)
	return c, nil
}

func (q quotient) weights(n int) ([]float64, error) {
	psi := fft.Convolve(q.top.power(q.exponent, n), q.bottom.power(-q.exponent, n))
	floats.Scale(math.Exp(q.exponent*q.level/2), psi)
	return psi[:min(n, len(psi))], nil
}

func (q quotient) autocovariances(limit int) ([]float64, error) {
	ma, ar := q.top, q.bottom
	if q.exponent < 0 {
		ma, ar = ar, ma
	}
	if math.Abs(math.Abs(q.exponent)-1) > 1e-15 {
		return gridded{logH: q.logShape}.autocovariances(limit)
	}
	// The powers ±1 are ARMA processes.
	f, err := orders{p: len(ar), q: len(ma)}.factor(append(ar.negated(), ma...))
	if err != nil {
		return nil, err
	}
	gamma, err := f.short.autocovariances(limit)
	floats.Scale(math.Exp(q.exponent*q.level), gamma)
	return gamma, err
}
