package table

import (
	"math"
	"slices"
	"time"

	"github.com/fdinfer/fdinfer/series"
)

// combine joins numeric parts of a date. Where it cannot count the steps between them,
// it checks only their order.
func (l *loader) combine(a axis, parts [][]float64) reading {
	units := make([]unit, len(a))
	for i, c := range a {
		units[i] = l.unit(c)
	}
	var counted reading
	switch {
	case units[0] == years && !slices.Contains(units, weeks):
		return datesOfParts(units, parts)
	case slices.Equal(units, []unit{years, weeks}):
		counted = countWeeks(parts[0], parts[1])
	case slices.Equal(units, []unit{months, days}):
		counted = countDays(parts[0], parts[1])
	}
	if counted.times != nil {
		// Half months and working days are in order, though their steps are no fixed number of days.
		if fault := counted.spacing().fault; fault != isUneven && fault != skipsInCycles {
			return counted
		}
	}
	r := reading{times: make([]float64, len(parts[0])), orderOnly: true}
	for row := range r.times {
		for _, part := range parts {
			r.times[row] = 1000*r.times[row] + part[row]
		}
	}
	return r
}

// datesOfParts reads years with any of their lesser parts but weeks.
func datesOfParts(units []unit, parts [][]float64) reading {
	r := reading{times: make([]float64, len(parts[0])), calendar: true}
	r.layout = [anyTime]string{
		years: "2006", quarters: series.QuarterLayout, months: monthLayout, days: time.DateOnly,
		hours: localLayout, minutes: localLayout, seconds: localLayout,
	}[units[len(units)-1]]
	hasMonths := slices.Contains(units, months)
	for row := range r.times {
		fields, sum := [anyTime]float64{quarters: 1, months: 1, days: 1}, 0.0
		for i, u := range units {
			fields[u] = parts[i][row]
			sum += parts[i][row]
		}
		if !hasMonths {
			fields[months] = 3*fields[quarters] - 2
		}
		r.times[row] = math.NaN()
		if !math.IsNaN(sum) {
			start := time.Date(int(fields[years]), time.Month(fields[months]), int(fields[days]), 0, 0, 0, 0, time.UTC)
			r.times[row] = float64(start.Unix()) + hour*fields[hours] + 60*fields[minutes] + fields[seconds]
		}
	}
	return r
}

// countWeeks counts the weeks from the first row. Calendars disagree on which years have
// a week 53 or a week 0, so a year has those only if a row does.
func countWeeks(years, weeks []float64) reading {
	r := reading{times: make([]float64, len(years)), relative: true, weeks: [][]float64{years, weeks}}
	between := func(early, late int) float64 {
		if years[early] == years[late] {
			return weeks[late] - weeks[early]
		}
		return max(0, 52-weeks[early]) + 52*(years[late]-years[early]-1) + max(1, weeks[late])
	}
	for row := 1; row < len(years); row++ {
		if years[row] < years[row-1] {
			r.times[row] = r.times[row-1] - between(row, row-1)
		} else {
			r.times[row] = r.times[row-1] + between(row-1, row)
		}
	}
	return r
}

// countDays counts the days of a year that is not named. It is a leap year if a row is on 29 February.
func countDays(months, days []float64) reading {
	year := 2001
	for row := range months {
		if months[row] == 2 && days[row] == 29 {
			year = 2000
		}
	}
	r := reading{times: make([]float64, len(months)), relative: true}
	for row, month := range months {
		r.times[row] = math.NaN()
		if !math.IsNaN(month) {
			r.times[row] = float64(time.Date(year, time.Month(month), 1, 0, 0, 0, 0, time.UTC).Unix())/day + days[row]
		}
	}
	return r
}
