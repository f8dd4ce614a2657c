package table

import (
	"cmp"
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
	axes     []axis
	units    map[int]unit // of the columns of the axes
	fileMark Decimal      // that of the table as a whole, if it shows one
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
	if rows = l.trim(&s, column, rows); len(rows) == 0 {
		return s, dataError("column %s has no values", excerpt(l.name(column)))
	} else if len(rows) > MaxLen {
		return s, dataError("the series has %d values, past the limit of %d: split or thin it", len(rows), MaxLen)
	}
	mark, err := l.mark(column, rows)
	if err != nil {
		return s, err
	}
	s.Values = make([]float64, len(rows))
	for i, row := range rows {
		cell := l.cell(row, column)
		x, ok := parseNumber(cell, mark)
		if s.Values[i] = x; !ok || !fault.Finite(x) || len(l.Missing) > 0 && l.isMissing(cell) {
			return s, l.valueError(cell, l.line(row, column), i)
		}
	}
	s.Lines = l.linesOf(column, rows)
	l.checkCodes(&s, column, rows)
	err = l.checkTime(&s, rows)
	return s, err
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

// trim drops the missing values at either end.
func (l *loader) trim(s *series.Series, column int, rows []int) []int {
	first, end := 0, len(rows)
	for first < end && l.isMissing(l.cell(rows[first], column)) {
		first++
	}
	for end > first && l.isMissing(l.cell(rows[end-1], column)) {
		end--
	}
	if first > 0 && first < end {
		warn(s, warning.TrimmedStart(first, l.line(rows[first], column)))
	}
	if end < len(rows) {
		warn(s, warning.TrimmedEnd(len(rows)-end, l.line(rows[end], column)))
	}
	return rows[first:end]
}

func (l *loader) valueError(cell string, line, i int) error {
	x, _ := parseNumber(cell, DecimalPoint)
	switch {
	case cell == "" && l.width == 1 && !l.typed:
		return errorAt(line, "value %d is missing inside the series, whose steps must be equal: fill it in, or give --ignore-blank-lines if the line means nothing", i+1)
	case l.isMissing(cell):
		return errorAt(line, "value %d is missing (%s) inside the series, whose steps must be equal: fill it in, or use the part before or after it", i+1, excerpt(cell))
	case isInfinity(cell) || !fault.Finite(x):
		return errorAt(line, "value %d, %s, is not finite: replace it", i+1, excerpt(cell))
	case isNumber(cell):
		return errorAt(line, "%s does not have the decimal mark of the other values: mend it, or give --decimal", excerpt(cell))
	}
	return errorAt(line, "%s is not a number: mend it, or give the lines above the table to --skip", excerpt(cell))
}

func (l *loader) checkCodes(s *series.Series, column int, rows []int) {
	for _, code := range record.LikelyCodes(s.Values) {
		row := rows[slices.Index(s.Values, code)]
		warn(s, warning.MissingCodeOnLine(l.line(row, column), code))
	}
}

func warn(s *series.Series, warnings ...warning.Warning) {
	warning.Add(&s.Warnings, &s.WarningCodes, warnings...)
}
