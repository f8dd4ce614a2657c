package table

import (
	"math"
	"slices"
	"strings"
)

// seasons lists the steps of time that have a season, and the number of steps in it. A week
// has none, since a year is no whole number of weeks.
var seasons = []struct {
	unit    unit
	seconds float64
	period  int
}{
	{hours, hour, 24},
	{days, day, 7},
	{months, year / 12, 12},
	{quarters, year / 4, 4},
}

const (
	year = 365.25 * day

	// workingWeek is the period of days that skip the weekends.
	workingWeek = 5

	// stepSlack is the share by which a mean step may miss its unit. It allows for unequal
	// months and rounded years, and tells a month from four weeks.
	stepSlack = 0.04

	// Numbers in this range are taken for years, whatever their column is called.
	firstYear, lastYear = 1500, 2200

	// Numbers in this range are taken for a spreadsheet's days from 1900, if their column is called a date.
	firstSerial, lastSerial = 10_000, 100_000
)

// anyDate is the unit of a column that is called a date.
const anyDate = anyTime + 1

// stepUnit returns the unit by which the period of a column is judged.
func (t *table) stepUnit(column int) unit {
	u := t.unit(column)
	if u == anyTime && slices.Contains(strings.Fields(dateNames), fold(t.names[column])) {
		return anyDate
	}
	return u
}

const dateNames = "date dates datetime datum fecha дата 日付 日期"

// inYears reports whether numeric times count years.
func (r reading) inYears(u unit) bool {
	first, last := r.times[0], r.times[len(r.times)-1]
	return u == years || (u == notTime || u >= anyTime) && firstYear <= min(first, last) && max(first, last) <= lastYear
}

// period returns the number of values in a season, or 0 if there is none. The reading is
// regular, and u is the smallest unit that the names of its columns give.
func (r reading) period(s spacing, u unit) int {
	last := len(r.times) - 1
	if last < 1 {
		return 0
	}
	if s.weekdays {
		return workingWeek
	}
	step := r.meanStep(s)
	if r.orderOnly {
		step = math.Abs(usualStep(r.times))
	}
	least, most := min(r.times[0], r.times[last]), max(r.times[0], r.times[last])
	inDays := u == anyDate && firstSerial <= least && most <= lastSerial
	for _, season := range seasons {
		var unitStep float64
		switch {
		case r.calendar:
			unitStep = season.seconds
		case r.inYears(u):
			unitStep = season.seconds / year
		case inDays:
			unitStep = season.seconds / day
		case u == season.unit:
			unitStep = 1
		}
		if math.Abs(step-unitStep) < stepSlack*unitStep {
			return season.period
		}
	}
	return 0
}
