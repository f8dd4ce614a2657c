package spbb

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
)

// fourierCovariance is the covariance of the coefficients of a series on
// √(2/n) cos ω_jτ and √(2/n) sin ω_jτ, in centred time τ, with alternating
// signs. The cosines are independent of the sines, and each block has a closed
// form. With
//
//	S_j = Σ_k γ_k sin kω_j,  F_j = Σ_{|k|<n} (1 - |k|/n) γ_k cos kω_j,
//
// it is H(j, l) ± H(j, -l), where H(j, j) = F_j and otherwise
//
//	H(j, l) = -(S_j - S_l)/(n sin((ω_j - ω_l)/2)).
type fourierCovariance struct {
	n            int
	sine, fejer  []float64
	slope, cross []float64 // see detrend; nil without a line
}

// newFourierCovariance takes the process as the decay of its variogram's
// increments; see shape. The basis annihilates constants, so γ is needed only up
// to one. Minus half the variogram serves, and is finite when γ is not.
func newFourierCovariance(n int, line bool, decay func(k float64) float64) *fourierCovariance {
	gamma, weighted := make([]float64, n), make([]float64, n)
	gamma[0] = 1
	for k := 1; k < n-1; k++ {
		gamma[k] = gamma[k-1] * decay(float64(k))
	}
	// Summing from the far end picks the constant that makes the last γ zero.
	for k := n - 2; k >= 0; k-- {
		gamma[k] += gamma[k+1]
		weighted[k] = 2 * (1 - float64(k)/float64(n)) * gamma[k]
	}
	weighted[0] = gamma[0]

	m, plan := (n-1)/2, fft.NewReal(n)
	c := &fourierCovariance{n: n, sine: make([]float64, m), fejer: make([]float64, m)}
	transform := plan.Coefficients(nil, gamma)
	for j := range m {
		c.sine[j] = -imag(transform[j+1])
	}
	transform = plan.Coefficients(transform, weighted)
	for j := range m {
		c.fejer[j] = real(transform[j+1])
	}
	if line {
		c.detrend(gamma, plan)
	}
	return c
}

// detrend prepares for a removed line, which changes only the sine block. With
// u the unit vector along τ, α its sine coefficients and κ those of Γu, the block
// loses αβ' + βα', where β = κ - (u'Γu)α/2. It sets slope to α and cross to β.
func (c *fourierCovariance) detrend(gamma []float64, plan *fft.Real) {
	n := c.n
	u := centred(n)
	floats.Scale(1/floats.Norm(u, 2), u)
	lags := make([]float64, 2*n-1)
	for k, g := range gamma {
		lags[n-1-k], lags[n-1+k] = g, g
	}
	image := fft.Convolve(lags, u)[n-1 : 2*n-1]
	coefficients := func(x []float64) []float64 {
		out := make([]float64, len(c.sine))
		for j, v := range plan.Coefficients(nil, x)[1 : len(out)+1] {
			out[j] = -imag(v*cmplx.Rect(1, -math.Pi*float64(j+1)/float64(n))) * math.Sqrt(2/float64(n))
		}
		return out
	}
	c.slope, c.cross = coefficients(u), coefficients(image)
	floats.AddScaled(c.cross, -floats.Dot(u, image)/2, c.slope)
}

// means returns a multiple of the expected ordinates.
func (c *fourierCovariance) means() []float64 {
	means := append([]float64{}, c.fejer...)
	for j, alpha := range c.slope {
		means[j] -= alpha * c.cross[j]
	}
	return means
}

// block is one of the two independent sets of coefficients, as the sign in its formula.
type block float64

const (
	cosines block = 1
	sines   block = -1
)

// at returns an entry of a block, counting from zero.
func (c *fourierCovariance) at(b block, j, l int) float64 {
	n := float64(c.n)
	same := c.fejer[j]
	if l != j {
		same = (c.sine[l] - c.sine[j]) / (n * math.Sin(math.Pi*float64(j-l)/n))
	}
	value := same - float64(b)*(c.sine[j]+c.sine[l])/(n*math.Sin(math.Pi*float64(j+l+2)/n))
	if b == sines && c.slope != nil {
		value -= c.slope[j]*c.cross[l] + c.slope[l]*c.cross[j]
		if l == j {
			value += 1e-10 * same // at odd n the block has lost a dimension
		}
	}
	return value
}

// pair returns the exact joint law of Σ a_j I_j and Σ slope_j I_j.
func (c *fourierCovariance) pair(a, slope []float64) (*quadform.Pair, error) {
	m := len(a)
	cov := mat.NewSymDense(2*m, nil)
	for j := range m {
		for l := j; l < m; l++ {
			cov.SetSym(j, l, c.at(cosines, j, l))
			cov.SetSym(m+j, m+l, c.at(sines, j, l))
		}
	}
	return quadform.NewPair(diagonal(slices.Repeat(a, 2)), diagonal(slices.Repeat(slope, 2)), quadform.Normal{Cov: cov})
}

func diagonal(a []float64) quadform.Quadratic {
	return quadform.Quadratic{A: mat.NewDiagDense(len(a), a)}
}
