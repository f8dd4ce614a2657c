package input

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
)

// unit is what the name of a column says that it counts.
type unit int

const (
	notTime unit = iota
	years
	quarters
	months
	weeks
	days
	hours
	minutes
	seconds
	anyTime
)

var unitNames = [...]string{
	years:    "year years yr yyyy jahr année annee año ano anno år rok год 年",
	quarters: "quarter qtr quartal trimestre",
	months:   "month mon mo monat mois mes mês mese месяц 月",
	weeks:    "week woche semaine semana",
	days:     "day doy tag jour día dia giorno день 日",
	hours:    "hour hr stunde heure",
	minutes:  "minute",
	seconds:  "second",
	anyTime:  "date dates datetime timestamp time t ds period datum zeit fecha дата 日付 日期 index idx row rownames rowid obs observation step no nr # unnamed:",
}

func (t *table) unit(column int) unit {
	if t.names == nil {
		return notTime
	}
	// "time (s)" and "row number" count; "time to failure" does not.
	name, _, _ := strings.Cut(strings.ReplaceAll(fold(t.names[column]), "[", "("), "(")
	words := strings.Fields(strings.TrimSuffix(name, "."))
	if len(words) == 0 || len(words) > 2 || len(words) == 2 && !slices.Contains([]string{"number", "no", "index", "stamp", "step", "0"}, words[1]) {
		return notTime
	}
	return unit(max(0, slices.IndexFunc(unitNames[:], func(names string) bool { return slices.Contains(strings.Fields(names), words[0]) })))
}

// isCounter reports whether cells step evenly, but for a few.
func isCounter(cells []string) bool {
	var values []float64
	for _, cell := range cells {
		if x, ok := parseNumber(strings.Replace(cell, ",", ".", 1), DecimalPoint); ok {
			values = append(values, x)
		}
	}
	if len(values) < 3 {
		return false
	}
	step, even := usualStep(values), 0
	for i := 1; i < len(values); i++ {
		if ratio := (values[i] - values[i-1]) / step; 0.85 < ratio && ratio < 1.15 {
			even++
		}
	}
	return 10*even >= 8*(len(values)-1)
}

// usualStep returns the median of the steps that are not zero, or 0.
func usualStep(times []float64) float64 {
	var steps []float64
	for _, i := range spread(len(times) - 1) {
		if step := times[i+1] - times[i]; step != 0 {
			steps = append(steps, step)
		}
	}
	if slices.Sort(steps); len(steps) == 0 {
		return 0
	}
	return steps[(len(steps)-1)/2]
}

// timeColumns returns those that hold dates, have the name of a time, or stand first
// and step evenly through the given rows. The last numeric column is not among them.
func (t *table) timeColumns(rows []int, by, chosen int) []int {
	leading := true
	columns := t.where(func(c int) bool {
		if c == by || c == chosen || t.kinds[c] == absent {
			return false
		}
		if t.kinds[c] == date || t.unit(c) != notTime {
			return true
		}
		if leading && t.kinds[c] == number {
			cells := make([]string, min(len(rows), sampleSize))
			for i := range cells {
				cells[i] = t.cell(rows[i], c)
			}
			leading = isCounter(cells)
			return leading
		}
		return false
	})
	isValue := func(c int) bool { return t.kinds[c] == number && c != by && !slices.Contains(columns, c) }
	if chosen < 0 && len(t.where(isValue)) == 0 {
		for i, c := range slices.Backward(columns) {
			// Beside a column that is not read as numbers, a year is no series.
			if t.kinds[c] == number && len(t.where(func(o int) bool {
				return o > c && t.kinds[o] != date && o != by && t.name(o) != fmt.Sprint(o+1) || o > c && t.kinds[o] == label && o != by
			})) == 0 {
				return slices.Delete(columns, i, i+1)
			}
		}
	}
	return columns
}

// axis is one account of the time of each row: a column, or several that are parts
// of a date from the largest down.
type axis []int

// axes returns those to check, given the flag --time and the columns that look like time.
func (t *table) axes(flag string, columns []int) ([]axis, error) {
	if strings.EqualFold(flag, "none") {
		return nil, nil
	} else if flag != "" {
		c, err := t.find("--time", flag)
		return []axis{{c}}, err
	}
	var parts, dates axis
	var counters []axis
	for _, c := range columns {
		switch u := t.unit(c); {
		case notTime < u && u < anyTime && (t.kinds[c] != date || !strings.ContainsFunc(t.firstValue(c), unicode.IsDigit)):
			parts = append(parts, c)
		case t.kinds[c] == number:
			counters = append(counters, axis{c})
		default:
			dates = append(dates, c)
		}
	}
	slices.SortStableFunc(parts, func(a, b int) int { return int(t.unit(a) - t.unit(b)) })
	switch {
	case len(dates) > 0:
		// A date needs only the parts that are shorter than a day.
		parts = slices.DeleteFunc(parts, func(c int) bool { return t.unit(c) < hours })
		clock := slices.IndexFunc(dates[1:], func(c int) bool { return strings.IndexByte(t.firstValue(c), ':') > 0 && len(t.firstValue(c)) <= 8 })
		if clock >= 0 {
			parts = axis{dates[1+clock]}
		}
		return append(counters, append(dates[:1:1], parts...)), nil
	case len(parts) > 0 && (len(counters) == 0 || t.unit(parts[0]) == years && len(parts) > 1):
		return append(counters, parts), nil
	case len(parts) == 1 && t.unit(parts[0]) == years && t.firstValue(parts[0]) != t.cell(min(1, len(t.lines)-1), parts[0]):
		return append(counters, parts), nil
	}
	return counters, nil
}

func (t *table) firstValue(column int) string {
	for row := range t.lines {
		if cell := t.cell(row, column); !isMissing(cell) {
			return cell
		}
	}
	return ""
}

// checkTime checks that the rows of a series are in order and evenly spaced. It
// turns round a series that is in reverse order throughout.
func (l *loader) checkTime(s *Series, rows []int) error {
	var backwards, weekdays bool
	for _, a := range l.axes {
		readings := l.readings(a, rows)
		if len(readings) == 0 {
			s.Warnings = append(s.Warnings, fmt.Sprintf("the times in column %s are of an unknown form, so their order and spacing are not checked", l.list(a)))
			continue
		}
		var best spacing
		for _, r := range readings {
			if sp := r.spacing(); sp.good > best.good {
				best = sp
			}
		}
		if best.good < len(rows) {
			return l.timeError(a, rows, best)
		}
		backwards, weekdays = backwards || best.backwards, weekdays || best.weekdays
	}
	if backwards {
		slices.Reverse(s.Values)
		s.Warnings = append(s.Warnings, "the time column runs backwards, so the series is reversed: give --time none to take the rows as they stand")
	}
	if weekdays {
		s.Warnings = append(s.Warnings, "the time column has gaps at weekends, so the steps are working days")
	}
	return nil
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
