package spectral

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// wold is [Process.factor] with weights of minimum phase.
func (p Process) wold() (f factored, sigma2 float64, err error) {
	if f, sigma2, err = p.factor(); err == nil {
		f, err = f.power(1)
	}
	return f, sigma2, err
}

// Cepstrum returns c_0, ..., c_maxLag of
//
//	ln 2πf(ω) = c_0 + 2 Σ c_k cos(kω).
//
// It includes the pole, which adds d/k at frequency zero and 2d·cos(k·pole)/k
// elsewhere. Any d is allowed. exp(c_0) is the prediction error variance: that
// is σ², unless a moving average is not invertible or a user's ln g does not
// integrate to zero.
func (p Process) Cepstrum(maxLag int) ([]float64, error) {
	if err := checkLen("last lag", maxLag, 0); err != nil {
		return nil, err
	}
	f, sigma2, err := p.wold()
	if err != nil {
		return nil, err
	}
	short, err := f.short.cepstrum(maxLag + 1)
	if err != nil {
		return nil, err
	}
	c := padded(short, maxLag+1)
	c[0] += math.Log(sigma2)
	for k := 1; k <= maxLag && f.pole.d != 0; k++ {
		c[k] += f.pole.cepstrum(k)
	}
	for _, sum := range f.sums {
		for j := 1; j*sum.lag <= maxLag; j++ {
			c[j*sum.lag] += sum.d / float64(j)
		}
	}
	return finite("cepstrum", c)
}

// Weights returns ψ_0 = 1, ψ_1, ..., ψ_maxLag of the Wold form
//
//	X_t = Σ ψ_j e_{t-j},  ψ(z) = exp(Σ c_k z^k),
//
// in which e is the error of predicting X from its past. Any d is allowed.
func (p Process) Weights(maxLag int) ([]float64, error) {
	if err := checkLen("last lag", maxLag, 0); err != nil {
		return nil, err
	}
	f, _, err := p.wold()
	if err != nil {
		return nil, err
	}
	psi, err := f.weights(maxLag + 1)
	if err != nil {
		return nil, err
	}
	psi = padded(psi, maxLag+1)
	floats.Scale(1/psi[0], psi[1:])
	psi[0] = 1
	return finite("moving-average form", psi)
}

// ARWeights returns π_0 = 1, π_1, ..., π_maxLag of the autoregressive form
//
//	Σ π_j X_{t-j} = e_t,  π(z) = 1/ψ(z).
//
// For an autoregression π_j = -φ_j.
func (p Process) ARWeights(maxLag int) ([]float64, error) {
	inverse, err := Process{Model: p.Model, Params: p.Params}.Power(-1)
	if err != nil {
		return nil, err
	}
	return inverse.Weights(maxLag)
}

// PredictionVariance returns that of the error of predicting one step ahead from
// the whole past, exp(c_0) (Kolmogorov's formula); see [Process.Cepstrum].
func (p Process) PredictionVariance() (float64, error) {
	c, err := p.Cepstrum(0)
	if err != nil {
		return 0, err
	}
	return finiteValue("prediction error variance", math.Exp(c[0]))
}

// PartialAutocorrelations returns those at lags 1, ..., maxLag, in O(maxLag²).
// The process must be stationary.
func (p Process) PartialAutocorrelations(maxLag int) ([]float64, error) {
	gamma, err := p.Autocovariances(maxLag)
	if err != nil {
		return nil, err
	}
	partials := make([]float64, maxLag)
	if !yuleWalker(make([]float64, maxLag), partials, gamma) {
		return nil, fault.Errorf(ErrNumerical, "spectral: the process is predictable to rounding error within %d lags: ask for fewer", maxLag)
	}
	return partials, nil
}

// LongRunVariance returns 2πf(0), the limit of n times the variance of the mean
// of n values. With memory at frequency zero it is +Inf for d > 0, and 0 for d < 0.
func (p Process) LongRunVariance() (float64, error) {
	f, sigma2, err := p.factor()
	if err != nil {
		return 0, err
	}
	logH, err := f.short.logShape([]float64{0})
	if err != nil {
		return 0, err
	}
	var memory float64 // at frequency zero
	if f.pole.at == 0 {
		memory = f.pole.d
	} else {
		logH[0] -= 2 * f.pole.d * float64(len(f.pole.operator())) * math.Log(2*math.Sin(f.pole.at/2))
	}
	for _, sum := range f.sums {
		memory += sum.d
		logH[0] -= 2 * sum.d * math.Log(float64(sum.lag))
	}
	if memory != 0 {
		return math.Pow(0, -memory), nil
	}
	return finiteValue("long-run variance", math.Exp(logH[0]+math.Log(sigma2)))
}

// MutualInformation returns that between the past and the future of a Gaussian
// process, in nats:
//
//	½ Σ k c_k² = -½ Σ k ln(1 - α_k²),
//
// where α holds the partial autocorrelations. It is +Inf where the spectrum has a pole or a zero, as it has for any d ≠ 0.
// The error is [ErrNumerical] if the sum converges too slowly to be taken.
func (p Process) MutualInformation() (float64, error) {
	f, _, err := p.wold()
	if err != nil {
		return 0, err
	}
	if f.pole.d != 0 || len(f.sums) > 0 || hasUnitRoot(f.short) {
		return math.Inf(1), nil
	}
	const limit = 1 << 22
	c, err := f.short.cepstrum(limit)
	if err != nil {
		return 0, err
	}
	var sum, late float64
	for k, v := range c {
		sum += float64(k) * v * v / 2
		if k > max(MaxTerms, len(c)/2) {
			late += float64(k) * v * v / 2
		}
	}
	if !(late <= 1e-8*max(sum, 1e-8)) || !fault.Finite(sum) {
		return 0, fault.Errorf(ErrNumerical, "spectral: the mutual information has not converged after %d terms: it is infinite if the spectrum has a jump, and large near a unit root", len(c))
	}
	return sum, nil
}

// hasUnitRoot reports whether a shape of minimum phase has a moving average with a root on the unit circle.
func hasUnitRoot(short shortMemory) bool {
	switch h := short.(type) {
	case quotient:
		return !h.top.stable()
	case product:
		return hasUnitRoot(h.regular) || hasUnitRoot(h.season)
	}
	return false
}
