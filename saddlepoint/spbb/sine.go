package spbb

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/internal/root"
)

// The covariance of an MA(1) is (1 + θ²)I + θJ, where J has ones beside its
// diagonal. The eigenvectors of J are sines, whatever θ is. The same is true of
// J restricted to the vectors orthogonal to a constant, or to a line, with other
// frequencies.

// mode is an eigenvector on which J/2 has the eigenvalue c = cos ω.
type mode struct {
	c float64

	// plus and minus are 1 + c and 1 - c, without cancellation.
	plus, minus float64
}

func modeAt(omega float64) mode {
	sin, cos := math.Sincos(omega / 2)
	return mode{math.Cos(omega), 2 * cos * cos, 2 * sin * sin}
}

// variance returns o = 1 + θ² + 2θc, the eigenvalue of the covariance.
func (k mode) variance(theta float64) float64 {
	if theta < 0 {
		return (1+theta)*(1+theta) - 2*theta*k.minus
	}
	return (1-theta)*(1-theta) + 2*theta*k.plus
}

// sineSpectrum returns the n - terms modes that are orthogonal to a trend with
// that many terms.
//
// Without a trend they have ω = kπ/(n+1). In centred time τ, with h = (n+1)/2,
// those with odd k are even functions. Taking out the constant replaces them
// by cos ωτ - cos ωh, at the ω for which that sums to zero. Taking out the line
// replaces the others by sin ωτ - (τ/h) sin ωh, orthogonal to τ. One new ω lies
// between each two old ones, at ωh = kπ/2 + δ for a δ in (0, π).
func sineSpectrum(n, terms int) []mode {
	size := float64(n)
	h := (size + 1) / 2
	modes := make([]mode, 0, n-terms)
	for k := 1; k <= n; k++ {
		omega := func(delta float64) float64 { return (float64(k)*math.Pi/2 + delta) / h }
		switch {
		case terms < 2-k%2:
			modes = append(modes, modeAt(omega(0)))
		case k+2 <= n:
			gap := func(delta float64) float64 {
				sin, cos := math.Sincos(omega(delta) / 2)
				if k%2 == 1 {
					return delta - math.Atan2(cos, -2*h*sin)
				}
				return delta - math.Atan2(h*cos*sin, 0.5-(h+size*(size-1)/6)*sin*sin)
			}
			delta, _ := root.Between(gap, root.At(gap, 0), root.At(gap, math.Pi), 1e-15)
			modes = append(modes, modeAt(omega(delta)))
		}
	}
	return modes
}

// sineData is a series and the terms of its trend in the full sine basis.
type sineData struct {
	basis   []mode
	y, work []float64
	trend   [][]float64
}

func newSineData(x []float64, terms int) *sineData {
	n := len(x)
	plan := fft.NewReal(2 * (n + 1))
	transform := func(x []float64) []float64 {
		padded := make([]float64, 2*(n+1))
		copy(padded[1:], x)
		y := make([]float64, n)
		for k, c := range plan.Coefficients(nil, padded)[1 : n+1] {
			y[k] = -imag(c)
		}
		return y
	}
	d := &sineData{basis: sineSpectrum(n, 0), y: transform(x), work: make([]float64, n)}
	for _, term := range [][]float64{slices.Repeat([]float64{1}, n), centred(n)}[:terms] {
		d.trend = append(d.trend, transform(term))
	}
	return d
}

// lessTrend returns the coordinates less their generalised least squares trend
// at θ = t. Sums of weighted squares of those equal the sums over the restricted
// basis. The two terms share no mode, so each is fitted alone. The result lasts
// until the next call.
func (d *sineData) lessTrend(t float64) []float64 {
	copy(d.work, d.y)
	for _, term := range d.trend {
		var cross, square float64
		for i, u := range term {
			weighted := u / d.basis[i].variance(t)
			cross += weighted * d.y[i]
			square += weighted * u
		}
		floats.AddScaled(d.work, -cross/square, term)
	}
	return d.work
}
