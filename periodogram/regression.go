package periodogram

import (
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/project"
	"github.com/fdinfer/fdinfer/series"
)

// regression is one with seasonal means or a series' own regressors. Unlike a mean or a line,
// those can take much of an ordinate at any frequency. It is read-only.
type regression struct {
	period     int
	columns    [][]float64 // any line, and the series' own
	projection *project.Projection
}

// regressionOf returns that of a prepared series, or nil if it has at most a mean and a line.
func regressionOf(prepared *series.Prepared) *regression {
	if prepared.Period == 0 && len(prepared.Others) == 0 {
		return nil
	}
	n := len(prepared.Values)
	r := &regression{period: prepared.Period, columns: series.Preparation{Trend: prepared.Line}.Regressors(n)[1:]}
	for _, other := range prepared.Others {
		r.columns = append(r.columns, other.Values[:n])
	}
	r.projection, _ = project.New(n, r.period, r.columns)
	return r
}

// after returns the projection that is due after a filter, which may be nil. Least squares on the
// filtered series is close to generalised least squares on the series itself. So the error of
// the coefficients stays small beside the ordinates, however steep the spectrum.
func (r *regression) after(filter *Filter, n int) *project.Projection {
	if filter == nil {
		return r.projection
	}
	var columns [][]float64
	for _, column := range r.columns {
		columns = append(columns, filter.apply(slices.Clone(column)))
	}
	projection, _ := project.New(n, r.period, columns)
	return projection
}

// emptiedFrom is the leverage above which an ordinate is mostly gone. What is left of it is then
// largely a copy of its neighbours.
const emptiedFrom = 0.5

// restoringFactors returns, for each frequency of the transform, the factor that gives it back
// the size that the projection has taken. It is 0 for one that is emptied.
func restoringFactors(projection *project.Projection, taper []float64) []float64 {
	const rounding = 1e-9 // a leverage of exactly one half is common
	factors := projection.Leverages(taper)
	for j, leverage := range factors {
		factors[j] = 0
		if leverage < emptiedFrom+rounding {
			factors[j] = 1 / math.Sqrt(1-leverage)
		}
	}
	return factors
}

// Regressed reports whether seasonal means or a series' own regressors were removed.
func (p *Periodogram) Regressed() bool { return p.regression != nil }

// Emptied returns the positions in Freq, in rising order, of the ordinates that a regression has
// emptied: those whose leverage is above 1/2, such as the ordinates at the harmonics of a season
// whose means were removed. They say nothing of the spectrum, and every estimate leaves them out.
// The other ordinates have been divided by 1 minus their leverage.
func (p *Periodogram) Emptied() (positions []int) {
	if p.factors == nil {
		return nil
	}
	for i, w := range p.Freq {
		if j, ok := fourierIndex(w, p.Len()-p.Filter.lost()); ok && p.factors[j] == 0 {
			positions = append(positions, i)
		}
	}
	return positions
}

// regressors returns the columns of the regression, but for the constant.
func (r *regression) regressors(n int) [][]float64 {
	var columns [][]float64
	for season := range r.period - 1 {
		column := make([]float64, n)
		for t := season; t < n; t += r.period {
			column[t] = 1
		}
		columns = append(columns, column)
	}
	for _, column := range r.columns {
		columns = append(columns, slices.Clone(column))
	}
	return columns
}
