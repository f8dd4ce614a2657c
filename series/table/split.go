package table

import (
	"strings"
	"unicode"
)

// split appends the cells of a line, without their quotes and outer spaces.
// encoding/csv would refuse the stray quotes of a title, and knows no aligned columns.
func split(cells []string, line string, d Delimiter) []string {
	padding, stops := " \t", string(d)
	switch d {
	case Tab:
		padding = " "
	case Spaces:
		stops = padding
	default:
	}
	for {
		if line != "" && line[0] <= ' ' {
			line = strings.TrimLeft(line, padding)
		}
		if line == "" && d == Spaces {
			return cells
		}
		var quoted string
		if strings.HasPrefix(line, `"`) || strings.HasPrefix(line, `="`) { // the second is Excel's way to keep text
			quoted, line = unquote(line[strings.IndexByte(line, '"')+1:])
		}
		end := strings.IndexAny(line, stops)
		if end < 0 {
			return append(cells, clean(quoted+line))
		}
		cells, line = append(cells, clean(quoted+line[:end])), line[end+1:]
	}
}

// unquote returns the text up to the closing quote, and what follows that.
func unquote(line string) (cell, rest string) {
	for i := 0; i < len(line); i++ {
		if line[i] == '"' {
			if !strings.HasPrefix(line[i+1:], `"`) {
				return strings.ReplaceAll(line[:i], `""`, `"`), line[i+1:]
			}
			i++
		}
	}
	return line, ""
}

func clean(cell string) string {
	if cell == "" || isDigit(cell[len(cell)-1]) && (isDigit(cell[0]) || cell[0] == '-') {
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`'‘’“”`, r) })
}

// sampleSize is the number of rows from which the form of a table is judged.
const sampleSize = 200

// spread returns up to sampleSize positions below n, evenly spaced.
func spread(n int) []int {
	positions := make([]int, min(n, sampleSize))
	for i := range positions {
		positions[i] = i * n / len(positions)
	}
	return positions
}

// layout is one way to split a sample of lines.
type layout struct {
	delimiter Delimiter
	width     int     // the commonest number of cells
	regular   float64 // the share of lines that have it
	readable  float64 // the share of cells that are values, in those lines, over all lines
	first     []string
}

func tryLayout(sample []string, d Delimiter) layout {
	l, counts := layout{delimiter: d}, map[int]int{}
	rows := make([][]string, len(sample))
	for i, line := range sample {
		rows[i] = split(nil, line, d)
		n := len(rows[i])
		if counts[n]++; counts[n] >= counts[l.width] {
			l.width = n
		}
	}
	for _, row := range rows {
		if len(row) != l.width || l.width == 0 {
			continue
		}
		l.regular, l.first = l.regular+1/float64(len(rows)), append(l.first, row[0])
		for _, cell := range row[:min(l.width, 20)] {
			if kindOf(cell) != label {
				l.readable += 1 / float64(len(rows)*min(l.width, 20))
			}
		}
	}
	return l
}

// detectLayout chooses how to split lines that hold digits. heading is the line
// before them, or "".
func detectLayout(sample []string, heading string) layout {
	spaces := tryLayout(sample, Spaces)
	// These three occur in no number, so their presence settles it.
	for _, d := range []Delimiter{Semicolon, Pipe, Tab} {
		if l := tryLayout(sample, d); l.width > 1 && l.readable > 0 {
			if d == Tab && spaces.regular > l.regular+0.02 && spaces.readable > l.readable {
				return spaces // runs of tabs line the columns up
			}
			return l
		}
	}
	best := tryLayout(sample, OneColumn)
	for _, l := range []layout{spaces, tryLayout(sample, Comma)} {
		if l.width < 2 {
			continue
		}
		// 580,38 and 1 120 are each one number or two. They are one under a single
		// name, unless their first parts count the time.
		names := split(nil, heading, l.delimiter)
		counts := isCounter(l.first)
		oneNumber := best.delimiter == OneColumn && heading != "" && len(names) == 1 && !counts
		if l.readable > best.readable+0.05 || l.readable > 0 && !oneNumber && l.readable > best.readable-0.05 && (l.regular > 0.97 || counts) ||
			l.readable > 0 && len(names) == l.width && l.delimiter == Comma {
			best = l
		}
	}
	return best
}
