package table

import (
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

// isCounter reports whether cells step evenly, but for a few or for holes.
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
	if 10*even >= 8*(len(values)-1) {
		return true
	}
	// A few rising numbers could lie on a grid by chance.
	const leastWithHoles = 12
	s := reading{times: values}.spacing()
	return len(values) >= leastWithHoles && s.fault == "" && s.holes > 0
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
// and step evenly through the given rows.
func (t *table) timeColumns(rows []int, by, chosen int, regressors []int) []int {
	counts := func(c int) bool {
		cells := make([]string, min(len(rows), sampleSize))
		for i := range cells {
			cells[i] = t.cell(rows[i], c)
		}
		return isCounter(cells)
	}
	leading := true
	columns := t.where(func(c int) bool {
		switch {
		case c == by || c == chosen || t.kinds[c] == absent:
			return false
		case slices.Contains(regressors, c) && t.unit(c) == anyTime:
			return counts(c) // A regressor may well be called "index" or "NO".
		case t.kinds[c] == date || t.unit(c) != notTime:
			return true
		case leading && t.kinds[c] == number:
			leading = counts(c)
			return leading
		}
		return false
	})
	numeric := t.where(func(c int) bool { return t.kinds[c] == number && c != by && !slices.Contains(regressors, c) })
	if chosen >= 0 || len(numeric) == 0 || slices.ContainsFunc(numeric, func(c int) bool { return !slices.Contains(columns, c) }) {
		return columns
	}
	// Every numeric column looks like time. The last is the series if only its name
	// says so, as for a response time, or only its steps, as for a trend.
	last := numeric[len(numeric)-1]
	named, unread := t.unit(last) != notTime, t.where(func(c int) bool { return c > last && c != by && t.kinds[c] == label })
	if named && !counts(last) || !named && len(unread) == 0 {
		return slices.DeleteFunc(columns, func(c int) bool { return c == last })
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
