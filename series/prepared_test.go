package series_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/series"
)

func TestColumnsFollowTheDifferences(t *testing.T) {
	type values = []float64
	s := series.Series{
		Values:     values{3, 1, math.NaN(), 1, 5, 9, 2, 6},
		Regressors: []series.Regressor{{Name: "x", Values: values{0, 1, math.NaN(), 9, 16, 25, 36, 49, 64}}},
		Seasons:    []string{"day", "night"},
	}
	prepared, err := series.Preparation{Trend: true, SeasonalMeans: 2}.Apply(s)
	testkit.Must(t, err)
	for _, c := range []struct {
		lags  []int
		names []string
		last  values // of each column, one step ahead
	}{
		{nil, []string{"mean", "trend", "day", "x"}, values{1, 4.5, 1, 64}},
		{[]int{1}, []string{"trend", "day", "x"}, values{1, 2, 15}},
		{[]int{2}, []string{"trend", "x"}, values{2, 28}},
		{[]int{1, 2}, []string{"x"}, values{4}},
	} {
		differenced, err := prepared.Differenced(c.lags)
		testkit.Must(t, err)
		columns, err := differenced.Columns(1)
		testkit.Must(t, err)
		var names []string
		var last values
		for _, column := range columns {
			names, last = append(names, column.Name), append(last, column.Values[len(differenced.Values)])
		}
		if !slices.Equal(names, c.names) || !slices.Equal(last, c.last) {
			t.Errorf("lags %v: got %v = %v, want %v = %v", c.lags, names, last, c.names, c.last)
		}
	}
	if !slices.Equal(prepared.Gaps, []int{2}) || !math.IsNaN(s.Values[2]) || !math.IsNaN(s.Regressors[0].Values[2]) {
		t.Errorf("the gaps are %v, and the series has become %+v", prepared.Gaps, s)
	}
	for name, want := range map[string]int{"mean": 0, "trend": 1, "day": series.MaxDifferences} {
		if got, _ := prepared.Survives(name); got != want {
			t.Errorf("%s survives %d differences, and not %d", name, want, got)
		}
	}
}

func TestApplySaysWhatIsWrong(t *testing.T) {
	x, nan := testkit.Normal(20, 1), math.NaN()
	with := func(name string, values []float64) series.Series {
		return series.Series{Values: x, Regressors: []series.Regressor{{Name: name, Values: values}}}
	}
	times := series.Preparation{Trend: true}.Regressors(20)[1]
	for _, c := range []struct {
		series.Preparation
		series.Series
		kind error
		text string
	}{
		{series.Preparation{}, series.Series{Values: []float64{1, nan, nan, nan, 2}}, series.ErrGaps, "3 of the 5"},
		{series.Preparation{SeasonalMeans: 11}, series.Series{Values: x}, series.ErrShort, "two whole seasons"},
		{series.Preparation{SeasonalMeans: -1}, series.Series{Values: x}, series.ErrOption, "at least 2"},
		{series.Preparation{SeasonalMeans: 500}, series.Series{Values: testkit.Normal(1000, 1)}, series.ErrOption, "400 columns"},
		{series.Preparation{}, with("a", x[:19]), series.ErrRegressor, "19 values"},
		{series.Preparation{}, with("a", append(x[:19:19], nan)), series.ErrRegressor, "value 20"},
		{series.Preparation{}, with("a", slices.Repeat([]float64{0.1}, 20)), series.ErrRegressor, "constant"},
		{series.Preparation{}, with("mean", times), series.ErrRegressor, "taken"},
		{series.Preparation{Trend: true}, with("year", times), series.ErrRegressor, "combination"},
		{series.Preparation{SeasonalMeans: 2}, with("odd", slices.Repeat([]float64{0, 1}, 10)), series.ErrRegressor, "combination"},
	} {
		if _, err := c.Apply(c.Series); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("%+v: got %v, want %q", c.Preparation, err, c.text)
		}
	}
}
