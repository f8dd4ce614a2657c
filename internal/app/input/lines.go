package input

import (
	"fmt"
	"strings"
	"unicode"
)

// line is a line of the file, or several that a quoted cell joins.
type line struct {
	text   string
	number int
}

// isComment does not take #N/A, or another error of a spreadsheet, for one.
func (l line) isComment() bool {
	if l.text != "" && l.text[0] >= '0' && l.text[0] != '`' {
		return false // as nearly every row does
	}
	text := strings.TrimLeft(l.text, " \t")
	if text == "" || text[0] != '#' && text[0] != '%' && text[0] != '/' {
		return strings.HasPrefix(text, "```")
	}
	word := text[:strings.IndexAny(text+" ", " \t,;|")]
	return !isMissing(word) && !isSheetError(word) && (text[0] != '/' || strings.HasPrefix(text, "//"))
}

// splitLines returns the lines after the first skip, and the delimiter that a line
// sep=; declares.
func splitLines(text string, skip int) (lines []line, declared Delimiter, err error) {
	count := strings.Count(text, "\n") + 1
	if count > MaxCells {
		return nil, 0, fmt.Errorf("the file has %d lines, past the limit of %d: split it", count, MaxCells)
	}
	lines = make([]line, 0, count)
	quotes := strings.Contains(text, `"`)
	for number := 1; text != ""; number++ {
		l := line{number: number}
		l.text, text, _ = strings.Cut(text, "\n")
		if len(l.text) > MaxLine {
			return nil, 0, errorAt(number, "it is longer than the limit of %d MB: put one row on each line", MaxLine>>20)
		}
		if quotes && strings.Count(l.text, `"`)%2 == 1 && !l.isComment() {
			if rest, joined := closeQuote(l.text, text); joined > 0 {
				l.text, text, number = l.text+" "+strings.ReplaceAll(rest, "\n", " "), strings.TrimPrefix(text[len(rest):], "\n"), number+joined
			}
		}
		bare := ""
		if len(lines) == 0 {
			bare = strings.Trim(l.text[:min(len(l.text), 10)], `" `)
		}
		switch {
		case l.number <= skip:
		case len(bare) == 5 && strings.EqualFold(bare[:4], "sep="):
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
	size := 0
	for _, i := range spread(len(lines)) {
		if size > 1<<20 && len(sample) >= 5 {
			break // a few lines of a wide table say enough
		}
		if numeric(lines[i]) {
			sample, size = append(sample, lines[i].text), size+len(lines[i].text)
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
