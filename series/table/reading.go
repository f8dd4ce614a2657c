package table

import (
	"math"
	"slices"
	"strings"
	"time"
)

// readings returns the ways in which an axis can be read in some rows.
func (l *loader) readings(a axis, rows []int) []reading {
	readings := l.readColumn(a[0], rows)
	if len(a) == 1 || len(readings) == 0 {
		return readings
	}
	parts := make([][]float64, len(a))
	for i, c := range a[1:] {
		if parts[i+1] = l.readPart(c, rows); parts[i+1] == nil {
			return nil
		}
	}
	if readings[0].calendar {
		for _, r := range readings {
			for i, c := range a[1:] {
				for row, v := range parts[i+1] {
					r.times[row] += v * l.secondsIn(c)
				}
			}
		}
		return readings
	}
	parts[0] = readings[0].times
	return []reading{l.combine(a, parts)}
}

// secondsIn returns the length of the unit of a column that holds a time of day.
func (l *loader) secondsIn(column int) float64 {
	if l.kinds[column] == date {
		return 1
	}
	return math.Pow(60, float64(seconds-l.unit(column)))
}

// readPart returns the numbers of a lesser part of a date, or nil if it has none.
func (l *loader) readPart(column int, rows []int) []float64 {
	values := make([]float64, len(rows))
	for i, row := range rows {
		cell := l.cell(row, column)
		if x, ok := parseNumber(strings.TrimLeft(cell, "QqMmWw"), DecimalPoint); ok {
			values[i] = x
			continue
		}
		layouts := layoutsOf(cell)
		if len(layouts) == 0 {
			return nil
		}
		t, _ := time.Parse(layouts[0], tidy(cell))
		if values[i] = float64(t.Month()); strings.Contains(cell, ":") {
			values[i] = float64(3600*t.Hour() + 60*t.Minute() + t.Second())
		}
	}
	return values
}

// combine joins numeric parts of a date. Without a calendar for them, as for weeks,
// it checks only their order.
func (l *loader) combine(a axis, parts [][]float64) reading {
	has := func(u unit) bool { return slices.ContainsFunc(a, func(c int) bool { return l.unit(c) == u }) }
	r := reading{times: make([]float64, len(parts[0])), calendar: has(years) && !has(weeks)}
	r.orderOnly = !r.calendar
	for row := range r.times {
		fields := [anyTime]float64{quarters: 1, months: 1, days: 1}
		for i, c := range a {
			fields[l.unit(c)], r.times[row] = parts[i][row], 1000*r.times[row]+parts[i][row]
		}
		if !has(months) {
			fields[months] = 3*fields[quarters] - 2
		}
		if r.calendar && !math.IsNaN(r.times[row]) {
			start := time.Date(int(fields[years]), time.Month(fields[months]), int(fields[days]), 0, 0, 0, 0, time.UTC)
			r.times[row] = float64(start.Unix()) + 3600*fields[hours] + 60*fields[minutes] + fields[seconds]
		}
	}
	return r
}

// readColumn returns the ways in which one column can be read.
func (l *loader) readColumn(column int, rows []int) (readings []reading) {
	read := func(cycle float64, parse func(cell string) (float64, bool)) []float64 {
		times := make([]float64, len(rows))
		for i, row := range rows {
			x, ok := parse(l.cell(row, column))
			if !ok || math.IsInf(x, 0) {
				x = math.NaN()
			}
			if cycle > 0 && i > 0 {
				x += cycle * math.Round((times[i-1]-x)/cycle)
			}
			times[i] = x
		}
		return times
	}
	first := l.cell(rows[0], column)
	if isMissing(first) {
		first = l.firstValue(column)
	}
	layouts := layoutsOf(first)
	if l.kinds[column] == number {
		for _, mark := range []Decimal{DecimalPoint, DecimalComma} {
			r := reading{times: read(0, func(cell string) (float64, bool) { return parseNumber(cell, mark) })}
			if readings = append(readings, r); r.spacing().good == len(rows) {
				return readings[len(readings)-1:]
			}
		}
		if cycle := [anyTime + 1]float64{quarters: 4, months: 12, hours: 24}[l.unit(column)]; cycle > 0 {
			readings = append(readings, reading{times: read(cycle, func(cell string) (float64, bool) { return parseNumber(cell, DecimalPoint) })})
		}
		// 202401 and 20240131 are dates, and so perhaps is 2024.01.
		layouts = append(layouts, map[int][]string{6: {"200601"}, 8: {"20060102"}}[len(first)]...)
	}
	for _, layout := range layouts {
		readings = append(readings, reading{calendar: true, times: read(cycleOf(layout), func(cell string) (float64, bool) { return parseDate(layout, cell) })})
	}
	return readings
}
