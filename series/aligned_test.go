package series_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/series"
)

func TestAlignedComparesTimesAndNotTheirSpelling(t *testing.T) {
	months := func(month time.Month, day int) series.Series {
		start := time.Date(2000, month, day, 0, 0, 0, 0, time.UTC)
		return series.Series{Timeline: series.Dates{Start: start, Months: 1, MonthEnds: day > 1}}
	}
	numbers := func(start, step float64) series.Series {
		return series.Series{Timeline: series.Numbers{Start: start, Step: step}}
	}
	for name, c := range map[string]struct {
		a, b        series.Series
		differences int // of b, which is longer by as many values
		aligned     bool
	}{
		"no times":               {aligned: true},
		"first and last days":    {a: months(1, 1), b: months(1, 31), aligned: true},
		"a month apart":          {a: months(1, 1), b: months(2, 1)},
		"differences of earlier": {a: months(2, 1), b: months(1, 1), differences: 1, aligned: true},
		"other steps":            {a: numbers(1, 1), b: numbers(1, 2)},
		"rounded steps":          {a: numbers(1, 1.0/12), b: numbers(1, 0.0833), aligned: true},
		"dates and numbers":      {a: months(1, 1), b: numbers(1, 1)},
		"one trimmed":            {a: series.Series{Trimmed: 1}},
	} {
		c.a.Name, c.b.Name = "x", "x"
		c.a.Values, c.b.Values = testkit.Normal(20, 1), testkit.Normal(20+c.differences, 2)
		a, err := series.Preparation{}.Apply(c.a)
		testkit.Must(t, err)
		b, err := series.Preparation{Differences: c.differences}.Apply(c.b)
		testkit.Must(t, err)
		names, err := series.Aligned(a, b)
		if c.aligned && !slices.Equal(names, []string{"x", "x (2)"}) || !c.aligned && !errors.Is(err, series.ErrUnaligned) {
			t.Errorf("%s: got %v, %v", name, names, err)
		}
	}
}
