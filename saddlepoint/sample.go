package saddlepoint

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// Sample is an importance sample of a density. Treat it as read-only.
type Sample struct {
	// Weights holds the probability of each draw. They sum to 1, and are 0 outside
	// the support.
	Weights []float64

	// Deviance holds the density's deviance at each draw.
	Deviance []float64

	// Mass estimates the integral of the density.
	Mass float64

	// EffectiveSize is 1/Σ w², the number of equal weights that vary as little.
	EffectiveSize float64

	k      int
	points []float64
}

// Point returns draw i, which the caller must not modify. It is empty if the sample was
// decoded from JSON that has no points.
func (s *Sample) Point(i int) []float64 { return s.points[i*s.k:][:s.k:s.k] }

// Law returns the law of a statistic of the estimate, given its value at each
// draw. It is asked only for the draws of positive weight. The error is
// [ErrNonFinite] if it gives a NaN.
func (s *Sample) Law(statistic func(i int) float64) (*Law, error) {
	if statistic == nil {
		return nil, fault.Errorf(ErrOption, "saddlepoint: the statistic is nil: give a function of the draw")
	}
	l := &Law{sample: s, values: make([]float64, len(s.Weights))}
	for i, w := range s.Weights {
		if w > 0 {
			if l.values[i] = statistic(i); math.IsNaN(l.values[i]) {
				return nil, fault.Errorf(ErrNonFinite, "saddlepoint: the statistic is NaN at %v: give it a value wherever the density is positive", s.Point(i))
			}
		}
	}
	return l, nil
}

// Law is the distribution of a statistic T, estimated from a [Sample].
type Law struct {
	sample *Sample
	values []float64
}

// Probability is an estimate of a tail probability.
type Probability struct {
	// P is the estimate, and StdErr its Monte Carlo standard error.
	P, StdErr float64

	// Bound says that no draw fell in the tail. P is then not an estimate but an
	// upper bound, 3 over the effective size, and StdErr is 0.
	Bound bool
}

// Survival returns P(T ≥ x), which is the p-value of an observed x. It is never 0.
func (l *Law) Survival(x float64) Probability {
	if math.IsNaN(x) {
		return Probability{P: x, StdErr: x}
	}
	var inside, all [batches]float64
	for i, w := range l.sample.Weights {
		all[i%batches] += w
		if l.values[i] >= x {
			inside[i%batches] += w
		}
	}
	var p, total, spread float64
	for b := range batches {
		p, total = p+inside[b], total+all[b]
	}
	if p /= total; p == 0 {
		return Probability{P: min(1, 3/l.sample.EffectiveSize), Bound: true}
	}
	// The delta method for a ratio of sums over independent batches.
	for b := range batches {
		spread = math.Hypot(spread, inside[b]-p*all[b])
	}
	return Probability{P: p, StdErr: spread * math.Sqrt(batches/(batches-1.0))}
}

// CDF returns P(T ≤ x).
func (l *Law) CDF(x float64) (p float64) {
	if math.IsNaN(x) {
		return x
	}
	for i, w := range l.sample.Weights {
		if l.values[i] <= x {
			p += w
		}
	}
	return min(p, 1)
}

// Quantile returns the least value of T whose CDF reaches p, or NaN if p is
// outside [0, 1]. It sorts the draws on each call.
func (l *Law) Quantile(p float64) float64 {
	if !(0 <= p && p <= 1) {
		return math.NaN()
	}
	values, weights := slices.Clone(l.values), slices.Clone(l.sample.Weights)
	stat.SortWeighted(values, weights)
	var sum, last float64
	for i, w := range weights {
		if w > 0 {
			if sum, last = sum+w, values[i]; sum >= p {
				break
			}
		}
	}
	return last
}
