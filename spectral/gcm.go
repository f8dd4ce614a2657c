package spectral

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// GCM is the generalised cepstral model of Proietti and Luati (equations 10 and
// 14), in which the power λ of the spectrum is a sum of K cosines:
//
//	g(ω) = |1 + Σ b_k exp(-ikω)|^(2/λ).
//
// Its parameters are b1, .... λ = -1 is an autoregression, with b = -φ, and
// λ = 1 a moving average. The limit λ = 0 is [EXP], and has its parameters.
//
// The best fit often has a root on the unit circle, and is flagged as being on
// a bound. Such a root is a pole of memory -1/λ: GCM(λ,1) with b1 = -1 is
// fractional noise. A [Process] takes a root within 1e-5 of the circle to be on
// it, unless λ is ±1.
type GCM struct {
	// Lambda is 0, or from 1e-4 to 100 in size.
	Lambda float64
	K      int
}

// String implements [Model].
func (m GCM) String() string { return fmt.Sprintf("GCM(%.6g,%d)", m.Lambda, m.K) }

// Space implements [Model].
func (m GCM) Space() (Space, error) {
	if m.Lambda == 0 {
		return EXP{m.K}.Space()
	}
	if size := math.Abs(m.Lambda); !(1e-4 <= size && size <= 100) {
		return Space{}, fault.Errorf(ErrModel, "spectral: the power λ is %v and must be 0, or from 1e-4 to 100 in size",
			m.Lambda)
	}
	if m.K < 0 || m.K > MaxOrder {
		return Space{}, fault.Errorf(ErrModel, "spectral: the order is %d and must be from 0 to %d", m.K, MaxOrder)
	}
	s := Space{Starts: [][]float64{make([]float64, m.K)}}
	s.addPolynomial("b", m.K, +1, 1-1e-7)
	return s, nil
}

// Bind implements [Model].
func (m GCM) Bind(freq []float64) Evaluator {
	if m.Lambda == 0 {
		return EXP{m.K}.Bind(freq)
	}
	return vouch(&gcmEvaluator{GCM: m, table: newHarmonics(freq, m.K)}, m, freq)
}

// Lower implements [Nested].
func (m GCM) Lower() []Model { return lowerIf(m.K > 0, GCM{m.Lambda, m.K - 1}) }

// Memory implements [LongMemory]. It is -1/λ times the multiplicity of a root on
// the unit circle, and 0 without one.
func (m GCM) Memory(theta []float64) float64 {
	if m.Lambda == 0 {
		return 0
	}
	roots, _ := polynomial(theta).inverseRoots() // roots too extreme to find are not on the circle
	zero, _ := unitRoot(roots)
	if zero.d == 0 {
		return 0
	}
	return zero.d / m.Lambda
}

// LambdaSlope returns the derivative of ln g(ω) in λ at fixed b, which is
// -ln g(ω)/λ. It is NaN at λ = 0, where the parameters are not b.
func (m GCM) LambdaSlope(omega float64, b []float64) float64 {
	if m.Lambda == 0 {
		return math.NaN()
	}
	return -polynomial(b).logGain(omega) / (m.Lambda * m.Lambda)
}

type gcmEvaluator struct {
	binding
	GCM
	table *harmonics

	// Work space for the starts.
	starts          [][]float64
	response, gamma []float64
}

func (e *gcmEvaluator) LogShape(logG, grad, theta []float64) {
	clear(logG)
	e.table.addLog(logG, grad, theta, +1, 1/e.Lambda)
}

func (e *gcmEvaluator) Hessian(dst, theta, weights []float64) {
	e.table.hessian(dst, len(theta), 0, weights, theta, +1, 1/e.Lambda)
}

// Starts implements [Starter] with two estimates. The power -λ of the spectrum
// is that of the autoregression with coefficients -b, which gives the Yule-Walker
// equations. And b is the start of the Wold weights of the power λ.
func (e *gcmEvaluator) Starts(ordinates []float64) [][]float64 {
	if e.K == 0 {
		return nil
	}
	m := len(ordinates)
	if e.starts == nil {
		e.starts = [][]float64{make([]float64, e.K), make([]float64, e.K)}
		e.response, e.gamma = make([]float64, m), make([]float64, e.K+1)
	}
	yule, wold := e.starts[0], e.starts[1]
	cosine := func(k int) float64 { return vec.Dot(e.response, e.table.table[2*(k-1)*m:]) }

	flooredLog(e.response, ordinates)
	vec.Affine(e.response, e.response, e.Lambda, -e.Lambda*vec.Sum(e.response)/float64(m))
	slope := e.gamma[:e.K]
	for k := range slope {
		slope[k] = float64(k+1) * cosine(k+1) / float64(m)
		wold[k] = (slope[k] + predict(slope, wold[:k])) / float64(k+1)
	}
	// Cutting the weights off can leave roots inside the circle: move them all out.
	for tries := 0; tries < 100 && !polynomial(wold).stable(); tries++ {
		for k := range wold {
			wold[k] *= math.Pow(0.9, float64(k+1))
		}
	}

	vec.Affine(e.response, e.response, -1, 0)
	vec.Exp(e.response, e.response, slices.Max(e.response))
	e.gamma[0] = vec.Sum(e.response)
	for k := 1; k <= e.K; k++ {
		e.gamma[k] = cosine(k)
	}
	if !yuleWalker(yule, nil, e.gamma) {
		return e.starts[1:]
	}
	vec.Affine(yule, yule, -1, 0)
	return e.starts
}

func (m GCM) factor(theta []float64) (factored, error) {
	if m.Lambda == 0 {
		return EXP{m.K}.factor(theta)
	}
	f := factored{short: quotient{top: theta, exponent: 1}}
	if math.Abs(m.Lambda) != 1 || !polynomial(theta).stable() {
		roots, err := polynomial(theta).inverseRoots()
		if err != nil {
			return factored{}, err
		}
		if zero, rest := unitRoot(roots); zero.d != 0 {
			f = factored{pole: zero, short: quotient{top: fromInverseRoots(rest), exponent: 1}}
		}
	}
	return f.power(1 / m.Lambda)
}

// unitRoot splits off the roots at one frequency of the unit circle, as a pole
// with d = -1 for each.
func unitRoot(roots []complex128) (zero pole, rest []complex128) {
	const near = 1e-5
	for _, r := range roots {
		at := math.Abs(cmplx.Phase(r))
		if math.Abs(imag(r)) < near {
			at = math.Pi * math.Round(at/math.Pi)
		}
		if math.Abs(cmplx.Abs(r)-1) > near || zero.d != 0 && math.Abs(at-zero.at) > near {
			rest = append(rest, r)
			continue
		}
		zero.at = at
		zero.d -= 1 / float64(len(zero.operator()))
	}
	return zero, rest
}
