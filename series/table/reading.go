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
		for j, r := range readings {
			if r.layout == time.DateOnly {
				readings[j].layout = localLayout
			} else if !strings.Contains(r.layout, ":") {
				readings[j].layout += " " + clockLayout
			}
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
	dated := func(layout string) reading {
		r := reading{calendar: true, layout: writtenLayout(layout, first), relative: layout == "Jan" || layout == "January"}
		r.times = read(cycleOf(layout), func(cell string) (float64, bool) { return parseDate(layout, cell) })
		if strings.Contains(layout, "Z07") {
			r.zone = l.latestZone(layout, column, rows)
		}
		return r
	}
	if l.kinds[column] == number {
		// 202401 and 20240131 are dates, and so perhaps is 2024.01.
		if layout := map[int]string{6: "200601", 8: "20060102"}[len(first)]; layout != "" {
			date, err := time.Parse(layout, first)
			if err == nil && firstYear <= date.Year() && date.Year() <= lastYear {
				if r := dated(layout); r.spacing().fault == "" {
					return []reading{r}
				}
			}
			layouts = append(layouts, layout)
		}
		for _, mark := range []Decimal{DecimalPoint, DecimalComma} {
			r := reading{times: read(0, func(cell string) (float64, bool) { return parseNumber(cell, mark) })}
			if s := r.spacing(); s.fault == "" && s.holes == 0 {
				return []reading{r}
			}
			readings = append(readings, r)
		}
		cycle := [anyTime + 1]float64{quarters: 4, months: 12, hours: 24}[l.unit(column)]
		if cycle > 0 && !slices.ContainsFunc(readings[0].times, func(x float64) bool { return x > cycle }) {
			readings = append(readings, reading{
				relative: true,
				times:    read(cycle, func(cell string) (float64, bool) { return parseNumber(cell, DecimalPoint) }),
			})
		}
	}
	for _, layout := range layouts {
		readings = append(readings, dated(layout))
	}
	return readings
}

// latestZone returns the offset from UTC of the latest of some dates, in which later ones are written.
func (l *loader) latestZone(layout string, column int, rows []int) *time.Location {
	// A date that cannot be read is reported with the spacing.
	latest, _ := time.Parse(layout, tidy(l.cell(rows[0], column)))
	if last, _ := time.Parse(layout, tidy(l.cell(rows[len(rows)-1], column))); last.After(latest) {
		latest = last
	}
	_, offset := latest.Zone()
	return time.FixedZone("", offset)
}
