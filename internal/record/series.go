package record

import (
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/warning"
)

// Regressor is a member of the object regressors. It converts to that of package series.
type Regressor struct {
	Name   string
	Values []float64
}

// Series is what a record holds. Its regressors start with its values, and may go on after them.
type Series struct {
	Values     []float64
	Regressors []Regressor
	Trimmed    int // from the start

	Warnings, WarningCodes []string
}

// Series returns the values and the regressors. As in a file, a missing value, here null, is
// trimmed from either end with a warning, and is a gap inside. Those at the end draw no warning
// where a regressor has a future value.
func (r Record) Series() (s Series, err error) {
	all, err := numbers("values", r.values)
	if err != nil {
		return s, err
	}
	first, end := slices.IndexFunc(all, fault.Finite), len(trimEnd(all, 0))
	if first < 0 {
		return s, fault.Errorf(fault.ErrShort, "the member values holds no numbers")
	}
	gaps, err := checkGaps(all[first:end], first)
	if err != nil {
		return s, err
	}
	if s.Regressors, err = r.readRegressors(all[:end]); err != nil {
		return s, err
	}
	s.Values, s.Trimmed = all[first:end], first
	used := end
	for i, regressor := range s.Regressors {
		used = max(used, len(regressor.Values))
		s.Regressors[i].Values = regressor.Values[first:]
	}
	if first > 0 || used < len(all) {
		warning.Add(&s.Warnings, &s.WarningCodes, warning.TrimmedEnds(first, max(0, len(all)-used)))
	}
	for _, code := range LikelyCodes(s.Values) {
		warning.Add(&s.Warnings, &s.WarningCodes, warning.MissingCodeInArray(slices.Index(all, code)+1, code))
	}
	warning.Add(&s.Warnings, &s.WarningCodes, gaps...)
	return s, nil
}

// trimEnd drops the missing values from the end of x, but keeps at least some length.
func trimEnd(x []float64, least int) []float64 {
	for len(x) > least && math.IsNaN(x[len(x)-1]) {
		x = x[:len(x)-1]
	}
	return x
}

// readRegressors returns those of the record, each of which needs a number beside each of the values.
func (r Record) readRegressors(values []float64) ([]Regressor, error) {
	if r.regressors == nil {
		return nil, nil
	}
	members, err := parseObject(r.regressors)
	if err != nil {
		return nil, fault.Errorf(fault.ErrRegressor,
			`the member regressors cannot be read: %v; give an array for each name, as in {"x": [0.4, 1.1, 0.8]}`, err)
	}
	var regressors []Regressor
	for _, m := range members {
		x, err := numbers(m.Name, m.value)
		if err != nil {
			return nil, fault.Errorf(fault.ErrRegressor, "the regressor %.40q: %v", m.Name, err)
		}
		for t, v := range values {
			if !math.IsNaN(v) && (t >= len(x) || math.IsNaN(x[t])) {
				return nil, fault.Errorf(fault.ErrRegressor, "the regressor %.40q lacks value %d, which the series has: "+
					"give it one, or write null in the series too", m.Name, t+1)
			}
		}
		regressors = append(regressors, Regressor{m.Name, trimEnd(x, len(values))})
	}
	return regressors, nil
}
