package spectral

import (
	"fmt"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// BasisFEXP is [FEXP] with the user's functions in place of the cosines
// (Beran, 1993; Moor, La Vecchia and Ronchetti, appendix A):
//
//	ln g(ω) = Σ η_k (q_k(ω) - mean of q_k) - 2d ln|2 sin(ω/2)|.
//
// The means, over (0, π), are removed so that σ² is the innovation variance.
// The parameters are eta1, ..., d. For short memory alone, fix d at 0 in the fit.
type BasisFEXP struct {
	// Basis holds the functions q_k, which must be bounded and piecewise
	// continuous on [0, π]. Leave out the constant, whose place σ² takes. They
	// are called from several goroutines at once.
	Basis []func(omega float64) float64

	// Pole is as in [FEXP].
	Pole float64
}

// String implements [Model].
func (m BasisFEXP) String() string {
	return fmt.Sprintf("FEXP(basis of %d%s)", len(m.Basis), poleLabel(m.Pole))
}

// Space implements [Model].
func (m BasisFEXP) Space() (Space, error) {
	for k, q := range m.Basis {
		if q == nil {
			return Space{}, fault.Errorf(ErrModel, "spectral: the basis function at index %d is nil", k)
		}
		if low, high := q(0), q(math.Pi); !fault.Finite(low) || !fault.Finite(high) {
			return Space{}, fault.Errorf(ErrModel, "spectral: the basis function at index %d is %v at 0 and %v at π, "+
				"and must be bounded: d supplies the pole", k, low, high)
		}
	}
	return fractionalSpace("eta", len(m.Basis), m.Pole)
}

// Bind implements [Model].
func (m BasisFEXP) Bind(freq []float64) Evaluator {
	cols := make([]float64, (len(m.Basis)+1)*len(freq))
	for k, q := range m.Basis {
		mean := meanOf(q)
		for j, w := range freq {
			cols[k*len(freq)+j] = q(w) - mean
		}
	}
	poleColumn(cols[len(m.Basis)*len(freq):], freq, m.Pole)
	return vouch(&columns{all: cols}, m, freq)
}

// Lower implements [Nested]. It leaves out the last function.
func (m BasisFEXP) Lower() []Model {
	return lowerIf(len(m.Basis) > 0, BasisFEXP{m.Basis[:max(0, len(m.Basis)-1)], m.Pole})
}

// Memory implements [LongMemory]. It is d, or 2d for a pole at π.
func (m BasisFEXP) Memory(theta []float64) float64 { return gegenbauer(theta[len(m.Basis)], m.Pole).d }

func (m BasisFEXP) factor(theta []float64) (factored, error) {
	eta, means := slices.Clone(theta[:len(m.Basis)]), make([]float64, len(m.Basis))
	for k, q := range m.Basis {
		means[k] = meanOf(q)
	}
	return factored{pole: gegenbauer(theta[len(eta)], m.Pole), short: gridded{logH: func(freq []float64) ([]float64, error) {
		logH := make([]float64, len(freq))
		for k, q := range m.Basis {
			for j, w := range freq {
				logH[j] += eta[k] * (q(w) - means[k])
			}
		}
		return logH, nil
	}}}, nil
}

// meanOf returns the mean of q over [0, π] by the adaptive Simpson rule, which
// samples the ends of its panels and so cannot step over a jump.
func meanOf(q func(float64) float64) float64 {
	const panels = 61 // a prime, so that no usual harmonic looks constant
	at := func(i float64) float64 { return q(math.Pi * (i / panels)) }
	var size float64
	for i := range panels + 1 {
		size = max(size, math.Abs(at(float64(i))))
	}
	budget := 1 << 16
	var refine func(lo, width, left, middle, right float64) float64
	refine = func(lo, width, left, middle, right float64) float64 {
		a, b := at(lo+width/4), at(lo+3*width/4)
		coarse, fine := width*(left+4*middle+right)/6, width*(left+4*a+2*middle+4*b+right)/12
		if budget--; budget < 0 || width < 1e-12 || !(math.Abs(fine-coarse) > 1e-10*size) {
			return fine + (fine-coarse)/15
		}
		return refine(lo, width/2, left, a, middle) + refine(lo+width/2, width/2, middle, b, right)
	}
	var sum float64
	for i := 0.0; i < panels; i++ {
		sum += refine(i, 1, at(i), at(i+0.5), at(i+1))
	}
	return sum / panels
}
