package whittle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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

	// share, unless nil, weights the means of ln g and its derivatives. It sums to 1,
	// and y carries the same weights, scaled to a mean of 1.
	share []float64

	// momentSummer is eval, if it is one. z is then made only when a column is needed.
	momentSummer momentSummer
	mean         []float64 // mean z, likewise

	theta, logG, z []float64

	// The standardised ordinates are norm·ratio, with ratio = y·exp(shift - ln g).
	ratio       []float64
	norm, shift float64

	work, first, second []float64
}

// momentSummer is an evaluator whose gradient z does not depend on θ, and which has a
// faster way than [vec.Moments] to sum its products.
type momentSummer interface {
	Moments(first, second, w []float64) float64
}

func newSurface(eval spectral.Evaluator, y, share []float64, k int, known bool) *surface {
	m := len(y)
	s := &surface{
		eval: eval, y: y, share: share, known: known,
		theta: vec.Make(k), logG: vec.Make(m), ratio: vec.Make(m),
		work: vec.Make(m), first: vec.Make(k), second: vec.Make(k * k),
	}
	if share == nil {
		s.momentSummer, _ = eval.(momentSummer)
	}
	if s.momentSummer == nil {
		s.z = vec.Make(k * m)
	}
	return s
}

// at moves to theta. It returns the means of ratio and of ln g, and whether the
// shape is defined there.
func (s *surface) at(theta []float64) (mean, meanLogG float64, ok bool) {
	copy(s.theta, theta)
	if s.momentSummer != nil {
		s.eval.LogShape(s.logG, nil, s.theta)
	} else {
		s.eval.LogShape(s.logG, s.z, s.theta)
	}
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
	if s.share != nil {
		sumLogG = m * vec.Dot(s.share, s.logG)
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
	if s.share == nil {
		vec.Affine(s.work, s.ratio, -weight, perRow)
	} else {
		floats.AddScaledTo(s.work, s.share, -weight, s.ratio)
	}
	s.eval.Hessian(hess, s.theta, s.work)
	s.meanGradient(grad)
	s.moments(s.first, s.second, s.ratio)
	for a := range k {
		grad[a] -= weight * s.first[a]
		for b := range k {
			hess[a*k+b] += weight * s.second[a*k+b]
			if !s.known {
				hess[a*k+b] -= weight * s.first[a] * weight * s.first[b]
			}
		}
	}
}

// column returns that of z for one parameter.
func (s *surface) column(a int) []float64 {
	m := len(s.y)
	if s.z == nil {
		s.z = vec.Make(len(s.theta) * m)
		s.eval.LogShape(make([]float64, m), s.z, s.theta)
	}
	return s.z[a*m:][:m]
}

// moments is [vec.Moments] of z.
func (s *surface) moments(first, second, w []float64) float64 {
	if s.momentSummer != nil {
		return s.momentSummer.Moments(first, second, w)
	}
	return vec.Moments(first, second, w, s.z)
}

// meanGradient sets dst to mean z. It may overwrite work and second.
func (s *surface) meanGradient(dst []float64) {
	perRow := 1 / float64(len(s.y))
	if s.momentSummer == nil {
		for a := range dst {
			if s.share == nil {
				dst[a] = perRow * vec.Sum(s.column(a))
			} else {
				dst[a] = vec.Dot(s.share, s.column(a))
			}
		}
		return
	}
	if s.mean == nil {
		s.mean = make([]float64, len(dst))
		vec.Affine(s.work, s.y, 0, perRow)
		s.moments(s.mean, s.second, s.work)
	}
	copy(dst, s.mean)
}

// logScale returns ln(f/g) at the last θ, in the units of y.
func (s *surface) logScale() float64 { return -math.Log(s.norm) - s.shift }

// expected sets dst to the expected Hessian at the last θ.
func (s *surface) expected(dst []float64) {
	k := len(s.theta)
	for j := range s.work {
		s.work[j] = 1 / float64(len(s.work))
	}
	copy(s.work, s.share)
	s.moments(s.first, dst, s.work)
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
