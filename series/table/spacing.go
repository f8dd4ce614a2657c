package table

import (
	"math"
	"slices"
	"time"
)

// irregularity says how a time column goes wrong.
type irregularity string

const (
	unreadable    irregularity = "cannot be read"
	repeats       irregularity = "repeats"
	runsBackwards irregularity = "runs backwards"
	isUneven      irregularity = "is unevenly spaced"
	skipsDaily    irregularity = "skips the same times every day"
	skipsWeekly   irregularity = "skips the same times every week"
	skipsInCycles irregularity = "skips the same places in every cycle"
	isPacked      irregularity = "jumps as a date or a clock does, in a form that is not known"
	isMostlyHoles irregularity = "has a gap"
)

// A step counts as one from shortestStep to longestStep times the median, since months, and
// rounded fractions of a year, are not quite equal. A longer step is a hole. Once there are holes
// the steps must be counted, so each may miss a whole number of mean steps by only gridSlack.
const (
	shortestStep, longestStep = 0.6, 1.55
	gridSlack                 = 0.25
)

// reading holds the time of each row under one interpretation, NaN where it fails.
type reading struct {
	times     []float64
	calendar  bool // the unit is the second, from 1970
	orderOnly bool // the steps have no meaning
	relative  bool // the origin has no meaning, as for months of no year

	layout string         // in which to write a date
	zone   *time.Location // that of the dates, or nil if they give none
	weeks  [][]float64    // the years and their weeks, if the times count those
}

// date returns the time of a row of a calendar.
func (r reading) date(row int) time.Time {
	seconds, fraction := math.Modf(r.times[row])
	date := time.Unix(int64(seconds), int64(1e9*fraction)).Round(time.Microsecond)
	if r.zone == nil {
		return date.UTC()
	}
	return date.In(r.zone)
}

// spacing is the verdict on a reading.
type spacing struct {
	good                int // the rows before the first fault
	fault               irregularity
	backwards, weekdays bool

	// steps holds the number of steps from the first row to each. It is nil if there are no holes.
	steps []int
	// holes is the number of times that have no row.
	holes float64
}

// step returns the number of steps from the first row to the given one.
func (s spacing) step(row int) int {
	if s.steps == nil {
		return row
	}
	return s.steps[row]
}

// span returns the number of steps from the first row to the last, if there is no fault.
func (s spacing) span() int { return s.step(s.good - 1) }

// position returns that of a row in the series, which runs forwards.
func (s spacing) position(row int) int {
	if s.backwards {
		return s.span() - s.step(row)
	}
	return s.step(row)
}

func (r reading) spacing() spacing {
	if i := slices.IndexFunc(r.times, math.IsNaN); i >= 0 {
		return spacing{good: max(i, min(1, len(r.times)-1)), fault: unreadable}
	}
	times, step := r.times, usualStep(r.times)
	s := spacing{backwards: step < 0}
	if r.calendar && math.Abs(step) == day {
		times, s.weekdays = r.withoutWeekends()
	}
	var singles, length float64 // the number of steps that are no holes, and their sum
	for s.good = 1; s.good < len(times); s.good++ {
		change := times[s.good] - times[s.good-1]
		switch ratio := change / step; {
		case change == 0:
			s.fault = repeats
		case ratio < 0:
			s.fault = runsBackwards
		case !r.orderOnly && ratio < shortestStep:
			s.fault = isUneven
		case r.orderOnly || ratio <= longestStep:
			singles++
			length += change
		}
		if s.fault != "" {
			return s
		}
	}
	if int(singles) < len(times)-1 {
		s.countSteps(times, length/singles)
		r.doubtHoles(&s, step)
	}
	return s
}

// withoutWeekends returns the times on a clock that stops at weekends, if the rows span
// a weekend and none falls on one. Otherwise it returns them as they are.
func (r reading) withoutWeekends() (times []float64, skipped bool) {
	const firstMonday = 4 * day // after the start of 1970
	_, offset := r.date(0).Zone()
	weekOf := func(t float64) (number, rest float64) {
		t += float64(offset) - firstMonday
		number = math.Floor(t / week)
		return number, t - number*week
	}
	onWeekend := func(t float64) bool {
		_, rest := weekOf(t)
		return rest >= workingWeek*day
	}
	if slices.ContainsFunc(r.times, onWeekend) {
		return r.times, false
	}
	first, _ := weekOf(r.times[0])
	times = make([]float64, len(r.times))
	for i, t := range r.times {
		number, _ := weekOf(t)
		times[i] = t - 2*day*(number-first)
		skipped = skipped || number != first
	}
	return times, skipped
}
