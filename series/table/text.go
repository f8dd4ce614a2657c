package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fdinfer/fdinfer/internal/warning"
)

// reader finds the table in lines of text.
type reader struct {
	*table
	layout layout
	row    []string
}

func readText(text string, opts Options) (*table, error) {
	lines, declared, err := splitLines(text, opts.Skip)
	if err != nil {
		return nil, err
	}
	sample, heading := sampleLines(lines)
	if len(sample) == 0 {
		return nil, errNoNumbers
	}
	r := reader{table: new(table)}
	switch {
	case opts.Delimiter != 0:
		r.layout = tryLayout(sample, opts.Delimiter)
	case declared != 0:
		r.layout = tryLayout(sample, declared)
	case opts.Decimal == DecimalComma && tryLayout(sample, OneColumn).readable > 0.9:
		r.layout = tryLayout(sample, OneColumn)
	default:
		r.layout = detectLayout(sample, heading)
	}
	r.delimiter, r.width = r.layout.delimiter, max(1, r.layout.width)
	if len(lines) > MaxCells/r.width {
		return nil, dataError("the table has more than the limit of %d cells: split it", MaxCells)
	}
	r.sampleKinds(sample)
	start := r.findStart(lines, opts.Header)
	if opts.Header != WithoutHeader {
		r.setNames(lines[:start])
	}
	if err := r.readRows(r.trimFooter(lines[start:]), opts.IgnoreBlankLines); err != nil {
		return nil, err
	}
	if len(r.lines) == 1 && r.width > 2 && r.names == nil {
		// One line of values is a series.
		r.lines, r.width = slices.Repeat(r.lines, r.width), 1
	}
	return r.table, nil
}

// cellsOf returns the cells of a line, which last until the next call.
func (r *reader) cellsOf(text string) []string {
	r.row = split(r.row[:0], text, r.delimiter)
	for len(r.row) > r.width && r.row[len(r.row)-1] == "" {
		r.row = r.row[:len(r.row)-1]
	}
	return r.row
}

func (r *reader) sampleKinds(sample []string) {
	for _, text := range sample[:min(len(sample), max(10, 100_000/r.width))] {
		if cells := r.cellsOf(text); len(cells) == r.width {
			r.cells, r.lines = append(r.cells, cells...), append(r.lines, 0)
		}
	}
	r.classify()
	r.cells, r.lines = nil, nil
}

// isData reports whether cells have the kinds of their columns.
func (r *reader) isData(cells []string) bool {
	if len(cells) > r.width || len(cells) < r.width && (r.delimiter == Spaces || len(cells) == 1) {
		return len(cells) > r.width && !slices.ContainsFunc(cells, func(cell string) bool { return kindOf(cell) == label })
	}
	if k := kindOf(cells[0]); r.width > 1 && k == r.kinds[0] && (k == number || k == date) {
		return true // whatever follows, for a header does not begin with a time
	}
	values := 0
	for c, cell := range cells {
		switch k := kindOf(cell); {
		case k == absent && (cell != "" && r.width == 1):
			values++
		case k == absent || r.kinds[c] == label:
		case k == label, k == date && r.kinds[c] == number:
			return false
		default:
			values++
		}
	}
	return values > 0
}

// findStart returns the position of the first line of data.
func (r *reader) findStart(lines []line, header Header) int {
	for i, l := range lines {
		cells := r.cellsOf(l.text)
		if l.isComment() || isBlank(cells) {
			continue
		}
		switch {
		case header == WithHeader:
			return i + 1
		case header == WithoutHeader:
			return i
		case len(cells) > 1 && cells[0] == "" && cells[1] == "0" && i == 0:
			return i + 1 // pandas names its columns from 0, after an empty name for the index
		case r.isData(cells):
			return i
		}
	}
	return len(lines)
}

func isBlank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}

// setNames takes the names from the lines above the data. The nearest that has the
// table's width is the header, unless it gives units. A comment serves only if no
// other line does.
func (r *reader) setNames(above []line) {
	if n := len(above); n > 0 && !above[n-1].isComment() && mayBeMistyped(r.cellsOf(above[n-1].text), n > 1) {
		r.warnings = append(r.warnings, warning.UnreadLine(above[n-1].number, excerpt(above[n-1].text)))
	}
	for _, comments := range []bool{false, true} {
		for _, l := range slices.Backward(above) {
			if l.isComment() != comments {
				continue
			}
			if comments {
				l.text = strings.TrimLeft(l.text, "#%/ \t")
			}
			names := slices.Clone(r.cellsOf(l.text))
			if len(names) == r.width-1 && slices.Contains(r.layout.first[:min(2, len(r.layout.first))], "1") {
				names = slices.Insert(names, 0, "") // R writes no name over its row names
			}
			if len(names) == r.width-1 && r.kinds[r.width-1] == absent {
				names = append(names, "") // the rows end with a delimiter
			}
			if len(names) != r.width || isBlank(names) || comments && r.width == 1 && strings.Contains(names[0], " ") {
				continue
			}
			r.aliases = append(r.aliases, names)
			// Signs such as $ and % are units if a line above them has words.
			betters := r.names == nil || !slices.ContainsFunc(r.names, hasWord) && slices.ContainsFunc(names, hasWord)
			if betters && slices.ContainsFunc(names, isName) {
				r.names = names
			}
		}
		if r.names != nil {
			return
		}
	}
}

// isName reports whether a cell is more than a rule or a unit in brackets.
func isName(cell string) bool {
	return strings.Trim(cell, "-=:_ ") != "" && cell[0] != '(' && cell[0] != '['
}

func hasWord(cell string) bool {
	return strings.ContainsFunc(cell, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) })
}

// mayBeMistyped reports whether the last line above the data could be its first
// row: it begins as a number does, or it holds one and has a line above it too.
func mayBeMistyped(cells []string, underAnother bool) bool {
	if len(cells) == 0 || isNumber(cells[0]) {
		return false
	}
	first := strings.TrimLeft(cells[0], "+-.<>~")
	return first != "" && isDigit(first[0]) || underAnother && slices.ContainsFunc(strings.Fields(cells[0]), isNumber)
}

func startsWithLetter(cell string) bool {
	first, _ := utf8.DecodeRuneInString(cell)
	return unicode.IsLetter(first)
}

// trimFooter drops the blank lines, notes and totals under the table.
func (r *reader) trimFooter(lines []line) []line {
	var notes []warning.Warning
	for ; len(lines) > 0; lines = lines[:len(lines)-1] {
		l := lines[len(lines)-1]
		cells := r.cellsOf(l.text)
		if l.isComment() || isBlank(cells) {
			continue
		}
		first := strings.TrimLeft(cells[0], "*(©")
		note := r.kinds[0] != label && r.kinds[0] != absent || r.width > 1 && isBlank(cells[1:])
		if !note || kindOf(cells[0]) != label || isInfinity(first) || !startsWithLetter(strings.TrimSpace(first)) && strings.Trim(first, "-=_+ ") != "" {
			break
		}
		notes = []warning.Warning{warning.Footer(l.number, excerpt(l.text))}
	}
	r.warnings = append(r.warnings, notes...)
	return lines
}

// readRows fills the table. A blank line is a row of missing values, unless the
// whole file is double-spaced.
func (r *reader) readRows(lines []line, ignoreBlank bool) error {
	doubleSpaced := len(lines) > 4
	for i := 1; i < len(lines) && doubleSpaced; i += 2 {
		doubleSpaced = strings.TrimSpace(lines[i].text) == ""
	}
	for i := 1; i < len(lines) && doubleSpaced; i += 2 {
		lines[i].text = "#" // and so is dropped
	}
	rows := slices.DeleteFunc(lines, func(l line) bool { return l.isComment() || ignoreBlank && isBlank(r.cellsOf(l.text)) })
	r.cells, r.lines = make([]string, len(rows)*r.width), make([]int, len(rows))
	block := 1 + 20_000/r.width
	errs := make([]error, 1+len(rows)/block)
	onAllCores(len(rows), block, func(start, end int) {
		own := reader{table: r.table}
		for i := start; i < end; i++ {
			l, cells := rows[i], own.cellsOf(rows[i].text)
			if len(cells) > r.width || len(cells) < r.width && len(cells) > 0 && r.delimiter == Spaces {
				errs[start/block] = errorAt(l.number, "%s has %d cells where the table has %d: fill in or quote its cells, or give the --delimiter or lines to --skip", excerpt(l.text), len(cells), r.width)
				return
			}
			r.lines[i] = l.number
			copy(r.cells[i*r.width:], cells)
		}
	})
	return cmp.Or(errs...)
}
