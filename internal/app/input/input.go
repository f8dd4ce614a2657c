// Package input reads series from files as people save them. docs/files.md
// describes the forms that it takes.
//
// It never drops a row in silence, since order and spacing matter in a time
// series. Where a file could mean two things, the error names the line and the flag
// that settles it.
package input

import (
	"errors"
	"fmt"
	"io"
)

// The limits on a file.
const (
	MaxBytes = 1 << 30
	MaxLine  = 1 << 26    // bytes in a line of a table
	MaxLen   = 10_000_000 // values in a series
	MaxCells = 50_000_000
)

// Series is a sequence of finite values at equal steps of time.
type Series struct {
	Name     string
	Values   []float64
	Warnings []string
}

// Source is a series that has been found, and whose values may yet prove bad.
type Source struct {
	Name string

	// Load reads the values. The sources of a file may be loaded concurrently.
	Load func() (Series, error)
}

// Read returns the series of a file that the options choose, at least one.
func Read(r io.Reader, opts Options) ([]Source, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	text, err := decode(r, opts.Encoding)
	if err != nil {
		return nil, err
	}
	if opts.wantsEverySeries() {
		if sources := readRecords(text); sources != nil {
			return sources, nil
		}
	}
	var t *table
	if looksLikeJSON(text) && opts.Delimiter == 0 && opts.Skip == 0 {
		t, err = readJSON(text)
	} else {
		t, err = readText(text, opts)
	}
	if err != nil {
		return nil, err
	}
	if len(t.lines) == 0 {
		return nil, errNoNumbers
	}
	return t.sources(opts)
}

var errNoNumbers = errors.New("the file holds no numbers: give one a line, or a table such as CSV")

// errorAt returns an error about a line.
func errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %s", line, fmt.Sprintf(format, args...))
}

// excerpt quotes the start of a text.
func excerpt(text string) string {
	if runes := []rune(text[:min(len(text), 200)]); len(runes) > 40 {
		text = string(runes[:40]) + "..."
	}
	return fmt.Sprintf("%q", text)
}
