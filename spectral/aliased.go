package spectral

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/fdinfer/fdinfer/internal/vec"
)

// jet is a function of the exponent s, with its first two derivatives.
type jet [3]float64

func (a jet) times(b jet) jet {
	return jet{a[0] * b[0], a[1]*b[0] + a[0]*b[1], a[2]*b[0] + 2*a[1]*b[1] + a[0]*b[2]}
}

// plus returns a + c·b.
func (a jet) plus(c float64, b jet) jet { return jet{a[0] + c*b[0], a[1] + c*b[1], a[2] + c*b[2]} }

// rising returns (s + i)(s + i + 1).
func rising(s, i float64) jet { return jet{(s + i) * (s + i + 1), 2*(s+i) + 1, 2} }

const (
	aliasTerms = 30  // of a series whose terms fall by a factor of about 4 or more
	aliasNodes = 48  // of the integral that normalises the shape
	aliasBlock = 512 // frequencies, which stay in cache through Horner's rule
)

// aliased evaluates the shape of [FGN], a power law folded onto (0, π]. With
// s = 2H + 1 and u = ω/2π,
//
//	Σ_k |ω + 2πk|^(-s) = ω^(-s) (1 + u^s R(u²)),  R(v) = 2 Σ_j C(s+2j-1, 2j) ζ(s+2j) v^j.
//
// The coefficients of R do not depend on the frequency, so each frequency costs
// one exponential, one logarithm and a polynomial.
type aliased struct {
	binding

	// These hold the frequencies, and then the nodes of the integral.
	square, logU []float64
	fold         [3][]float64 // ln(1 + u^s R) and its derivatives in s

	logGain []float64 // ln 4sin²(ω/2), at the frequencies
	weights [aliasNodes]float64
	power   [aliasBlock]float64

	hurst float64 // of the last evaluation
	mean  jet     // that of fold over (0, π)
	level float64 // that of the logarithm of the shape before it is normalised
}

// meanLogU is the mean of ln u over (0, π).
const meanLogU = -1 - math.Ln2

func newAliased(freq []float64) *aliased {
	m := len(freq)
	e := &aliased{
		square: make([]float64, m+aliasNodes), logU: make([]float64, m+aliasNodes), logGain: make([]float64, m),
		hurst: math.NaN(),
	}
	for j, w := range freq {
		e.square[j], e.logGain[j] = w/(2*math.Pi), 2*math.Log(2*math.Sin(w/2))
	}
	// Nodes at u = t⁴/2 smooth the power of u at zero.
	quad.Legendre{}.FixedLocations(e.square[m:], e.weights[:], 0, 1)
	for i, t := range e.square[m:] {
		e.square[m+i], e.weights[i] = t*t*t*t/2, e.weights[i]*4*t*t*t
	}
	for j, u := range e.square {
		e.square[j], e.logU[j] = u*u, math.Log(u)
	}
	for i := range e.fold {
		e.fold[i] = vec.Make(len(e.square))
	}
	return e
}

// aliasSeries returns the coefficients of R. Each ζ is a few terms of its sum, and
// the rest by the Euler-Maclaurin formula.
func aliasSeries(s float64) (coef [aliasTerms]jet) {
	const last = 12
	bernoulli := [...]float64{1.0 / 12, -1.0 / 720, 1.0 / 30240, -1.0 / 1209600, 1.0 / 47900160, -691.0 / 1307674368000}
	var powers [last + 1]jet // k^(-s-2j)
	for k := 1; k <= last; k++ {
		log := math.Log(float64(k))
		v := math.Exp(-s * log)
		powers[k] = jet{v, -log * v, log * log * v}
	}
	binomial := jet{2}
	for j := range coef {
		z := s + float64(2*j)
		var zeta jet
		// Later tails are below the rounding error of ζ, which exceeds 1.
		if z < 17 {
			r := 1 / (z - 1)
			rest, derivative := jet{0.5}.plus(last, jet{r, -r * r, 2 * r * r * r}), jet{z / last, 1.0 / last}
			for i, b := range bernoulli {
				rest = rest.plus(b, derivative)
				derivative = jet{}.plus(1.0/(last*last), derivative.times(rising(z, float64(2*i+1))))
			}
			zeta = rest.times(powers[last])
		}
		for k := last; k >= 1; k-- {
			if k < last {
				zeta = zeta.plus(1, powers[k])
			}
			powers[k] = jet{}.plus(1/float64(k*k), powers[k])
		}
		coef[j] = binomial.times(zeta)
		binomial = jet{}.plus(1/float64((2*j+1)*(2*j+2)), binomial.times(rising(z, 0)))
	}
	return coef
}

// moveTo sets fold and the means. They are NaN if h is out of range.
func (e *aliased) moveTo(h float64) {
	if h == e.hurst {
		return
	}
	e.hurst = h
	s := 2*h + 1
	if !validHurst(h) {
		s = math.NaN()
	}
	coef := aliasSeries(s)
	for lo := 0; lo < len(e.square); lo += aliasBlock {
		hi := min(lo+aliasBlock, len(e.square))
		v, logU, power := e.square[lo:hi], e.logU[lo:hi], e.power[:hi-lo]
		for i := range e.fold {
			r := e.fold[i][lo:hi]
			vec.Affine(r, v, coef[aliasTerms-1][i], coef[aliasTerms-2][i])
			for j := aliasTerms - 3; j >= 0; j-- {
				vec.Product(r, r, v, 1, 0, 0, coef[j][i])
			}
		}
		vec.Affine(power, logU, s, 0)
		vec.Exp(power, power, 0)
		r0, r1, r2 := e.fold[0][lo:hi], e.fold[1][lo:hi], e.fold[2][lo:hi]
		for j, log := range logU {
			sum := 1 + power[j]*r0[j]
			share := power[j] / sum
			slope := share * (r1[j] + log*r0[j])
			r0[j], r1[j], r2[j] = math.Log(sum), slope, share*(r2[j]+log*(2*r1[j]+log*r0[j]))-slope*slope
		}
	}
	for i, fold := range e.fold {
		e.mean[i] = vec.Dot(e.weights[:], fold[len(e.logGain):])
	}
	e.level = e.mean[0] - s*(math.Log(math.Pi)-1)
}

func (e *aliased) LogShape(logG, grad, theta []float64) {
	e.moveTo(theta[0])
	s := 2*theta[0] + 1
	for j, gain := range e.logGain {
		logG[j] = gain - s*(e.logU[j]-meanLogU) + e.fold[0][j] - e.mean[0]
	}
	if grad == nil {
		return
	}
	for j := range e.logGain {
		grad[j] = 2 * (meanLogU - e.logU[j] + e.fold[1][j] - e.mean[1])
	}
}

func (e *aliased) Hessian(dst, theta, weights []float64) {
	e.moveTo(theta[0])
	dst[0] = 4 * (vec.Dot(weights, e.fold[2][:len(weights)]) - e.mean[2]*vec.Sum(weights))
}
