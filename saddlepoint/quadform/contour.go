package quadform

import (
	"math"
	"math/cmplx"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// analytic is a scalar CGF whose singularities all lie on the real axis.
type analytic interface {
	saddlepoint.CGF

	// continuation returns z ↦ K(s + z) - K(s), for Im z ≥ 0.
	continuation(s float64) func(z complex128) complex128

	// width returns the scale on which K varies at s. No singularity is nearer
	// than 0.7 times that.
	width(s float64) float64

	// vertex returns the limit of K(s)/s far from the real axis, leaving out any
	// purely normal part.
	vertex() float64
}

// invert returns the exact tails at x, from
//
//	1/(2πi) ∫ exp(K(z) - zx) dz/z,
//
// which is P(X > x) along a contour that crosses the real axis at s > 0, and
// -P(X ≤ x) at s < 0. At the saddlepoint nothing cancels, so the error is
// relative to the tail.
func invert(cgf analytic, x, s float64) (saddlepoint.Tails, error) {
	if least := 0.35 * cgf.width(0); math.Abs(s) < least {
		s = math.Copysign(least, s) // clear of the pole at 0
	}
	k, _, _ := scalar(cgf, s)
	path := hyperbola{increment: cgf.continuation(s), x: x, s: s, radius: min(math.Abs(s), cgf.width(s))}

	// Bending towards the side where exp(-z(x - vertex)) decays ends the
	// oscillation. Linear terms can make it grow on the way there instead.
	bend := math.Copysign(0.5, x-cgf.vertex())
	for _, path.bend = range [...]float64{bend, -bend, bend / 4, bend / 16, 0} {
		if sum, ok := path.integral(); ok {
			return saddlepoint.Tails(tail.FromLog(k-s*x+math.Log(sum/math.Pi), s > 0)), nil
		}
	}
	return saddlepoint.Tails{}, fault.Errorf(ErrNumerical, "quadform: the contour integral did not converge: the point may be too far out")
}

// hyperbola is the contour s + radius·(i sinh τ + bend·(cosh τ - 1)).
type hyperbola struct {
	increment          func(complex128) complex128
	x, s, radius, bend float64

	// sum adds up the terms so far, and size their absolute values.
	sum, size float64
}

// integral returns the integral over τ > 0, relative to exp(K(s) - sx) and with
// the sign of s removed, by the trapezoid rule with ever smaller steps.
func (h *hyperbola) integral() (float64, bool) {
	step, last := 0.125, math.Inf(1)
	h.sum = h.radius / math.Abs(h.s) / 2
	h.size = h.sum
	for ok := h.extend(step, step); ok && step > 0x1p-10; {
		coarse := h.sum * step
		ok = h.extend(step/2, step)
		step /= 2
		// Away from a saddlepoint the terms cancel, and leave their rounding error.
		fine, noise := h.sum*step, 1e-12*h.size*step
		// Halving the step squares the rule's error. A small gap that hardly
		// shrinks is the rounding error of the exponent, and will not go.
		gap := math.Abs(fine - coarse)
		stalled := gap < 1e-6*fine && gap > last/16
		if ok && (gap <= max(1e-11*fine, noise) || stalled) && fine > -noise {
			return max(fine, noise), true
		}
		last = gap
	}
	return 0, false
}

// extend adds the integrand at first, first + stride, ... until it is
// negligible. It reports false if it grows, or never dies away.
func (h *hyperbola) extend(first, stride float64) bool {
	for tau := first; tau < 100; tau += stride {
		sinh, cosh := math.Sinh(tau), math.Cosh(tau)
		z := complex(h.radius*h.bend*(cosh-1), h.radius*sinh)
		exponent := h.increment(z) - z*complex(h.x, 0)
		if !(real(exponent) < 2) {
			break
		}
		term := cmplx.Exp(exponent) * (complex(h.radius*h.bend*sinh, h.radius*cosh) / (z + complex(h.s, 0)))
		h.sum += imag(term) * math.Copysign(1, h.s)
		h.size += math.Abs(imag(term))
		if cmplx.Abs(term) < 1e-17*h.size {
			return true
		}
	}
	return false
}

// winding sums the principal logarithms of complex factors. It multiplies them,
// and counts the turns of the product about the origin.
type winding struct {
	product    complex128
	turns, log float64
}

func (w *winding) times(factor complex128) {
	next := w.product * factor
	// A factor turns the product by less than π, in the sense of its imaginary part.
	if was, is := imag(w.product) >= 0, imag(next) >= 0; was != is {
		if was && imag(factor) > 0 {
			w.turns++
		} else if is && imag(factor) < 0 {
			w.turns--
		}
	}
	if size := math.Abs(real(next)) + math.Abs(imag(next)); size > 1e100 || size < 1e-100 {
		w.log += math.Log(size)
		next = complex(real(next)/size, imag(next)/size)
	}
	w.product = next
}

func (w *winding) total() complex128 {
	return cmplx.Log(w.product) + complex(w.log, 2*math.Pi*w.turns)
}
