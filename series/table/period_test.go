package table_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/series/table"
)

func TestThePeriodFollowsFromTheTimes(t *testing.T) {
	monday := time.Date(2001, 1, 1, 0, 0, 0, 0, time.UTC)
	dates := func(layout string, months, days int) func(int) string {
		return func(i int) string { return monday.AddDate(0, i*months, i*days).Format(layout) }
	}
	clock := func(step time.Duration) func(int) string {
		return func(i int) string { return monday.Add(time.Duration(i) * step).Format(time.DateTime) }
	}
	numbers := func(format string, first, step float64) func(int) string {
		return func(i int) string { return fmt.Sprintf(format, first+float64(i)*step) }
	}
	for _, c := range []struct {
		what, header string
		time         func(int) string
		n, want      int
	}{
		{"months", "date", dates(time.DateOnly, 1, 0), 40, 12},
		{"months backwards", "date", dates(time.DateOnly, -1, 0), 40, 12},
		{"months, day first", "date", dates("02/01/2006", 1, 0), 40, 12},
		{"months, month first", "date", dates("01/02/2006", 1, 0), 40, 12},
		{"months as numbers", "date", dates("200601", 1, 0), 40, 12},
		{"months in parts", "year,month", dates("2006,1", 1, 0), 40, 12},
		{"months of no year", "month", dates("1", 1, 0), 40, 12},
		{"months as fractions", "time", numbers("%.2f", 1949, 1.0/12), 40, 12},
		{"months in a spreadsheet", "date", func(i int) string { return fmt.Sprint(25569 + monday.AddDate(0, i, 0).Unix()/86400) }, 40, 12},
		{"half minutes", "time", numbers("%.0f", 20000, 30), 40, 0},
		{"quarters", "date", dates(time.DateOnly, 3, 0), 40, 4},
		{"named quarters", "date", func(i int) string { return fmt.Sprintf("%dQ%d", 1990+i/4, 1+i%4) }, 40, 4},
		{"quarters as fractions", "year", numbers("%.2f", 1, 0.25), 40, 4},
		{"days", "date", dates(time.DateOnly, 0, 1), 40, 7},
		{"days of no year", "month,day", dates("1,2", 0, 1), 40, 7},
		{"working days", "date", func(i int) string { return dates(time.DateOnly, 0, 1)(i + i/5*2) }, 40, 5},
		{"hours", "date", clock(time.Hour), 40, 24},
		{"minutes", "date", clock(time.Minute), 40, 0},
		{"weeks", "date", dates(time.DateOnly, 0, 7), 40, 0},
		{"four weeks", "date", dates(time.DateOnly, 0, 28), 40, 0},
		{"years", "date", dates(time.DateOnly, 12, 0), 40, 0},
		{"years as numbers", "year", numbers("%.0f", 1900, 1), 40, 0},
		{"quarters of a second", "time", numbers("%.2f", 0, 0.25), 40, 0},
		{"a counter", "index", numbers("%.0f", 1, 1), 40, 0},
		{"days or months", "date", dates("02/01/2006", 1, 0), 12, 0},
		{"one day", "date", dates(time.DateOnly, 0, 1), 1, 0},
	} {
		text := c.header + ",x\n"
		for i, x := range testkit.Normal(c.n, 1) {
			text += fmt.Sprintf("%s,%.4f\n", c.time(i), x)
		}
		s, err := table.Read(strings.NewReader(text), nil)
		if err != nil || s.Period != c.want {
			t.Errorf("%s: got the period %d and %v, want %d", c.what, s.Period, err, c.want)
		}
	}
}

func TestEachValueKeepsItsLine(t *testing.T) {
	for text, want := range map[string][]int{
		"# a note\nx\n5\n3\n8\n":                              {3, 4, 5},
		"year,x\n2004,NA\n2003,8\n\n2002,3\n2001,5\n2000,\n":  {6, 5, 3},
		"[\nnull,\n5,\n3, 8\n]":                               {3, 4, 4},
		"{\"year\": [2003, 2002, 2001],\n\"x\": [8,\n3,\n5]}": {4, 3, 2},
		"[5, 3, 8]": nil,
	} {
		s, err := table.Read(strings.NewReader(text), nil)
		if err != nil || !slices.Equal(s.Values, []float64{5, 3, 8}) || !slices.Equal(s.Lines, want) {
			t.Errorf("%q: got %v on the lines %v and %v, want the lines %v", text, s.Values, s.Lines, err, want)
		}
	}
}
