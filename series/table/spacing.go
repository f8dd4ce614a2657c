package table

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/series"
)

// checkTime checks that the rows of a series are in order and evenly spaced, and sets its
// period. It turns round a series that is in reverse order throughout.
func (l *loader) checkTime(s *series.Series, rows []int) error {
	var backwards, weekdays bool
	for _, a := range l.axes {
		readings := l.readings(a, rows)
		if len(readings) == 0 {
			warn(s, warning.UnknownTimes(l.list(a)))
			continue
		}
		best, period := bestSpacing(readings, l.units[a[len(a)-1]])
		if best.good < len(rows) {
			return l.timeError(a, rows, best)
		}
		backwards, weekdays = backwards || best.backwards, weekdays || best.weekdays
		s.Period = cmp.Or(period, s.Period) // the dates come after any counters, and overrule them
	}
	if backwards {
		slices.Reverse(s.Values)
		slices.Reverse(s.Lines)
		warn(s, warning.Reversed())
	}
	if weekdays {
		warn(s, warning.WorkingDays())
	}
	return nil
}

// bestSpacing returns that of the reading which stays regular longest. The period is that of
// the readings which are regular throughout, or 0 if they disagree, as 01/02/2024 can make them.
func bestSpacing(readings []reading, u unit) (best spacing, period int) {
	var periods []int
	for _, r := range readings {
		s := r.spacing()
		if s.good > best.good {
			best = s
		}
		if s.good == len(r.times) {
			periods = append(periods, r.period(s, u))
		}
	}
	if periods = slices.Compact(periods); len(periods) == 1 {
		period = periods[0]
	}
	return best, period
}

func (l *loader) timeError(a axis, rows []int, s spacing) error {
	at := func(i int) string {
		var cells []string
		for _, c := range a {
			cells = append(cells, l.cell(rows[i], c))
		}
		return excerpt(strings.Join(cells, " "))
	}
	i := min(s.good, len(rows)-1)
	advice := ""
	if s.fault != hasGap && l.By == "" && len(l.where(func(c int) bool { return l.kinds[c] == label })) > 0 {
		advice = ", or --by if the table holds several series"
	}
	return errorAt(l.line(rows[i], a[0]), "the time column %s %s, from %s to %s: mend the rows, or give --time none to take them as equally spaced%s", l.list(a), s.fault, at(max(0, i-1)), at(i), advice)
}

// irregularity says how a time column goes wrong.
type irregularity string

const (
	unreadable    irregularity = "cannot be read"
	repeats       irregularity = "repeats"
	runsBackwards irregularity = "runs backwards"
	hasGap        irregularity = "has a gap"
	isUneven      irregularity = "is unevenly spaced"
)

// spacing is the verdict on a reading.
type spacing struct {
	good                int // the rows before the first fault
	fault               irregularity
	backwards, weekdays bool
}

// reading holds the time of each row under one interpretation, NaN where it fails.
type reading struct {
	times     []float64
	calendar  bool // the unit is the second, from 1970
	orderOnly bool // the steps have no meaning
}

func (r reading) spacing() spacing {
	if i := slices.IndexFunc(r.times, math.IsNaN); i >= 0 {
		return spacing{good: max(i, min(1, len(r.times)-1)), fault: unreadable}
	}
	step := usualStep(r.times)
	s := spacing{backwards: step < 0}
	for s.good = 1; s.good < len(r.times); s.good++ {
		from, to := r.times[s.good-1], r.times[s.good]
		const friday = 1 // days after 1 January 1970, modulo 7
		switch ratio := (to - from) / step; {
		case to == from:
			s.fault = repeats
		case ratio < 0:
			s.fault = runsBackwards
		case r.orderOnly:
		case r.calendar && math.Abs(step) == day && ratio == 3 && (int(min(from, to)/day)%7+7)%7 == friday:
			s.weekdays = true
		case ratio > 1.55: // months, and rounded fractions of a year, are not quite equal
			s.fault = hasGap
		case ratio < 0.6:
			s.fault = isUneven
		}
		if s.fault != "" {
			break
		}
	}
	return s
}
