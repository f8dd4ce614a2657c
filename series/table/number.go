package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// isMissing reports whether a cell is one of the usual ways to write no value.
func isMissing(cell string) bool {
	if cell == "" {
		return true
	}
	return !isDigit(cell[len(cell)-1]) && len(cell) <= 8 &&
		slices.Contains([]string{"na", "n/a", "#n/a", "#na", "<na>", "n.a.", "nan", "-nan", "null", "none", "nil", "missing", ".", "..", "-", "--", "–", "—", "?"}, strings.ToLower(cell))
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// isPlain reports whether a cell has only the characters of a number in Go.
func isPlain(cell string) bool {
	for i := range len(cell) {
		if b := cell[i]; !isDigit(b) && b != '.' && b != '-' && b != 'e' && b != '+' && b != 'E' {
			return false
		}
	}
	return true
}

// parseNumber reads a number that has the given decimal mark, and may have
// thousands separators, a currency sign, or the parentheses of a debit. One that
// is too large is infinite.
func parseNumber(cell string, mark Decimal) (float64, bool) {
	if !isPlain(cell) || mark != DecimalPoint && strings.Contains(cell, ".") || strings.HasSuffix(cell, "-") {
		if cell = plain(cell, mark); !isPlain(cell) {
			return 0, false
		}
	}
	x, err := strconv.ParseFloat(cell, 64)
	return x, err == nil || x != 0
}

// plain rewrites a number as Go does. It returns "" for misplaced separators.
func plain(cell string, mark Decimal) string {
	cell = strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r == '−' || r == '–':
			return '-'
		case unicode.Is(unicode.Sc, r):
			return -1
		case unicode.IsSpace(r) || r == '\'' || r == '’' || r == '_':
			return ' '
		case r == 'D' || r == 'd' || r == 'E': // Fortran writes exponents with a D
			return 'e'
		}
		return r
	}, width.Narrow.String(cell)))
	sign := ""
	switch {
	case strings.HasPrefix(cell, "(") && strings.HasSuffix(cell, ")"):
		sign, cell = "-", cell[1:len(cell)-1]
	case strings.HasPrefix(cell, "-") || strings.HasPrefix(cell, "+"):
		sign, cell = cell[:1], cell[1:]
	case strings.HasSuffix(cell, "-"):
		sign, cell = "-", cell[:len(cell)-1]
	}
	cell = strings.TrimSpace(cell)
	end := strings.IndexAny(cell, string(mark)+"e")
	if end < 0 {
		end = len(cell)
	}
	whole, rest := cell[:end], cell[end:]
	if i := strings.IndexAny(whole, " .,"); i >= 0 {
		groups := strings.Split(whole, whole[i:i+1])
		for g, group := range groups {
			// Lakhs and crores put the groups before the last in twos.
			lakh := len(group) == 2 && whole[i] == ',' && g < len(groups)-1
			if g == 0 && (group == "" || len(group) > 3 || group[0] == '0') || g > 0 && len(group) != 3 && !lakh || strings.ContainsAny(group, " .,") {
				return ""
			}
		}
		whole = strings.Join(groups, "")
	}
	if mark == DecimalComma && strings.Contains(rest, ".") {
		return ""
	}
	return sign + whole + strings.Replace(rest, string(mark), ".", 1)
}

// isNumber reports whether a cell is a number with either decimal mark.
func isNumber(cell string) bool {
	_, ok := parseNumber(cell, DecimalPoint)
	if !ok {
		_, ok = parseNumber(cell, DecimalComma)
	}
	return ok
}

// evidence holds what some cells say of their decimal mark.
type evidence struct {
	mark     Decimal // of the first cell that only one mark can read
	doubtful int     // the first cell, counted from 1, that the two read differently
	hundreds bool    // some cell is a whole number of three digits
}

// weigh looks at n cells, until one settles the mark.
func weigh(n int, cell func(i int) string) (e evidence) {
	for i := range n {
		text := cell(i)
		if !strings.ContainsAny(text, ".,") {
			e.hundreds = e.hundreds || len(strings.TrimLeft(text, "-")) == 3 && isPlain(text)
			continue
		}
		_, point := parseNumber(text, DecimalPoint)
		_, comma := parseNumber(text, DecimalComma)
		switch {
		case point && comma && e.doubtful == 0:
			e.doubtful = i + 1
		case point && !comma:
			return evidence{mark: DecimalPoint}
		case comma && !point:
			return evidence{mark: DecimalComma}
		}
	}
	return e
}
