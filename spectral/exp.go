package spectral

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fft"
)

// MaxTerms is the most short-memory terms of an [EXP], [FEXP] or [BasisFEXP] model.
const MaxTerms = 1000

// EXP is the exponential model of Bloomfield (1973), whose cepstrum stops at lag K:
//
//	ln g(ω) = 2 Σ c_k cos(kω),  k = 1, ..., K.
//
// Its parameters are c1, ..., and any values give a stationary process. The
// coefficient c_0 is ln σ². The zero value is white noise.
type EXP struct{ K int }

// String implements [Model].
func (m EXP) String() string { return fmt.Sprintf("EXP(%d)", m.K) }

// Space implements [Model].
func (m EXP) Space() (Space, error) { return linearSpace("c", m.K) }

// Bind implements [Model].
func (m EXP) Bind(freq []float64) Evaluator { return vouch(bindCosines(freq, m.K, nil), m, freq) }

// Lower implements [Nested].
func (m EXP) Lower() []Model { return lowerIf(m.K > 0, EXP{m.K - 1}) }

func (m EXP) factor(theta []float64) (factored, error) {
	return factored{short: exponential(theta)}, nil
}

// FEXP is the fractional exponential model of Beran (1993), [EXP] with long memory:
//
//	ln g(ω) = 2 Σ c_k cos(kω) - 2d ln|2 sin(ω/2)|.
//
// Its parameters are c1, ..., d, and a fit bounds none of them. The zero value
// is fractional noise.
type FEXP struct {
	K int

	// Pole, if above zero, moves the memory to a cycle of that frequency, at
	// most π. The last term is then that of the Gegenbauer process,
	//
	//	-2d ln|4 sin((ω + Pole)/2) sin((ω - Pole)/2)|,
	//
	// which is stationary for d < 1/2, or at π for d < 1/4. The pole is given and
	// not fitted, since the likelihood is singular in it at every ordinate.
	Pole float64
}

// String implements [Model].
func (m FEXP) String() string { return fmt.Sprintf("FEXP(%d%s)", m.K, poleLabel(m.Pole)) }

// Space implements [Model].
func (m FEXP) Space() (Space, error) { return fractionalSpace("c", m.K, m.Pole) }

// Bind implements [Model].
func (m FEXP) Bind(freq []float64) Evaluator {
	pole := poleColumn(make([]float64, len(freq)), freq, m.Pole)
	return vouch(bindCosines(freq, m.K, pole), m, freq)
}

// Lower implements [Nested].
func (m FEXP) Lower() []Model { return lowerIf(m.K > 0, FEXP{m.K - 1, m.Pole}) }

// Memory implements [LongMemory]. It is d, or 2d for a pole at π.
func (m FEXP) Memory(theta []float64) float64 { return gegenbauer(theta[m.K], m.Pole).d }

// PoleSlope returns the derivative of ln g(ω) in the frequency of the pole,
//
//	d·(cot((ω - Pole)/2) - cot((ω + Pole)/2)),
//
// which shows how much an ordinate depends on where the pole is put.
func (m FEXP) PoleSlope(omega, d float64) float64 {
	return d * (1/math.Tan((omega-m.Pole)/2) - 1/math.Tan((omega+m.Pole)/2))
}

// AsymptoticCovariance returns the limit of n times the covariance of the Whittle
// estimates of c_0 = ln σ², c_1, ..., c_K and d (Proietti and Luati, equation 9).
// Without d, as in [EXP], the limit is diag(2, 1, ..., 1).
//
// It serves to plan a study. Intervals made from it cover too little, 83% for
// 95% with K = 3 and n = 197: take those from a fit.
func (m FEXP) AsymptoticCovariance() (*mat.SymDense, error) {
	if _, err := m.Space(); err != nil {
		return nil, err
	}
	// The information in d is the energy of its cepstrum beyond lag K.
	energy := math.Pi * math.Pi / 6
	if m.Pole != 0 {
		energy = 4*energy - 2*m.Pole*(math.Pi-m.Pole)
	}
	r, cov := make([]float64, m.K+2), mat.NewSymDense(m.K+2, nil)
	cov.SetSym(0, 0, 2)
	for k := 1; k <= m.K; k++ {
		r[k] = gegenbauer(1, m.Pole).cepstrum(k)
		energy -= r[k] * r[k]
		cov.SetSym(k, k, 1)
	}
	r[m.K+1] = -1
	cov.SymRankOne(cov, 1/energy, mat.NewVecDense(len(r), r))
	return cov, nil
}

func (m FEXP) factor(theta []float64) (factored, error) {
	return factored{pole: gegenbauer(theta[m.K], m.Pole), short: exponential(theta[:m.K])}, nil
}

// gegenbauer returns the pole of d times poleColumn, whose two roots meet at π.
func gegenbauer(d, at float64) pole {
	if at == math.Pi {
		d *= 2
	}
	return pole{d, at}
}

func poleLabel(at float64) string {
	if at == 0 {
		return ""
	}
	return fmt.Sprintf(",pole=%.6g", at)
}

// exponential is the shape with the cepstrum c_1, ..., c_K.
type exponential []float64

func (c exponential) cepstrum(int) ([]float64, error) { return append([]float64{0}, c...), nil }

func (c exponential) power(lambda float64) (shortMemory, error) {
	return exponential(floats.ScaleTo(make([]float64, len(c)), lambda, c)), nil
}

func (c exponential) logShape(freq []float64) ([]float64, error) {
	return logShape(EXP{len(c)}, c, freq)
}

// weights is equation 2 of Proietti and Luati.
func (c exponential) weights(n int) ([]float64, error) {
	slope := make([]float64, len(c))
	for k, v := range c {
		slope[k] = float64(k+1) * v
	}
	return recur([]float64{1}, len(c), n, func(psi []float64) float64 { return predict(slope, psi) / float64(len(psi)) }), nil
}

// autocovariances correlates the weights, which die out faster than any
// geometric sequence. A grid could miss a lone term at a high lag.
func (c exponential) autocovariances(int) ([]float64, error) {
	psi, err := c.weights(MaxLen)
	return fft.Correlate(psi)[len(psi)-1:], err
}
