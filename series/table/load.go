package table

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/record"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/series"
)

// loader reads series from a table. It is read-only.
type loader struct {
	*table
	Options
	axes       []axis
	regressors []int
	units      map[int]unit // of the columns of the axes
	fileMark   Decimal      // that of the table as a whole, if it shows one
}

func (l *loader) setFileMark() {
	if l.typed {
		l.fileMark = DecimalPoint
		return
	}
	rows, columns := spread(len(l.lines)), l.where(func(c int) bool { return l.kinds[c] == number })
	l.fileMark = weigh(len(rows)*len(columns), func(i int) string { return l.cell(rows[i/len(columns)], columns[i%len(columns)]) }).mark
}

// mark returns the decimal mark of some cells of a column.
func (l *loader) mark(column int, rows []int) (Decimal, error) {
	if l.Decimal != 0 {
		return l.Decimal, nil
	}
	e := weigh(len(rows), func(i int) string { return l.cell(rows[i], column) })
	if mark := cmp.Or(e.mark, l.fileMark); mark != 0 || e.doubtful == 0 {
		return cmp.Or(mark, DecimalPoint), nil
	}
	// Every mark is followed by three digits. Beside whole numbers such as 963 it
	// probably separates thousands. The doubt is small only where that reading, or
	// the other, is the usual one for the delimiter.
	row := rows[e.doubtful-1]
	cell := l.cell(row, column)
	if point := strings.Contains(cell, "."); point && !e.hundreds && l.delimiter != Semicolon || !point && e.hundreds && l.delimiter == Comma {
		return DecimalPoint, nil
	}
	return 0, errorAt(l.line(row, column), "%s may have decimals or thousands: say which mark is the decimal one, with --decimal point or --decimal comma", excerpt(cell))
}

func (l *loader) isMissing(cell string) bool {
	return isMissing(cell) || slices.ContainsFunc(l.Missing, func(code string) bool {
		x, isNumber := parseNumber(code, DecimalPoint)
		y, both := parseNumber(strings.Replace(cell, ",", ".", 1), DecimalPoint)
		return strings.EqualFold(code, cell) || isNumber && both && x == y
	})
}

// load reads the series in some rows of a column.
func (l *loader) load(name string, column int, rows []int) (series.Series, error) {
	s := series.Series{Name: name}
	warn(&s, l.warnings...)
	if len(l.axes) > 0 {
		// The time column shows whether a blank line stands for a row.
		blank := func(row int) bool { return isBlank(l.cells[row*l.width:][:l.width]) }
		if slices.ContainsFunc(rows, blank) {
			rows = slices.DeleteFunc(slices.Clone(rows), blank)
		}
	}
	kept := l.trim(column, rows)
	if kept.first == kept.end {
		return s, dataError("column %s has no values", excerpt(l.name(column)))
	}
	own := rows[kept.first:kept.end]
	if err := checkLength(len(own)); err != nil {
		return s, err
	}
	values, err := l.numbers(column, own)
	if err != nil {
		return s, err
	}
	times, err := l.timing(own)
	if err != nil {
		return s, err
	}
	if err := checkLength(times.span() + 1); err != nil {
		return s, err
	}
	gaps, err := l.checkGaps(column, own, values, times.spacing)
	if err != nil {
		return s, err
	}
	used := l.withFuture(rows, kept, times.backwards)
	warn(&s, l.trimmed(column, rows, used)...)
	warn(&s, l.likelyCodes(column, own, values)...)
	warn(&s, slices.Concat(times.warnings, gaps)...)
	s.Values = place(values, times.spacing, math.NaN())
	s.Trimmed = kept.first
	s.Lines = place(l.linesOf(column, own), times.spacing, 0)

	if used != kept {
		// The times of the future rows must go on from those of the series.
		past := times
		if times, err = l.timing(rows[used.first:used.end]); err != nil {
			return s, err
		}
		if !times.extends(past.spacing) {
			return s, errorAt(l.line(own[len(own)-1], column), "the rows that give the future of the regressors "+
				"do not keep the step of the series: mend their times, or give --time none")
		}
	}
	s.Period, s.Seasons, s.Timeline = times.period, times.seasons, times.timeline
	s.Regressors, err = l.readRegressors(&s, rows[used.first:used.end], times.spacing)
	return s, err
}

func checkLength(n int) error {
	if n > MaxLen {
		return dataError("the series has %d values, past the limit of %d: split or thin it", n, MaxLen)
	}
	return nil
}

// numbers reads some cells of a column, with NaN for those that are missing.
func (l *loader) numbers(column int, rows []int) ([]float64, error) {
	mark, err := l.mark(column, rows)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(rows))
	for i, row := range rows {
		cell := l.cell(row, column)
		x, ok := parseNumber(cell, mark)
		ok = ok && fault.Finite(x)
		switch {
		case (!ok || len(l.Missing) > 0) && l.isMissing(cell):
			x = math.NaN()
		case !ok:
			return nil, valueError(cell, l.line(row, column), i)
		}
		values[i] = x
	}
	return values, nil
}

// linesOf returns the line of each value, or nil if they all share one, which then tells nothing.
func (l *loader) linesOf(column int, rows []int) []int {
	if len(rows) > 1 && l.line(rows[0], column) == l.line(rows[len(rows)-1], column) {
		return nil
	}
	lines := make([]int, len(rows))
	for i, row := range rows {
		lines[i] = l.line(row, column)
	}
	return lines
}

// stretch is the rows from first up to end, which is left out.
type stretch struct{ first, end int }

// trim returns the stretch that is left without the missing values at either end.
func (l *loader) trim(column int, rows []int) stretch {
	first, end := 0, len(rows)
	for first < end && l.isMissing(l.cell(rows[first], column)) {
		first++
	}
	for end > first && l.isMissing(l.cell(rows[end-1], column)) {
		end--
	}
	return stretch{first, end}
}

// trimmed returns the warnings about the rows that are not used.
func (l *loader) trimmed(column int, rows []int, used stretch) (warnings []warning.Warning) {
	if used.first > 0 {
		warnings = append(warnings, warning.TrimmedStart(used.first, l.line(rows[used.first], column)))
	}
	if used.end < len(rows) {
		warnings = append(warnings, warning.TrimmedEnd(len(rows)-used.end, l.line(rows[used.end], column)))
	}
	return warnings
}

func valueError(cell string, line, i int) error {
	x, _ := parseNumber(cell, DecimalPoint)
	switch {
	case isInfinity(cell) || !fault.Finite(x):
		return errorAt(line, "value %d, %s, is not finite: replace it", i+1, excerpt(cell))
	case isNumber(cell):
		return errorAt(line, "%s does not have the decimal mark of the other values: mend it, or give --decimal", excerpt(cell))
	}
	return errorAt(line, "%s is not a number: mend it, give it to --missing if it stands for no value, or give the lines above the table to --skip", excerpt(cell))
}

// likelyCodes returns the warnings about those values of some rows that may stand for missing ones.
func (l *loader) likelyCodes(column int, rows []int, values []float64) (warnings []warning.Warning) {
	for _, code := range record.LikelyCodes(values) {
		row := rows[slices.Index(values, code)]
		warnings = append(warnings, warning.MissingCodeOnLine(l.line(row, column), code))
	}
	return warnings
}

func warn(s *series.Series, warnings ...warning.Warning) {
	warning.Add(&s.Warnings, &s.WarningCodes, warnings...)
}
