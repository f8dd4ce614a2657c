package quadform

import (
	"cmp"
	"math"
)

// maxSplits bounds the halvings of panels in one integral. A jump takes about 35.
const maxSplits = 20_000

// lobatto integrates two functions at once by the seven-point Gauss-Lobatto rule,
// and halves an interval until that changes little. Unlike gonum's Legendre rule it
// reads the ends of an interval, so no jump can hide beside one.
type lobatto struct {
	f func(u float64) ([2]float64, error)

	// within reports whether halving changed the ith integral of a panel by little enough.
	within func(i int, gap float64, panel [2]float64) bool

	// accept receives each finished panel.
	accept func(from, to float64, sum [2]float64)

	splits int
}

// sum applies the rule once.
func (l *lobatto) sum(from, to float64) (sum [2]float64, err error) {
	const inner, outer = 0.4688487934707142, 0.8302238962785670
	const innerWeight, outerWeight = 0.4317453812098626, 0.2768260473615659
	nodes := [...]float64{-1, -outer, -inner, 0, inner, outer, 1}
	weights := [...]float64{1.0 / 21, outerWeight, innerWeight, 256.0 / 525, innerWeight, outerWeight, 1.0 / 21}
	half := (to - from) / 2
	for i, node := range nodes {
		values, err := l.f(from + half*(1+node))
		if err != nil {
			return sum, err
		}
		sum[0] += half * weights[i] * values[0]
		sum[1] += half * weights[i] * values[1]
	}
	return sum, nil
}

func (l *lobatto) integrate(from, to float64) error {
	whole, err := l.sum(from, to)
	if err != nil {
		return err
	}
	return l.refine(from, to, whole)
}

// refine integrates over an interval on which the rule gave whole.
func (l *lobatto) refine(from, to float64, whole [2]float64) error {
	const narrowest = 1e-13 // near the rounding error of ln t
	middle := (from + to) / 2
	left, errLeft := l.sum(from, middle)
	right, errRight := l.sum(middle, to)
	if err := cmp.Or(errLeft, errRight); err != nil {
		return err
	}
	both := [2]float64{left[0] + right[0], left[1] + right[1]}
	settled := l.within(0, math.Abs(both[0]-whole[0]), both) && l.within(1, math.Abs(both[1]-whole[1]), both)
	if settled || to-from < narrowest {
		l.accept(from, to, both)
		return nil
	}
	if l.splits++; l.splits > maxSplits {
		return errMixture
	}
	if err := l.refine(from, middle, left); err != nil {
		return err
	}
	return l.refine(middle, to, right)
}
