package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/fdinfer/fdinfer/internal/warning"
)

// table holds the cells of a file, row by row.
type table struct {
	width int
	cells []string
	lines []int // of each row

	// columnLines, if the file is laid out by columns, holds the line of each cell.
	columnLines [][]int

	names   []string   // nil without a header
	aliases [][]string // every row that might be the header
	kinds   []kind

	delimiter Delimiter
	typed     bool // the file is JSON, whose numbers have a decimal point
	warnings  []warning.Warning
}

func (t *table) cell(row, column int) string { return t.cells[row*t.width+column] }

func (t *table) line(row, column int) int {
	if t.columnLines != nil {
		return t.columnLines[column][row]
	}
	return t.lines[row]
}

// kind is what a cell holds, or most cells of a column.
type kind int

const (
	absent kind = iota
	number
	date
	label
)

func kindOf(cell string) kind {
	switch {
	case isMissing(cell):
		return absent
	case len(cell) > 1000: // such as a wide row that was split at the wrong delimiter
		return label
	case isNumber(cell) || isInfinity(cell) || isSheetError(cell):
		return number
	case isDate(cell):
		return date
	}
	return label
}

func isSheetError(cell string) bool {
	return slices.Contains([]string{"#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}, cell)
}

func isInfinity(cell string) bool {
	x, err := strconv.ParseFloat(cell, 64)
	return err == nil && math.IsInf(x, 0)
}

// classify sets the kind of each column from a sample of its cells.
func (t *table) classify() {
	t.kinds = make([]kind, t.width)
	rows := spread(len(t.lines))
	onAllCores(t.width, 256, func(start, end int) {
		for c := start; c < end; c++ {
			t.kinds[c] = t.commonestKind(c, rows)
		}
	})
}

func (t *table) commonestKind(column int, sample []int) kind {
	var counts [label + 1]int
	for _, row := range sample {
		if counts[kindOf(t.cell(row, column))]++; counts[number] > 10 && counts[date]+counts[label] == 0 && t.width > 100 {
			break
		}
	}
	for row := 0; row < len(t.lines) && counts[number]+counts[date]+counts[label] == 0; row++ {
		counts[kindOf(t.cell(row, column))]++
	}
	counts[absent] = 0
	return kind(slices.Index(counts[:], slices.Max(counts[:])))
}

// name returns that of a column, or else its number.
func (t *table) name(column int) string {
	if t.names == nil || t.names[column] == "" {
		return strconv.Itoa(column + 1)
	}
	return t.names[column]
}

// list names some columns.
func (t *table) list(columns []int) string {
	const most = 20
	var names []string
	for _, c := range columns[:min(len(columns), most)] {
		names = append(names, excerpt(t.name(c)))
	}
	if len(columns) > most {
		names = append(names, fmt.Sprintf("and %d more", len(columns)-most))
	}
	return strings.Join(names, ", ")
}

// where returns the columns that satisfy keep.
func (t *table) where(keep func(column int) bool) (columns []int) {
	for c := range t.width {
		if keep(c) {
			columns = append(columns, c)
		}
	}
	return columns
}

// fold makes names compare whatever their case, spacing and Unicode form.
func fold(name string) string {
	return strings.ToLower(strings.Join(strings.Fields(strings.ReplaceAll(norm.NFKC.String(name), "_", " ")), " "))
}

// find returns the column that a flag gives by name or by number.
func (t *table) find(flag, name string) (int, error) {
	want := fold(name)
	for _, matches := range []func(c int) bool{
		func(c int) bool { return t.names != nil && t.names[c] == name },
		func(c int) bool { return t.names != nil && fold(t.names[c]) == want },
		func(c int) bool { return strconv.Itoa(c+1) == name },
		func(c int) bool {
			return slices.ContainsFunc(t.aliases, func(names []string) bool { return fold(names[c]) == want })
		},
	} {
		switch found := t.where(matches); len(found) {
		case 0:
		case 1:
			return found[0], nil
		default:
			return 0, dataError("columns %d and %d are both called %s: give %s a number", found[0]+1, found[1]+1, excerpt(name), flag)
		}
	}
	if t.names == nil {
		return 0, dataError("there is no column %s, and no header was found: give %s a number from 1 to %d, or --header yes", excerpt(name), flag, t.width)
	}
	return 0, dataError("there is no column %s: give %s one of %s, or the file's --encoding if those look garbled", excerpt(name), flag, t.list(t.where(func(int) bool { return true })))
}
