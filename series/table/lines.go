package table

import (
	"cmp"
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
	if lines, err = cutLines(text); err != nil {
		return nil, 0, err
	}
	if strings.Contains(text, `"`) {
		lines = joinQuoted(lines)
	}
	for ; len(lines) > 0; lines = lines[1:] {
		if l := lines[0]; l.number > skip {
			bare := strings.Trim(l.text[:min(len(l.text), 10)], `" `)
			if len(bare) != 5 || !strings.EqualFold(bare[:4], "sep=") {
				break
			}
			declared = Delimiter(bare[4])
		}
	}
	return lines, declared, nil
}

// cutLines returns every line, cutting pieces of the text side by side.
func cutLines(text string) ([]line, error) {
	var pieces []line // each with the number of its first line
	count := 0
	for text != "" {
		end := min(len(text), 1<<18)
		if _, rest, found := strings.Cut(text[end:], "\n"); found {
			end = len(text) - len(rest)
		} else {
			end = len(text)
		}
		pieces = append(pieces, line{text[:end], count + 1})
		count, text = count+strings.Count(text[:end-1], "\n")+1, text[end:]
	}
	if count > MaxCells {
		return nil, dataError("the file has %d lines, past the limit of %d: split it", count, MaxCells)
	}
	lines, errs := make([]line, count), make([]error, len(pieces))
	onAllCores(len(pieces), 1, func(i, _ int) {
		number := pieces[i].number
		for text := range strings.SplitSeq(strings.TrimSuffix(pieces[i].text, "\n"), "\n") {
			if len(text) > MaxLine {
				errs[i] = errorAt(number, "it is longer than the limit of %d MB: put one row on each line", MaxLine>>20)
				return
			}
			lines[number-1] = line{text, number}
			number++
		}
	})
	return lines, cmp.Or(errs...)
}

// joinQuoted joins, in place, the lines that a quoted cell spans.
func joinQuoted(lines []line) []line {
	kept := lines[:0]
	for i := 0; i < len(lines); i++ {
		l := lines[i]
		if strings.Count(l.text, `"`)%2 == 1 && !l.isComment() {
			for range closeQuote(l.text, lines[i+1:]) {
				i++
				l.text += " " + lines[i].text
			}
		}
		kept = append(kept, l)
	}
	return kept
}

// closeQuote returns the number of the next few lines, up to one that closes a quoted
// cell of words which first leaves open, or else 0. Rows of numbers are never joined,
// so that two stray quotes cannot swallow them.
func closeQuote(first string, next []line) int {
	if i := strings.LastIndexByte(first, '"'); i > 0 && !strings.ContainsRune(",;|\t \"", rune(first[i-1])) {
		return 0
	}
	for i, l := range next[:min(len(next), 10)] {
		if inside, _, closes := strings.Cut(l.text, `"`); inside != "" && !strings.ContainsFunc(inside, unicode.IsLetter) {
			break
		} else if closes && strings.Count(l.text, `"`)%2 == 1 {
			return i + 1
		}
	}
	return 0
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
