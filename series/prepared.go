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

// Prepared is a series after its logarithm and differences, with the regression that is still
// to be done. Treat it as read-only.
type Prepared struct {
	Preparation Preparation
	// Given is a copy of the series as it was given, and Gaps holds the positions of its gaps.
	Given Series
	Gaps  []int

	// Lags holds the lag of each difference that was taken: a 1 for each of the preparation's,
	// and then those of [Prepared.Differenced].
	Lags []int

	// Levels holds the given values after any logarithm, and Values what the differences leave of
	// those. Each gap has a placeholder, on the line between its neighbours, which a fit regresses
	// out again.
	Levels, Values []float64

	// Line, Period and Others say what Values is to be regressed on, beside a constant: on time,
	// on seasonal means unless Period is zero, and on the differences of the series' regressors.
	Line   bool
	Period int
	Others []Regressor
}

// Apply prepares a series, which it does not modify. The regressors of the series get its
// differences, but not its logarithm.
//
// The error is [ErrOption] for a number of differences or a period out of range, and
// [ErrNonFinite] for a value that is infinite or has no logarithm. It is [ErrGaps] if most values
// are missing, [ErrShort] if under three values or two seasons are left, [ErrConstant] if the
// differences are, and [ErrRegressor].
func (p Preparation) Apply(s Series) (*Prepared, error) {
	if k := p.Differences; k < 0 || k > MaxDifferences {
		return nil, fault.Errorf(ErrOption, "series: the number of differences is %d and must be from 0 to %d",
			k, MaxDifferences)
	}
	s.Values, s.Regressors = slices.Clone(s.Values), cloned(s.Regressors)
	prepared := &Prepared{Preparation: p, Given: s, Gaps: s.Gaps(), Line: p.Trend, Period: p.SeasonalMeans}
	var err error
	if prepared.Levels, err = prepared.levels(); err != nil {
		return nil, err
	}
	prepared.Values = prepared.Levels
	if prepared.Others, err = s.filledRegressors(); err != nil {
		return nil, err
	}
	if err := prepared.difference(slices.Repeat([]int{1}, p.Differences)); err != nil {
		return nil, err
	}
	if err := prepared.checkRegression(); err != nil {
		return nil, err
	}
	return prepared, nil
}

// Transform returns the values of a series without gaps after the logarithm and the
// differences, in new memory. The errors are those of [Preparation.Apply], and [ErrNonFinite]
// for a gap.
func (p Preparation) Transform(s Series) ([]float64, error) {
	if t := fault.FirstNonFinite(s.Values); t >= 0 {
		return nil, s.notFinite(t)
	}
	prepared, err := Preparation{Log: p.Log, Differences: p.Differences}.Apply(Series{Values: s.Values, Lines: s.Lines})
	if err != nil {
		return nil, err
	}
	return prepared.Values, nil
}

// levels returns the given values after any logarithm, with placeholders in the gaps.
func (p *Prepared) levels() ([]float64, error) {
	s := p.Given
	if missing, n := len(p.Gaps), len(s.Values); 2*missing > n {
		return nil, fault.Errorf(ErrGaps, "series: %d of the %d values are missing, and at most half may be: "+
			"use a stretch with fewer gaps, or means over a longer step of time", missing, n)
	}
	x := slices.Clone(s.Values)
	for t, v := range x {
		switch {
		case math.IsInf(v, 0):
			return nil, s.notFinite(t)
		case !p.Preparation.Log:
		case v <= 0:
			return nil, fault.Errorf(ErrNonFinite,
				"series: %s is %v, which has no logarithm: every value must be above 0, so leave out the logarithm", s.place(t), v)
		default:
			x[t] = math.Log(v)
		}
	}
	fill(x)
	return x, nil
}

// fill overwrites each NaN by a point on the line between the nearest numbers, or by the
// nearest number at either end.
func fill(x []float64) {
	last := -1 // the position of the latest number
	for t, v := range x {
		if math.IsNaN(v) {
			continue
		}
		for gap := last + 1; gap < t; gap++ {
			x[gap] = v
			if last >= 0 && x[last] != v {
				share := float64(gap-last) / float64(t-last)
				x[gap] = (1-share)*x[last] + share*v
			}
		}
		last = t
	}
	for gap := last + 1; last >= 0 && gap < len(x); gap++ {
		x[gap] = x[last]
	}
}

// Differenced returns the series after a further difference at each of the lags, as a model
// such as ARIMA asks for. Unlike those of the preparation, these act on the whole regression. So
// they remove the mean, the first turns a trend into a drift and the second removes that, and a
// seasonal one removes the seasonal means.
//
// The error is [ErrOption] for a lag below 1, [ErrShort] or [ErrConstant].
func (p *Prepared) Differenced(lags []int) (*Prepared, error) {
	if len(lags) == 0 {
		return p, nil
	}
	q := *p
	q.Line = false
	for _, lag := range lags {
		if lag < 1 {
			return nil, fault.Errorf(ErrOption, "series: a difference has the lag %d, which must be positive", lag)
		}
		if err := p.CheckSeasons(lag); err != nil {
			return nil, err
		}
		if q.Period > 0 && lag%q.Period == 0 {
			q.Period = 0
		}
	}
	if err := q.difference(lags); err != nil {
		return nil, err
	}
	return &q, nil
}

// difference replaces the values and the regressors by their differences, in new memory.
func (p *Prepared) difference(lags []int) error {
	if len(lags) == 0 {
		return nil
	}
	p.Lags = slices.Concat(p.Lags, lags)
	if n, lost := len(p.Given.Values), p.Lost(); n < lost+leastLeft {
		return fault.Errorf(ErrShort,
			"series: differences of order %d leave too few of the %d values: give at least %d, or take fewer differences",
			lost, n, lost+leastLeft)
	}
	// Each value is rounded in its last few places, and each difference can double that.
	size := floats.Norm(p.Values, math.Inf(1))
	if p.Preparation.Log {
		size++ // the logarithm turns the relative error of a value into an absolute one
	}
	rounding := math.Ldexp(size, len(lags)-50)

	p.Values, p.Others = differences(slices.Clone(p.Values), lags), cloned(p.Others)
	for i := range p.Others {
		p.Others[i].Values = differences(p.Others[i].Values, lags)
	}
	switch x := p.Values; {
	case fault.FirstNonFinite(x) >= 0:
		return fault.Errorf(ErrNonFinite,
			"series: the differences are beyond the range of floating point: rescale the series")
	case floats.Max(x)-floats.Min(x) <= rounding:
		return fault.Errorf(ErrConstant,
			"series: the differences of order %d are constant, at %.6g, so they have no spectrum: "+
				"check that it is the right series, and not a time index", p.Lost(), x[0])
	}
	return nil
}

// differences overwrites x with its differences at each lag in turn, and returns those.
func differences(x []float64, lags []int) []float64 {
	for _, lag := range lags {
		for t := range len(x) - lag {
			x[t] = x[t+lag] - x[t]
		}
		x = x[:len(x)-lag]
	}
	return x
}

// ModelLags returns the part of Lags that [Prepared.Differenced] has added, as a model asks.
func (p *Prepared) ModelLags() []int { return p.Lags[p.Preparation.Differences:] }

// Lost returns how many values the differences have used up.
func (p *Prepared) Lost() (values int) {
	for _, lag := range p.Lags {
		values += lag
	}
	return values
}

func (s Series) notFinite(t int) error {
	return fault.Errorf(ErrNonFinite, "series: %s is %v: correct it, or use a stretch of the series without it",
		s.place(t), s.Values[t])
}

// place names value t for a reader, who counts from 1.
func (s Series) place(t int) string {
	if t < len(s.Lines) && s.Lines[t] > 0 {
		return fmt.Sprintf("the value on line %d", s.Lines[t])
	}
	return fmt.Sprintf("value %d", t+1)
}
