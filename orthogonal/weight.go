package orthogonal

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/spectral"
)

// Weight is the function φ of a weighted periodogram.
//
// Weights with the same even part give the same statistic, but not the same
// copies. Prefer exp(ijω) to cos(jω), whose copies at shift r are too small by
// the factor |cos(jω_r/2)|.
type Weight interface {
	// Values returns φ(2πk/n) for k = 0, ..., n-1, where n is at least 3. The
	// first is not used, since J_0 = 0.
	Values(n int) ([]complex128, error)
}

// WeightFunc is a weight given as a function on -π < ω ≤ π. It is not called at zero.
type WeightFunc func(omega float64) complex128

// Values implements [Weight].
func (f WeightFunc) Values(n int) ([]complex128, error) {
	if f == nil {
		return nil, errNoWeight
	}
	phi := make([]complex128, n)
	for k := 1; k <= n/2; k++ {
		phi[k] = f(frequency(k, n))
		if 2*k < n {
			phi[n-k] = f(-frequency(k, n))
		}
	}
	return phi, nil
}

// Autocovariance is the weight 2π exp(ijω) for j = Lag. It gives the circular
// autocovariance (1/n) Σ_t x_t x_{t-j}, with t-j wrapped round, and at lag 0
// the variance.
type Autocovariance struct{ Lag int }

// String returns "gamma" and the lag.
func (w Autocovariance) String() string { return fmt.Sprint("gamma", w.Lag) }

// Values implements [Weight].
func (w Autocovariance) Values(n int) ([]complex128, error) { return wave(2*math.Pi, w.Lag, n) }

// wave returns size·exp(i·lag·ω_k).
func wave(size float64, lag, n int) ([]complex128, error) {
	if lag < 0 {
		return nil, fault.Errorf(ErrOption, "orthogonal: the lag is %d and must not be negative", lag)
	}
	if _, err := belowHalf("lags", max(lag, 1), n); err != nil {
		return nil, err
	}
	phi := make([]complex128, n)
	for k, turn := 0, 0; k < n; k, turn = k+1, (turn+lag)%n {
		phi[k] = cmplx.Rect(size, frequency(turn, n))
	}
	return phi, nil
}

// Toeplitz is the weight of the quadratic form
//
//	(1/n) Σ_t Σ_u Φ_|t-u| x_t x_u,
//
// given as Φ_0, Φ_1, ..., with t-u wrapped round.
type Toeplitz []float64

// Values implements [Weight].
func (w Toeplitz) Values(n int) ([]complex128, error) {
	if len(w) == 0 || fault.FirstNonFinite(w) >= 0 {
		return nil, fault.Errorf(ErrOption, "orthogonal: a Toeplitz form needs at least one coefficient, and all must be finite")
	}
	if _, err := belowHalf("lags", max(len(w)-1, 1), n); err != nil {
		return nil, err
	}
	phi := oneSided(fft.NewReal(n), w, n)
	cmplxs.ScaleReal(2*math.Pi, phi)
	return phi, nil
}

// oneSided returns c_0 + 2 Σ_j c_j exp(ijω_k), in which a term at j = n/2 is not
// doubled. Its real part is the even function with the Fourier coefficients c.
func oneSided(plan *fft.Real, c []float64, n int) []complex128 {
	padded := make([]float64, n)
	for j, v := range c {
		if padded[j] = v; j > 0 && 2*j < n {
			padded[j] *= 2
		}
	}
	phi := make([]complex128, n)
	for k, v := range plan.Coefficients(phi[:n/2+1], padded) {
		phi[(n-k)%n], phi[k] = v, cmplx.Conj(v)
	}
	return phi
}

// Density is the weight of a kernel estimate of the spectral density: a mean of
// the ordinates around the Fourier frequency nearest to Freq.
type Density struct {
	// Freq is the frequency, from 0 to π.
	Freq float64

	// HalfWidth is the number of ordinates on each side. The default is √n.
	HalfWidth int

	// Kernel gives the relative weight of the ordinate at a distance of
	// u·(HalfWidth+1), for 0 ≤ u < 1. The default is Daniell's, a constant.
	Kernel func(u float64) float64
}

// String returns "f" and the frequency.
func (w Density) String() string { return fmt.Sprintf("f(%.4g)", w.Freq) }

// Values implements [Weight].
func (w Density) Values(n int) ([]complex128, error) {
	if !(0 <= w.Freq && w.Freq <= math.Pi) {
		return nil, fault.Errorf(ErrOption, "orthogonal: the frequency is %v and must be from 0 to π", w.Freq)
	}
	h, err := belowHalf("ordinates on each side", cmp.Or(w.HalfWidth, min(int(math.Sqrt(float64(n))), (n-1)/2)), n)
	if err != nil {
		return nil, err
	}
	centre, phi := int(math.Round(w.Freq/frequency(1, n))), make([]complex128, n)
	for d := -h; d <= h; d++ {
		v := 1.0
		if w.Kernel != nil {
			v = w.Kernel(math.Abs(float64(d)) / float64(h+1))
		}
		// A window that met its own mirror image would count some shifted products
		// twice. So it is folded onto the half circle on which the shifts lead away
		// from the nearer of 0 and π.
		k := (centre + d + n) % n
		if k = min(k, n-k); w.Freq > math.Pi/2 {
			k = (n - k) % n
		}
		phi[k] += complex(v, 0)
	}
	phi[0] = 0
	total := real(cmplxs.Sum(phi))
	if !(total > 0) || !fault.Finite(total) {
		return nil, fault.Errorf(ErrOption, "orthogonal: the kernel sums to %v over its window, and must have a positive and finite sum", total)
	}
	cmplxs.ScaleReal(float64(n)/total, phi)
	return phi, nil
}

// ResidualAutocovariance is the weight exp(ijω)/f(ω) of Milhøj (1981), for
// j = Lag and the spectrum f of Process. It gives the autocovariance of the
// residuals, as a share of σ².
type ResidualAutocovariance struct {
	Process spectral.Process
	Lag     int
}

// String returns "residual" and the lag.
func (w ResidualAutocovariance) String() string { return fmt.Sprint("residual", w.Lag) }

// Values implements [Weight].
func (w ResidualAutocovariance) Values(n int) ([]complex128, error) {
	m, err := newModel(w.Process, n, 1)
	if err != nil {
		return nil, err
	}
	phi, err := wave(1, w.Lag, n)
	if err != nil {
		return nil, err
	}
	return m.divide(phi, 1), nil
}

// WhittleScore is the weight (∂ ln f/∂θ)/f, for the spectrum f of Process and
// its parameter θ of the name Param. It gives the part of the Whittle score
// that depends on the data; [Score] gives the whole.
type WhittleScore struct {
	Process spectral.Process
	Param   string
}

// String returns "score" and the parameter.
func (w WhittleScore) String() string { return "score(" + w.Param + ")" }

// Values implements [Weight].
func (w WhittleScore) Values(n int) ([]complex128, error) {
	m, err := newModel(w.Process, n, 1)
	if err != nil {
		return nil, err
	}
	a, err := spectral.Space{Names: m.names}.Index(w.Param)
	if err != nil {
		return nil, err
	}
	return m.divide(toComplex(m.grad[a]), 1), nil
}

func toComplex(x []float64) []complex128 {
	return cmplxs.Complex(make([]complex128, len(x)), x, make([]float64, len(x)))
}
