package fft

import "gonum.org/v1/gonum/dsp/fourier"

// Causal passes one series through many causal filters, from a zero start. It is
// not safe for concurrent use.
type Causal struct {
	plan         *fourier.FFT
	series, coef []complex128
	work         []float64
}

// NewCausal transforms the series, which is not empty.
func NewCausal(x []float64) *Causal { return newCausal(x, 2*FastLen(len(x))) }

// NewCausalTail is [NewCausal] for results of which only the last kept terms are wanted. Those
// before them are spoilt, and the transforms are shorter. Filter then takes from kept to
// kept + len(x) weights.
func NewCausalTail(x []float64, kept int) *Causal { return newCausal(x, FastLen(len(x)+kept)) }

func newCausal(x []float64, size int) *Causal {
	c := &Causal{work: make([]float64, size)}
	for t, v := range x {
		c.work[t] = v / float64(len(c.work))
	}
	c.plan = fourier.NewFFT(len(c.work))
	c.series = c.plan.Coefficients(nil, c.work)
	return c
}

// Filter returns Σ_j weights_j x_{t-j}, given as many weights as the series has
// values. The result lasts until the next call.
func (c *Causal) Filter(weights []float64) []float64 {
	clear(c.work[copy(c.work, weights):])
	c.coef = c.plan.Coefficients(c.coef, c.work)
	for j, v := range c.series {
		c.coef[j] *= v
	}
	return c.plan.Sequence(c.work, c.coef)[:len(weights)]
}
