package series

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// MaxDifferences is the most differences that a preparation takes.
const MaxDifferences = 5

// leastLeft is the length of the shortest series that has a periodogram.
const leastLeft = 3

// Transform returns the values of s after the logarithm and the differences, in new
// memory. It leaves the regression to [Preparation.Regress].
//
// The error is [ErrOption] for a number of differences out of range, [ErrNonFinite] for a
// value that has no logarithm or is not finite, and [ErrShort] or [ErrConstant] if the
// differences leave under three values or a constant.
func (p Preparation) Transform(s Series) ([]float64, error) {
	k := p.Differences
	if k < 0 || k > MaxDifferences {
		return nil, fault.Errorf(ErrOption, "series: the number of differences is %d and must be from 0 to %d",
			k, MaxDifferences)
	}
	x := slices.Clone(s.Values)
	if t := fault.FirstNonFinite(x); t >= 0 {
		return nil, fault.Errorf(ErrNonFinite, "series: %s is %v: fill it in, or use a stretch of the series without it",
			s.place(t), x[t])
	}
	if p.Log {
		for t, v := range x {
			if v <= 0 {
				return nil, fault.Errorf(ErrNonFinite,
					"series: %s is %v, which has no logarithm: every value must be above 0, so leave out the logarithm", s.place(t), v)
			}
			x[t] = math.Log(v)
		}
	}
	if k == 0 {
		return x, nil
	}
	if len(x) < k+leastLeft {
		return nil, fault.Errorf(ErrShort,
			"series: differences of order %d leave too few of the %d values: give at least %d, or take fewer differences",
			k, len(x), k+leastLeft)
	}
	return p.difference(x)
}

// difference overwrites x with its differences, and returns those.
func (p Preparation) difference(x []float64) ([]float64, error) {
	// Each value is rounded in its last few places, and each difference can double that.
	size := floats.Norm(x, math.Inf(1))
	if p.Log {
		size++ // the logarithm turns the relative error of a value into an absolute one
	}
	rounding := math.Ldexp(size, p.Differences-50)
	for range p.Differences {
		for t := range len(x) - 1 {
			x[t] = x[t+1] - x[t]
		}
		x = x[:len(x)-1]
	}
	switch {
	case fault.FirstNonFinite(x) >= 0:
		return nil, fault.Errorf(ErrNonFinite,
			"series: the differences are beyond the range of floating point: rescale the series")
	case floats.Max(x)-floats.Min(x) <= rounding:
		return nil, fault.Errorf(ErrConstant,
			"series: the differences of order %d are constant, at %.6g, so they have no spectrum: "+
				"check that it is the right series, and not a time index", p.Differences, x[0])
	}
	return x, nil
}

// place names value t for a reader, who counts from 1.
func (s Series) place(t int) string {
	if t < len(s.Lines) {
		return fmt.Sprintf("the value on line %d", s.Lines[t])
	}
	return fmt.Sprintf("value %d", t+1)
}
