package spectral

import (
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/internal/pacf"
)

// rational is the shape of a stationary ARMA process.
type rational struct {
	ar, partials []float64 // φ and its partial autocorrelations
	ma           []float64 // 1, θ_1, ...
}

func (o orders) factor(theta []float64) (factored, error) {
	r := rational{ar: theta[:o.p], partials: slices.Clone(theta[:o.p]), ma: append([]float64{1}, theta[o.p+o.d:]...)}
	if !pacf.FromCoefficients(r.partials) {
		return factored{}, fault.Errorf(ErrRegion, "spectral: the autoregression %v is not stationary: its roots must lie outside the unit circle", r.ar)
	}
	f := factored{short: r}
	if o.d == 1 {
		f.pole.d = theta[o.p]
	}
	return f, nil
}

// extend continues x, of at least p terms, by the autoregressive recursion,
// until it has died out or has limit terms.
func (r rational) extend(x []float64, limit int) []float64 {
	return recur(x, len(r.ar), limit, func(x []float64) float64 { return predict(r.ar, x) })
}

// predict returns Σ coef_k x_{t-k}, where t = len(x) and x is zero before its start.
func predict(coef, x []float64) (sum float64) {
	for k, c := range coef[:min(len(coef), len(x))] {
		sum += c * x[len(x)-1-k]
	}
	return sum
}

func (r rational) autocovariances(limit int) ([]float64, error) {
	// The last Yule-Walker equation of each order gives the next lag.
	gamma := []float64{1}
	for _, p := range r.partials {
		gamma[0] /= (1 - p) * (1 + p)
	}
	coef := slices.Clone(r.partials)
	for order := 1; order <= len(coef); order++ {
		pacf.Extend(coef[:order])
		gamma = append(gamma, predict(coef[:order], gamma))
	}
	q := len(r.ma) - 1
	gamma = append(r.extend(gamma, limit+q), make([]float64, q)...)
	return fft.Convolve(fft.Correlate(r.ma), mirrored(gamma, q))[2*q:][:min(limit, len(gamma))], nil
}

func (r rational) weights(n int) ([]float64, error) {
	var psi []float64
	for _, v := range r.ma {
		psi = append(psi, v+predict(r.ar, psi))
	}
	psi = r.extend(psi, n)
	return psi[:min(n, len(psi))], nil
}

func (r rational) quotient() quotient {
	return quotient{top: r.ma[1:], bottom: polynomial(r.ar).negated(), exponent: 1}
}

func (r rational) logShape(freq []float64) ([]float64, error) { return r.quotient().logShape(freq) }

func (r rational) power(lambda float64) (shortMemory, error) { return r.quotient().power(lambda) }

func (r rational) cepstrum(limit int) ([]float64, error) {
	q, err := r.power(1)
	if err != nil {
		return nil, err
	}
	return q.cepstrum(limit)
}
