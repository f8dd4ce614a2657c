package input

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// line is a line of the file, or several that a quoted cell joins.
type line struct {
	text   string
	number int
}

// isComment does not take #N/A, or another error of a spreadsheet, for one.
func (l line) isComment() bool {
	text := strings.TrimLeft(l.text, " \t")
	if text == "" || text[0] != '#' && text[0] != '%' && text[0] != '/' {
		return false
	}
	word := text[:strings.IndexAny(text+" ", " \t,;|")]
	return !isMissing(word) && (text[0] != '/' || strings.HasPrefix(text, "//")) &&
		!slices.Contains([]string{"#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#NV"}, word)
}

// splitLines returns the lines after the first skip, and the delimiter that a line
// sep=; declares.
func splitLines(text string, skip int) (lines []line, declared Delimiter, err error) {
	count := strings.Count(text, "\n") + 1
	if count > MaxCells {
		return nil, 0, fmt.Errorf("the file has %d lines, past the limit of %d: split it", count, MaxCells)
	}
	lines = make([]line, 0, count)
	for number := 1; text != ""; number++ {
		l := line{number: number}
		l.text, text, _ = strings.Cut(text, "\n")
		if len(l.text) > MaxLine {
			return nil, 0, errorAt(number, "it is longer than the limit of %d MB: put one row on each line", MaxLine>>20)
		}
		if strings.Count(l.text, `"`)%2 == 1 && !l.isComment() {
			if rest, joined := closeQuote(l.text, text); joined > 0 {
				l.text, text, number = l.text+" "+strings.ReplaceAll(rest, "\n", " "), strings.TrimPrefix(text[len(rest):], "\n"), number+joined
			}
		}
		switch bare := strings.Trim(l.text[:min(len(l.text), 10)], `" `); {
		case l.number <= skip:
		case len(lines) == 0 && len(bare) == 5 && strings.EqualFold(bare[:4], "sep="):
			declared = Delimiter(bare[4])
		default:
			lines = append(lines, l)
		}
	}
	return lines, declared, nil
}

// closeQuote returns the next few lines of text, up to one that closes a quoted
// cell of words which first leaves open, and their number. Rows of numbers are never
// joined, so that two stray quotes cannot swallow them.
func closeQuote(first, text string) (rest string, joined int) {
	i := strings.LastIndexByte(first, '"')
	if i > 0 && !strings.ContainsRune(",;|\t \"", rune(first[i-1])) {
		return "", 0
	}
	end := 0
	for next := range strings.Lines(text) {
		end, joined = end+len(next), joined+1
		if inside, _, closes := strings.Cut(next, `"`); joined > 10 || inside != "\n" && inside != "" && !strings.ContainsFunc(inside, unicode.IsLetter) {
			break
		} else if closes && strings.Count(next, `"`)%2 == 1 {
			return strings.TrimSuffix(text[:end], "\n"), joined
		}
	}
	return "", 0
}

// sampleLines returns some lines that hold data, and the line above them.
func sampleLines(lines []line) (sample []string, heading string) {
	numeric := func(l line) bool { return !l.isComment() && strings.ContainsFunc(l.text, unicode.IsDigit) }
	for _, i := range spread(len(lines)) {
		if numeric(lines[i]) {
			sample = append(sample, lines[i].text)
		}
	}
	for _, l := range lines {
		words := strings.ContainsFunc(strings.Map(dropExponent, l.text), unicode.IsLetter)
		if numeric(l) && (!words || len(sample) == 0) {
			if len(sample) == 0 {
				sample = append(sample, l.text)
			}
			break
		}
		if words && !l.isComment() && !isMissing(strings.TrimSpace(l.text)) {
			if heading = l.text; l.number > sampleSize {
				return sample, "" // every row has words
			}
		}
	}
	return sample, heading
}

func dropExponent(r rune) rune {
	if r == 'e' || r == 'E' {
		return -1
	}
	return r
}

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
		return nil, fmt.Errorf("the table has more than the limit of %d cells: split it", MaxCells)
	}
	r.sampleKinds(sample)
	start := r.findStart(lines, opts.Header)
	if opts.Header != WithoutHeader {
		r.setNames(lines[:start])
	}
	if err := r.readRows(r.trimFooter(lines[start:])); err != nil {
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
	r.row, _ = split(r.row[:0], text, r.delimiter)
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
			if !comments && r.names == nil && slices.ContainsFunc(names, startsAsNumber) && !slices.ContainsFunc(names, startsWithLetter) && l.number == above[len(above)-1].number {
				r.warnings = append(r.warnings, fmt.Sprintf("line %d, %s, is not read as data: if it is, mend it and give --header no", l.number, excerpt(l.text)))
			}
			if len(names) != r.width || isBlank(names) || comments && r.width == 1 && strings.Contains(names[0], " ") {
				continue
			}
			if r.aliases = append(r.aliases, names); r.names == nil && slices.ContainsFunc(names, isName) {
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

func startsAsNumber(cell string) bool {
	cell = strings.TrimLeft(cell, "+-.")
	return cell != "" && isDigit(cell[0]) && !isNumber(cell)
}

func startsWithLetter(cell string) bool {
	first, _ := utf8.DecodeRuneInString(cell)
	return unicode.IsLetter(first)
}

// trimFooter drops the blank lines, notes and totals under the table.
func (r *reader) trimFooter(lines []line) []line {
	var notes []string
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
		notes = []string{fmt.Sprintf("the table is taken to end before line %d, %s", l.number, excerpt(l.text))}
	}
	r.warnings = append(r.warnings, notes...)
	return lines
}

// readRows fills the table. A blank line is a row of missing values, unless the
// whole file is double-spaced.
func (r *reader) readRows(lines []line) error {
	doubleSpaced := len(lines) > 4
	for i := 1; i < len(lines) && doubleSpaced; i += 2 {
		doubleSpaced = strings.TrimSpace(lines[i].text) == ""
	}
	r.cells, r.lines = make([]string, 0, len(lines)*r.width), make([]int, 0, len(lines))
	for i, l := range lines {
		if l.isComment() || doubleSpaced && i%2 == 1 {
			continue
		}
		cells := r.cellsOf(l.text)
		if len(cells) > r.width || len(cells) < r.width && len(cells) > 0 && r.delimiter == Spaces {
			return errorAt(l.number, "%s has %d cells where the table has %d: fill in or quote its cells, or give the --delimiter or lines to --skip", excerpt(l.text), len(cells), r.width)
		}
		r.cells, r.lines = append(r.cells, cells...), append(r.lines, l.number)
		for range r.width - len(cells) {
			r.cells = append(r.cells, "")
		}
	}
	return nil
}
