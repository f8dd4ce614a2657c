package quadform

import (
	"cmp"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// Elliptical is the law of Mean + N(0, Cov/T), where T has the density Weight:
// equation (13) of Paige, Trindade and Wickramasinghe. A gamma weight with shape
// and rate ν/2 gives the multivariate t law with ν degrees of freedom.
//
// Their Proposition 2 averages moment generating functions over the weight. That
// average is infinite for most weights with mass near 0, so the tails and
// densities themselves are averaged here, which is right for every weight.
type Elliptical struct {
	Normal
	Weight *Weight
}

func (y Elliptical) mixing() (*mixing, error) {
	if y.Weight == nil || y.Weight.panels == nil {
		return nil, fault.Errorf(ErrOption, "quadform: the weight is empty: make it with NewWeight or SaddlepointWeight")
	}
	heaviest := y.Weight.panels[0]
	return &mixing{centre: -heaviest.from, weight: y.Weight}, nil
}

func (y Elliptical) law(q Quadratic) (Law, error) { return mixedLaw(q, y.Normal, y.mixing) }

func (y Elliptical) pair(u, v Quadratic) (*Pair, error) { return mixedPair(u, v, y.Normal, y.mixing) }

// Weight is the weighting function w(t) of an [Elliptical] law: a probability
// density on t > 0. Make one with [NewWeight] or [SaddlepointWeight].
type Weight struct {
	// density is that of ln T, times total.
	density func(u float64) float64
	total   float64

	// panels covers the values of ln T that have any mass, heaviest first.
	panels []panel
}

// panel is an interval of ln T, on which one Lobatto rule integrates the density.
type panel struct{ from, to, mass float64 }

// weightReach bounds |ln t|, and panelWidth is the widest panel.
const weightReach, panelWidth = 200, 0.5

// NewWeight returns the weight w, which must be safe to call from several
// goroutines if the law is shared. It may have jumps and several modes. It is
// read for t from 1e-86 to 1e86, and a spike narrower than about 0.5% of its
// position may be missed. A NaN or an infinity, as from overflow far out, counts as 0
// provided that the rest integrates to 1.
//
// The error is [ErrOption] if w is negative somewhere or if its integral is not
// within 1e-6 of 1, [ErrNonFinite], or [ErrNumerical] if w is too rough to integrate.
func NewWeight(w func(t float64) float64) (*Weight, error) {
	const tolerance = 1e-6
	if w == nil {
		return nil, fault.Errorf(ErrOption, "quadform: the weight is nil: give a probability density on t > 0")
	}
	negative, undefined := math.NaN(), math.NaN()
	weight, err := tabulate(func(u float64) float64 {
		t := math.Exp(u)
		switch value := w(t); {
		case value < 0:
			negative = t
		case !fault.Finite(value):
			undefined = t
		}
		return logScale(w, u)
	})
	switch {
	case !math.IsNaN(negative):
		return nil, fault.Errorf(ErrOption, "quadform: the weight is %.4g at %.4g, and must be a probability density: "+
			"for a law that is no normal mixture, use Normal, which is exact for the sign of a centred, homogeneous quadratic",
			w(negative), negative)
	case err != nil:
		return nil, err
	case math.Abs(weight.total-1) <= tolerance:
		weight.density = func(u float64) float64 { return logScale(w, u) }
		return weight, nil
	case weight.total == 0 && !math.IsNaN(undefined):
		return nil, fault.Errorf(ErrNonFinite, "quadform: the weight is %v at %.4g and nowhere positive: compute it through its logarithm",
			w(undefined), undefined)
	}
	return nil, fault.Errorf(ErrOption, "quadform: the weight integrates to %.8g and must integrate to 1: divide it by its integral, "+
		"compute it through its logarithm if it overflows, or use Normal for a point mass", weight.total)
}

// logScale returns the density of ln T at u, or 0 where w is not a positive number.
func logScale(w func(float64) float64, u float64) float64 {
	t := math.Exp(u)
	if value := t * w(t); value > 0 && fault.Finite(value) {
		return value
	}
	return 0
}

// tabulate finds the panels and the integral of a density of ln T.
func tabulate(density func(u float64) float64) (*Weight, error) {
	const tolerance = 1e-11
	w := &Weight{density: density}
	rule := lobatto{
		f:      func(u float64) ([2]float64, error) { return [2]float64{density(u)}, nil },
		within: func(i int, gap float64, panel [2]float64) bool { return gap <= tolerance*max(1, panel[i]) },
		accept: func(from, to float64, sum [2]float64) {
			if sum[0] > 0 {
				w.panels = append(w.panels, panel{from, to, sum[0]})
				w.total += sum[0]
			}
		},
	}
	for from := float64(-weightReach); from < weightReach; from += panelWidth {
		if err := rule.integrate(from, from+panelWidth); err != nil {
			return nil, fault.Errorf(ErrNumerical, "quadform: the weight is too rough to integrate near %.4g: smooth it", math.Exp(from))
		}
	}
	slices.SortStableFunc(w.panels, func(a, b panel) int { return cmp.Compare(b.mass, a.mass) })
	return w, nil
}

// average is [mixing.average] for V = 1/T.
func (w *Weight) average(f func(sd float64) ([2]float64, error)) ([2]float64, error) {
	// Both are relative to the sums so far. A lighter panel cannot add more than its mass to a tail.
	const tolerance, negligible = 1e-9, 1e-12
	var sums [2]float64
	rule := lobatto{
		f: func(u float64) ([2]float64, error) {
			density := w.density(u) / w.total
			if density == 0 {
				return [2]float64{}, nil
			}
			logs, err := f(math.Exp(-u / 2))
			return [2]float64{density * math.Exp(logs[0]), density * math.Exp(logs[1])}, err
		},
		within: func(i int, gap float64, panel [2]float64) bool { return gap <= tolerance*(sums[i]+panel[i])+tiny },
		accept: func(_, _ float64, sum [2]float64) { sums[0], sums[1] = sums[0]+sum[0], sums[1]+sum[1] },
	}
	for _, p := range w.panels {
		if p.mass/w.total < negligible*min(sums[0], sums[1], 1) {
			break
		}
		if err := rule.integrate(p.from, p.to); err != nil {
			return sums, err
		}
	}
	return [2]float64{math.Log(sums[0]), math.Log(sums[1])}, nil
}

// tiny is the size below which a float64 begins to lose digits.
const tiny = 1e-300
