package spectral

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// Power returns the process whose 2πf(ω) is that of p raised to lambda
// (Proietti and Luati, equation 13). Its cepstrum is lambda times that of p.
// Power(-1) is the inverse process, whose weights are those of p's
// autoregressive form.
func (p Process) Power(lambda float64) (Process, error) {
	sigma2, err := p.check()
	if err != nil {
		return Process{}, err
	}
	if !fault.Finite(lambda) {
		return Process{}, fault.Errorf(ErrNonFinite, "spectral: the power is %v and must be finite", lambda)
	}
	if lambda == 0 {
		return Process{Model: ARMA{}, Sigma2: 1}, nil
	}
	raised := math.Pow(sigma2, lambda)
	if raised == 0 || !fault.Finite(raised) {
		return Process{}, fault.Errorf(ErrNonFinite,
			"spectral: the variance %v to the power %v is out of range: rescale the series", sigma2, lambda)
	}
	return Process{Model: powered{p.Model, lambda}, Params: slices.Clone(p.Params), Sigma2: raised}, nil
}

// GeneralizedAutocovariances returns, for k = 0, ..., maxLag,
//
//	γ_λ(k) = 1/2π ∫ (2πf(ω))^λ cos(kω) dω
//
// (Proietti and Luati, equation 11). λ = 1 gives the autocovariances, and λ = -1
// the inverse autocovariances. The error is [ErrRegion] unless λd < 1/2.
func (p Process) GeneralizedAutocovariances(lambda float64, maxLag int) ([]float64, error) {
	raised, err := p.Power(lambda)
	if err != nil {
		return nil, err
	}
	return raised.Autocovariances(maxLag)
}

// GeneralizedCepstrum returns the Fourier coefficients, to maxLag, of the Box-Cox
// transform ((2πf)^λ - 1)/λ (Proietti and Luati, equation 12). Those of
// GCM(λ,K) stop at lag K. λ = 0 gives [Process.Cepstrum].
func (p Process) GeneralizedCepstrum(lambda float64, maxLag int) ([]float64, error) {
	// Below this the limit is closer than the rounding error of the quotient.
	if math.Abs(lambda) < 1e-8 {
		return p.Cepstrum(maxLag)
	}
	c, err := p.GeneralizedAutocovariances(lambda, maxLag)
	if err != nil {
		return nil, err
	}
	c[0]--
	floats.Scale(1/lambda, c)
	return finite("generalised cepstrum", c)
}

// InverseAutocorrelations returns those of the process with spectrum 1/f, at
// lags 0, ..., maxLag (Cleveland, 1972). Those of an autoregression stop at its
// order. The error is [ErrRegion] if the spectrum has a zero that makes 1/f not
// integrable.
func (p Process) InverseAutocorrelations(maxLag int) ([]float64, error) {
	rho, _, err := p.inverse(maxLag)
	return rho, err
}

// Interpolator returns the weights, at lags 0, ..., maxLag, of the best linear
// estimate of a value from all the others, and the variance of its error:
//
//	X_t ≈ μ + Σ weights[k] (X_{t-k} + X_{t+k} - 2μ).
//
// weights[0] is 0, and the others are minus the inverse autocorrelations.
func (p Process) Interpolator(maxLag int) (weights []float64, variance float64, err error) {
	if weights, variance, err = p.inverse(maxLag); err != nil {
		return nil, 0, err
	}
	floats.Scale(-1, weights)
	weights[0] = 0
	return weights, variance, nil
}

// inverse returns the inverse autocorrelations and the interpolation variance.
func (p Process) inverse(maxLag int) (rho []float64, variance float64, err error) {
	sigma2, err := p.check()
	if err != nil {
		return nil, 0, err
	}
	if rho, err = (Process{Model: p.Model, Params: p.Params}).GeneralizedAutocovariances(-1, maxLag); err != nil {
		return nil, 0, fmt.Errorf("%w (this concerns the inverse process, whose spectrum is 1/f)", err)
	}
	first := rho[0]
	for k := range rho {
		rho[k] /= first
	}
	return rho, sigma2 / first, nil
}

// powered is a model's shape raised to lambda.
type powered struct {
	Model
	lambda float64
}

func (m powered) String() string { return fmt.Sprintf("%v^%.6g", m.Model, m.lambda) }

func (m powered) Space() (Space, error) {
	space, err := m.Model.Space()
	for i, p := range space.Poles {
		space.Poles[i].Slope, space.Poles[i].Offset = m.lambda*p.slope(), m.lambda*p.Offset
	}
	space.Differences = nil // their powers are not whole
	return space, err
}

func (m powered) Bind(freq []float64) Evaluator {
	return vouch(&scaled{inner: m.Model.Bind(freq), lambda: m.lambda}, m, freq)
}

func (m powered) factor(theta []float64) (factored, error) {
	f, err := factorOf(m.Model, theta)
	if err != nil {
		return factored{}, err
	}
	return f.power(m.lambda)
}

// scaled multiplies a log shape by lambda.
type scaled struct {
	binding
	inner  Evaluator
	lambda float64
}

func (e *scaled) LogShape(logG, grad, theta []float64) {
	e.inner.LogShape(logG, grad, theta)
	floats.Scale(e.lambda, logG)
	floats.Scale(e.lambda, grad)
}

func (e *scaled) Hessian(dst, theta, weights []float64) {
	e.inner.Hessian(dst, theta, weights)
	floats.Scale(e.lambda, dst)
}
