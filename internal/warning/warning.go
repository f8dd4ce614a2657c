// Package warning is the catalogue of warnings. Each function of it makes one
// warning, with its text and its code, and no other package makes any.
//
// A text may be reworded. A code is part of the released interface, and keeps its
// meaning for good. docs/warnings.md lists the codes.
package warning

import "fmt"

// Warning is a reason to doubt a result.
type Warning struct{ Code, Text string }

// Uncoded is the code of a warning that was stored, or added by a user, without one.
const Uncoded = "uncoded"

func newf(code, format string, args ...any) Warning {
	return Warning{Code: code, Text: fmt.Sprintf(format, args...)}
}

// Prefixed returns the warning with its text after a prefix, such as a method's name.
func (w Warning) Prefixed(prefix string) Warning { return Warning{Code: w.Code, Text: prefix + w.Text} }

// Add appends warnings to the fields Warnings and WarningCodes of a result.
func Add(texts, codes *[]string, warnings ...Warning) {
	if len(warnings) > 0 {
		*texts, *codes = Split(append(Join(*texts, *codes), warnings...))
	}
}

// Split returns the texts and the codes of the warnings. Both are nil if there are none.
func Split(warnings []Warning) (texts, codes []string) {
	for _, w := range warnings {
		texts, codes = append(texts, w.Text), append(codes, w.Code)
	}
	return texts, codes
}

// Join is the inverse of [Split]. Texts beyond the last code are [Uncoded]. If there
// are more codes than texts, some text has been removed, and all are [Uncoded].
func Join(texts, codes []string) (warnings []Warning) {
	if len(codes) > len(texts) {
		codes = nil
	}
	for i, text := range texts {
		w := Warning{Code: Uncoded, Text: text}
		if i < len(codes) {
			w.Code = codes[i]
		}
		warnings = append(warnings, w)
	}
	return warnings
}

// Members holds warnings as a JSON object does. The stored form of a result embeds it.
type Members struct {
	Texts []string `json:"warnings"`
	Codes []string `json:"warning_codes"`
}

// Encode returns the members for a result's fields: two lists of one length, never null.
func Encode(texts, codes []string) Members {
	if len(texts) == 0 {
		return Members{Texts: []string{}, Codes: []string{}}
	}
	texts, codes = Split(Join(texts, codes))
	return Members{Texts: texts, Codes: codes}
}

// Decode is the inverse of [Encode]. It also takes members that have no codes.
func (m Members) Decode() (texts, codes []string) { return Split(Join(m.Texts, m.Codes)) }
