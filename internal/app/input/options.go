package input

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
)

// Delimiter is what separates the cells of a row. Zero means that it is detected.
type Delimiter byte

// The delimiters.
const (
	Comma     Delimiter = ','
	Semicolon Delimiter = ';'
	Tab       Delimiter = '\t'
	Pipe      Delimiter = '|'
	Spaces    Delimiter = ' '
	OneColumn Delimiter = '\n'
)

// Decimal is the mark before the fraction of a number. Zero means that it is detected.
type Decimal byte

// The decimal marks.
const (
	DecimalPoint Decimal = '.'
	DecimalComma Decimal = ','
)

// Header says whether a table has a row of names. Zero means that it is detected.
type Header int

// The answers.
const (
	WithHeader Header = iota + 1
	WithoutHeader
)

// Options chooses the series of a file, and settles what the file leaves open. A
// column is given by its name, in any letter case, or by its number from 1.
type Options struct {
	Column     string
	AllColumns bool
	By         string // the column that names the series of each row
	Time       string // the time column, or "none"

	Delimiter   Delimiter
	Decimal     Decimal
	Header      Header
	Skip        int      // lines
	IgnoreBlank bool     // a blank line is not a missing value
	Missing     []string // more ways to write a missing value
	Encoding    encoding.Encoding
}

// Flags declares the options.
func (o *Options) Flags(flags *pflag.FlagSet) {
	flags.StringVar(&o.Column, "column", "", "the `COLUMN` of the series, by name or number (default the only numeric one that is not time)")
	flags.BoolVar(&o.AllColumns, "all-columns", false, "run on every numeric column that is not time")
	flags.StringVar(&o.By, "by", "", "run on each series of a long table, whose names are in this `COLUMN`")
	flags.StringVar(&o.Time, "time", "", "the time `COLUMN`, or none to take the rows as they stand (default detected)")
	flags.Func("delimiter", "the `NAME` of what separates cells: comma, semicolon, tab, pipe, space or none (default detected)", choose(&o.Delimiter, map[string]Delimiter{
		"comma": Comma, ",": Comma, "semicolon": Semicolon, ";": Semicolon, "tab": Tab, "\t": Tab, `\t`: Tab, "pipe": Pipe, "|": Pipe, "space": Spaces, " ": Spaces, "none": OneColumn,
	}))
	flags.Func("decimal", "the decimal `MARK`: point or comma (default detected)", choose(&o.Decimal, map[string]Decimal{
		"point": DecimalPoint, ".": DecimalPoint, "comma": DecimalComma, ",": DecimalComma,
	}))
	flags.Func("header", "the `ANSWER` to whether the first row holds names: yes or no (default detected)", choose(&o.Header, map[string]Header{"yes": WithHeader, "no": WithoutHeader}))
	flags.IntVar(&o.Skip, "skip", 0, "the `NUMBER` of lines to pass over at the top")
	flags.BoolVar(&o.IgnoreBlank, "ignore-blank-lines", false, "do not take a blank line for a missing value")
	flags.StringArrayVar(&o.Missing, "missing", nil, "a `VALUE` that stands for a missing one, such as -999")
	flags.Func("encoding", "the `NAME` of the text encoding, such as windows-1251 (default detected)", func(text string) (err error) {
		if o.Encoding, err = htmlindex.Get(text); err != nil {
			return errors.New("use a name such as utf-8, utf-16le, windows-1252, macintosh or shift_jis")
		}
		return nil
	})
}

// choose returns a function that sets dst to a choice by name.
func choose[T Delimiter | Decimal | Header](dst *T, choices map[string]T) func(string) error {
	return func(text string) error {
		choice, ok := choices[strings.ToLower(text)]
		if !ok {
			words := slices.DeleteFunc(slices.Sorted(maps.Keys(choices)), func(name string) bool { return name[0] < 'a' || name[0] > 'z' })
			return fmt.Errorf("use one of %s", strings.Join(words, ", "))
		}
		*dst = choice
		return nil
	}
}

// Check finds the mistakes in the options.
func (o *Options) Check() error {
	switch {
	case o.AllColumns && o.Column != "":
		return errors.New("give --column or --all-columns, and not both")
	case o.Skip < 0:
		return errors.New("--skip must not be negative")
	}
	return nil
}

// Many reports whether the options ask for any number of series.
func (o *Options) Many() bool { return o.AllColumns || o.By != "" }

// wantsEverySeries reports whether the options ask for all columns, and say nothing
// that concerns a table.
func (o *Options) wantsEverySeries() bool {
	return o.AllColumns && o.By == "" && o.Time == "" && o.Delimiter == 0 && o.Skip == 0 && o.Missing == nil
}
