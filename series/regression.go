package series

import (
	"fmt"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/project"
)

// The names of the constant and of time among the columns of a regression.
const (
	MeanName  = "mean"
	TrendName = "trend"
)

// The limits on a regression, whose time grows as the square of its columns and whose memory
// as its cells. They allow a mean for each day of the year over a century.
const (
	maxColumns = 400
	maxCells   = 20_000_000
)

// Columns returns those of the regression, each as long as Values and horizon steps more:
//
//   - [MeanName] is a constant.
//   - [TrendName] is the time less its mean, so its coefficient is a slope for each step.
//   - Each season but the last has a column that is 1 there, -1 in the last season and 0 in the
//     others. Its coefficient is the season's departure from the mean.
//   - The regressors of the series come last.
//
// The differences of [Prepared.Differenced] are taken of each, and those that vanish are left out.
// The error is [ErrRegressor] if a regressor of the series lacks a future value.
func (p *Prepared) Columns(horizon int) ([]Regressor, error) {
	lags := p.ModelLags()
	n := len(p.Given.Values) - p.Preparation.Differences
	var columns []Regressor
	add := func(name string, at func(t int) float64) {
		x := make([]float64, n+horizon)
		for t := range x {
			x[t] = at(t)
		}
		if x = differences(x, lags); slices.ContainsFunc(x, func(v float64) bool { return v != 0 }) {
			columns = append(columns, Regressor{Name: name, Values: x})
		}
	}
	add(MeanName, func(int) float64 { return 1 })
	if p.Preparation.Trend {
		add(TrendName, func(t int) float64 { return centredTime(t, n) })
	}
	seasons := p.Seasons()
	for season := range len(seasons) - 1 {
		add(seasons[season], func(t int) float64 {
			switch (t + p.Preparation.Differences) % p.Period {
			case season:
				return 1
			case p.Period - 1:
				return -1
			}
			return 0
		})
	}
	for _, r := range p.Others {
		future := r.Values[len(p.Values):]
		if t := fault.FirstNonFinite(future); t >= 0 {
			future = future[:t]
		}
		if len(future) < horizon {
			return nil, fault.Errorf(ErrRegressor, "series: a forecast of %d steps needs as many future values of the "+
				"regressor %q, and there are %d: add rows that have the regressors and no value of the series, "+
				"or forecast fewer steps", horizon, r.Name, len(future))
		}
		columns = append(columns, Regressor{Name: r.Name, Values: slices.Clone(r.Values[:len(p.Values)+horizon])})
	}
	return columns, nil
}

// Seasons names the seasonal means, from that of the first given value on. They are "season1",
// "season2", ... unless the series has names for them.
func (p *Prepared) Seasons() []string {
	if len(p.Given.Seasons) == p.Period {
		return slices.Clone(p.Given.Seasons)
	}
	names := make([]string, p.Period)
	for i := range names {
		names[i] = fmt.Sprint("season", i+1)
	}
	return names
}

// CheckSeasons returns [ErrShort] unless Values spans two whole seasons of the given length.
// With less, what recurs cannot be told from what happened once.
func (p *Prepared) CheckSeasons(period int) error {
	// The seasons of the series count, and not those of its seasonal differences.
	if n := len(p.Given.Values) - p.Preparation.Differences; period > 1 && n/2 < period {
		return fault.Errorf(ErrShort, "series: %d values hold under two whole seasons of %d: "+
			"use a longer series or a shorter period", n, period)
	}
	return nil
}

func cloned(regressors []Regressor) []Regressor {
	regressors = slices.Clone(regressors)
	for i := range regressors {
		regressors[i].Values = slices.Clone(regressors[i].Values)
	}
	return regressors
}

// filledRegressors returns those of the series, with placeholders where it has a gap.
func (s Series) filledRegressors() ([]Regressor, error) {
	regressors := cloned(s.Regressors)
	for _, r := range regressors {
		if len(r.Values) < len(s.Values) {
			return nil, fault.Errorf(ErrRegressor, "series: the regressor %q has %d values, and needs the %d of the series",
				r.Name, len(r.Values), len(s.Values))
		}
		for t, v := range s.Values {
			if math.IsInf(r.Values[t], 0) || math.IsNaN(r.Values[t]) && !math.IsNaN(v) {
				return nil, fault.Errorf(ErrRegressor, "series: the regressor %q is missing or infinite beside %s: "+
					"give it a value, or make a gap of the series there too", r.Name, s.place(t))
			}
		}
		fill(r.Values[:len(s.Values)])
	}
	return regressors, nil
}

// checkRegression returns an error unless the columns are few enough, have names of their own
// and are independent.
func (p *Prepared) checkRegression() error {
	if p.Period < 0 || p.Period == 1 {
		return fault.Errorf(ErrOption, "series: the period of the seasonal means is %d and must be at least 2", p.Period)
	}
	if p.Period == 0 && len(p.Others) == 0 {
		return nil
	}
	if err := p.CheckSeasons(p.Period); err != nil {
		return err
	}
	n := len(p.Values)
	var columns [][]float64
	if p.Line {
		columns = p.Preparation.Regressors(n)[1:]
	}
	first := len(columns)
	switch k := max(1, p.Period) + first + len(p.Others); {
	case k > maxColumns || k > maxCells/max(1, n):
		return fault.Errorf(ErrOption, "series: a regression of %d values may have %d columns, and this has %d: "+
			"use a shorter period or fewer regressors", n, min(maxColumns, maxCells/max(1, n)), k)
	case n-len(p.Gaps) < k+leastLeft:
		return fault.Errorf(ErrShort, "series: a regression on %d columns needs at least %d values, and there are %d",
			k, k+leastLeft, n-len(p.Gaps))
	}
	names := append(p.Seasons(), MeanName, TrendName)
	for _, r := range p.Others {
		if r.Name == "" || slices.Contains(names, r.Name) {
			return fault.Errorf(ErrRegressor, "series: the name %q is empty or taken: give each regressor its own, "+
				"other than %s, %s and those of the seasons", r.Name, MeanName, TrendName)
		}
		if fault.FirstNonFinite(r.Values[:n]) >= 0 {
			return fault.Errorf(ErrRegressor,
				"series: the differences of the regressor %q are beyond the range of floating point: rescale it", r.Name)
		}
		names, columns = append(names, r.Name), append(columns, r.Values[:n])
	}
	if _, dependent := project.New(n, p.Period, columns); len(dependent) > 0 {
		return fault.Errorf(ErrRegressor, "series: the regressor %q is constant, or a combination of the mean, "+
			"the trend, the seasonal means and the regressors before it: leave it out", p.Others[dependent[0]-first].Name)
	}
	return nil
}
