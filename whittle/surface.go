package whittle

import (
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/spectral"
)

// surface evaluates the objective, which is -ℓ/m up to a constant:
//
//	ln mean(y/g) + mean(ln g)  with σ² concentrated out,
//	mean(y/g) + mean(ln g)     with σ² known.
//
// It keeps the terms at the last θ, for the derivatives and the score.
type surface struct {
	eval  spectral.Evaluator
	y     []float64
	known bool

	theta, logG, z []float64

	// The standardised ordinates are norm·ratio, with ratio = y·exp(shift - ln g).
	ratio       []float64
	norm, shift float64

	work, first, second []float64
}

func newSurface(eval spectral.Evaluator, y []float64, k int, known bool) *surface {
	m := len(y)
	return &surface{
		eval: eval, y: y, known: known,
		theta: vec.Make(k), logG: vec.Make(m), z: vec.Make(k * m), ratio: vec.Make(m),
		work: vec.Make(m), first: vec.Make(k), second: vec.Make(k * k),
	}
}

// at moves to theta. It returns the means of ratio and of ln g, and whether the
// shape is defined there.
func (s *surface) at(theta []float64) (mean, meanLogG float64, ok bool) {
	copy(s.theta, theta)
	s.eval.LogShape(s.logG, s.z, s.theta)
	s.norm, s.shift = 1, 0
	sum, sumLogG := vec.Ratio(s.ratio, s.y, s.logG, 0)
	if !fault.Finite(sumLogG) {
		return 0, 0, false
	}
	if !s.known && !(1e-150 < sum && sum < 1e150) {
		s.shift = slices.Min(s.logG)
		sum, _ = vec.Ratio(s.ratio, s.y, s.logG, s.shift)
	}
	m := float64(len(s.y))
	if !s.known {
		s.norm = m / sum
	}
	return sum / m, sumLogG / m, fault.Finite(sum) && fault.Finite(s.norm)
}

// Value implements [newton.Objective].
func (s *surface) Value(theta []float64) float64 {
	mean, meanLogG, ok := s.at(theta)
	switch {
	case !ok:
		return math.Inf(1)
	case s.known:
		return mean + meanLogG
	}
	return math.Log(mean) - s.shift + meanLogG
}

// Derivatives implements [newton.Objective].
func (s *surface) Derivatives(grad, hess []float64) {
	m, k := len(s.y), len(s.theta)
	perRow := 1 / float64(m)
	weight := s.norm * perRow
	vec.Affine(s.work, s.ratio, -weight, perRow)
	s.eval.Hessian(hess, s.theta, s.work)
	vec.Moments(s.first, s.second, s.ratio, s.z)
	for a := range k {
		grad[a] = perRow*vec.Sum(s.column(a)) - weight*s.first[a]
		for b := range k {
			hess[a*k+b] += weight * s.second[a*k+b]
			if !s.known {
				hess[a*k+b] -= weight * s.first[a] * weight * s.first[b]
			}
		}
	}
}

func (s *surface) column(a int) []float64 { return s.z[a*len(s.y):][:len(s.y)] }

// logScale returns ln(f/g) at the last θ, in the units of y.
func (s *surface) logScale() float64 { return -math.Log(s.norm) - s.shift }

// expected sets dst to the expected Hessian at the last θ.
func (s *surface) expected(dst []float64) {
	k := len(s.theta)
	for j := range s.work {
		s.work[j] = 1 / float64(len(s.work))
	}
	vec.Moments(s.first, dst, s.work, s.z)
	if s.known {
		return
	}
	for a := range k {
		raw := dst[a*k+a]
		for b := range k {
			dst[a*k+b] -= s.first[a] * s.first[b]
		}
		if dst[a*k+a] < 1e-13*raw {
			dst[a*k+a] = 0 // the parameter only scales g, and what is left is rounding error
		}
	}
}
