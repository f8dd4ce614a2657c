package series

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// Omitting prepares the same series in the same way, with further gaps at some positions of the
// given values, counting from 0. The error is [ErrOption] for a position outside the series, or
// one from [Preparation.Apply].
func (p *Prepared) Omitting(positions []int) (*Prepared, error) {
	s := p.Given
	s.Values = slices.Clone(s.Values)
	for _, t := range positions {
		if t < 0 || t >= len(s.Values) {
			return nil, fault.Errorf(ErrOption, "series: the position %d is outside a series of %d values", t, len(s.Values))
		}
		s.Values[t] = math.NaN()
	}
	q, err := p.Preparation.Apply(s)
	if err != nil {
		return nil, err
	}
	return q.Differenced(p.ModelLags())
}

// Holding returns the series less a multiple of one column of its regression, which is then no
// longer regressed out: the series under the null that the coefficient has that value. The column is
// the trend or a regressor of the series. The result suits a fit, but not a forecast.
//
// The error is [ErrOption] for any other name.
func (p *Prepared) Holding(name string, coefficient float64) (*Prepared, error) {
	q, isNamed := *p, func(r Regressor) bool { return r.Name == name }
	column, ok := p.column(name)
	switch {
	case ok && name == TrendName:
		q.Preparation.Trend, q.Line = false, false
	case ok && slices.ContainsFunc(p.Others, isNamed):
		q.Others = slices.DeleteFunc(slices.Clone(p.Others), isNamed)
	default:
		return nil, fault.Errorf(ErrOption, "series: %q is neither the trend nor a regressor of the series", name)
	}
	q.Values = floats.AddScaledTo(make([]float64, len(p.Values)), p.Values, -coefficient, column)
	return &q, nil
}

// Survives returns how many more ordinary differences the named column of the regression can take
// without vanishing, up to [MaxDifferences]: none for a constant, and one for a line. A memory from
// that number plus 1/2 on leaves its coefficient unidentified. It returns false for an unknown name.
func (p *Prepared) Survives(name string) (count int, ok bool) {
	x, ok := p.column(name)
	if !ok {
		return 0, false
	}
	const rounding = 1e-13
	least := rounding * floats.Norm(x, math.Inf(1))
	for ; count < MaxDifferences && len(x) > 1; count++ {
		if x = differences(x, []int{1}); floats.Norm(x, math.Inf(1)) <= least {
			break
		}
	}
	return count, true
}

// column returns the values of the named column of the regression, if there is one.
func (p *Prepared) column(name string) (values []float64, ok bool) {
	columns, _ := p.Columns(0) // only future values can be lacking
	if i := slices.IndexFunc(columns, func(r Regressor) bool { return r.Name == name }); i >= 0 {
		return columns[i].Values, true
	}
	return nil, false
}
