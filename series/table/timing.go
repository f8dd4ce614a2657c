package table

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/series"
)

// timing is what the time columns say of the rows of a series.
type timing struct {
	spacing
	calendar bool
	period   int
	seasons  []string
	timeline series.Timeline
	warnings []warning.Warning
}

// timing checks that some rows are in order and a whole number of steps apart. Rows with no
// times are one step apart.
func (l *loader) timing(rows []int) (timing, error) {
	chosen := timing{spacing: spacing{good: len(rows)}}
	var warnings []warning.Warning
	// The dates come after any counters, and overrule them.
	for _, a := range slices.Backward(l.axes) {
		readings := l.readings(a, rows)
		if len(readings) == 0 {
			warnings = slices.Insert(warnings, 0, warning.UnknownTimes(l.list(a)))
			continue
		}
		t := bestTiming(readings, l.units[a[len(a)-1]])
		switch {
		case t.fault != "":
			return t, l.timeError(a, rows, t.spacing)
		case t.holes > chosen.holes || t.holes == chosen.holes && chosen.timeline == nil && chosen.period == 0:
			t.backwards = t.backwards || chosen.backwards
			chosen = t
		case t.backwards && !chosen.backwards:
			chosen = t
		}
		if chosen.calendar {
			break
		}
	}
	if chosen.backwards {
		warnings = append(warnings, warning.Reversed())
	}
	if chosen.weekdays {
		warnings = append(warnings, warning.WorkingDays())
	}
	chosen.warnings = warnings
	return chosen, nil
}

// bestTiming returns that of the regular reading with the fewest holes, or else of the one that
// stays regular longest. What equally good readings disagree on, as 01/02/2024 can make them,
// is left out.
func bestTiming(readings []reading, u unit) timing {
	var best timing
	for i, r := range readings {
		t := timing{spacing: r.spacing(), calendar: r.calendar}
		order := cmp.Or(cmp.Compare(t.rank(), best.rank()), cmp.Compare(t.good, best.good))
		if t.fault == "" && best.fault == "" {
			order = cmp.Compare(best.holes, t.holes)
		}
		if i > 0 && order < 0 {
			continue
		}
		if t.fault == "" {
			t.period = r.period(t.spacing, u)
			t.seasons = r.seasons(t.spacing, u, t.period)
			t.timeline = r.timeline(t.spacing, u, t.period)
		}
		if i == 0 || order > 0 {
			best = t
			continue
		}
		if t.period != best.period {
			best.period = 0
		}
		if best.period == 0 || !slices.Equal(t.seasons, best.seasons) {
			best.seasons = nil
		}
		if t.timeline != best.timeline {
			best.timeline = nil
		}
	}
	return best
}

// rank is greater for a spacing without a fault.
func (s spacing) rank() int {
	if s.fault == "" {
		return 1
	}
	return 0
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
	line := l.line(rows[i], a[0])
	what := "the time column " + l.list(a) + " " + string(s.fault) + ", from " + at(max(0, i-1)) + " to " + at(i)
	const closeUp = "give --time none to take them as equally spaced"
	switch s.fault {
	case isMostlyHoles:
		return fault.Errorf(errors.Join(ErrData, series.ErrGaps), "line %d: %s, so that %.9g times have no row and "+
			"only %d have one: mend a mistyped time, use a stretch with fewer gaps, or give --time none to take the "+
			"rows as equally spaced", line, what, s.holes, len(rows))
	case skipsDaily, skipsWeekly, skipsInCycles:
		return errorAt(line, "%s: if the values at those times are missing, add rows with empty cells; "+
			"if the rows are all that there is, %s", what, closeUp)
	default:
	}
	advice := ""
	if l.By == "" && len(l.where(func(c int) bool { return l.kinds[c] == label })) > 0 {
		advice = ", or --by if the table holds several series"
	}
	return errorAt(line, "%s: mend the rows, or %s%s", what, closeUp, advice)
}
