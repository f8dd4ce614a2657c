package table

import (
	"errors"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/series"
)

// regressorColumns returns those that the options name as regressors.
func (t *table) regressorColumns(names []string, by, chosen int) ([]int, error) {
	var columns []int
	for _, name := range names {
		c, err := t.find("--regressors", name)
		switch {
		case err != nil:
			return nil, err
		case c == chosen:
			return nil, regressorError("column %s is the series, and cannot be its own regressor: "+
				"leave it out of --regressors", excerpt(t.name(c)))
		case c == by:
			return nil, regressorError("column %s names the series for --by, and cannot be a regressor: "+
				"leave it out of --regressors", excerpt(t.name(c)))
		case slices.Contains(columns, c):
			return nil, regressorError("--regressors gives column %s twice: give it once", excerpt(t.name(c)))
		}
		columns = append(columns, c)
	}
	return columns, nil
}

func regressorError(format string, args ...any) error {
	return fault.Errorf(errors.Join(ErrData, series.ErrRegressor), format, args...)
}

// withFuture widens the stretch of rows that holds a series, to the latest row that has
// a value of any regressor.
func (l *loader) withFuture(rows []int, kept stretch, backwards bool) stretch {
	hasRegressor := func(row int) bool {
		return slices.ContainsFunc(l.regressors, func(c int) bool { return !l.isMissing(l.cell(row, c)) })
	}
	if backwards {
		if i := slices.IndexFunc(rows[:kept.first], hasRegressor); i >= 0 {
			kept.first = i
		}
		return kept
	}
	for i := len(rows) - 1; i >= kept.end; i-- {
		if hasRegressor(rows[i]) {
			kept.end = i + 1
		}
	}
	return kept
}

// extends reports whether the rows of the past keep their positions when later ones are added.
func (s spacing) extends(past spacing) bool {
	added := 0
	if past.backwards {
		added = s.good - past.good
	}
	return s.backwards == past.backwards && past.holds(func(row, t int) bool { return s.position(added+row) == t })
}

// readRegressors returns the regressors of a series, from rows that may go on into its future.
func (l *loader) readRegressors(of *series.Series, rows []int, s spacing) ([]series.Regressor, error) {
	values := of.Values
	var regressors []series.Regressor
	for _, c := range l.regressors {
		name := l.name(c)
		x, err := l.numbers(c, rows)
		if err != nil {
			return nil, regressorError("the regressor %s, %v", excerpt(name), err)
		}
		for i, row := range rows {
			if t := s.position(i); math.IsNaN(x[i]) && t < len(values) && !math.IsNaN(values[t]) {
				return nil, regressorError("line %d: the regressor %s is missing where the series has a value: "+
					"give it one, or empty the cell of the series too", l.line(row, c), excerpt(name))
			}
		}
		warn(of, l.likelyCodes(c, rows, x)...)
		x = place(x, s, math.NaN())
		for len(x) > len(values) && math.IsNaN(x[len(x)-1]) {
			x = x[:len(x)-1]
		}
		regressors = append(regressors, series.Regressor{Name: name, Values: x})
	}
	return regressors, nil
}
