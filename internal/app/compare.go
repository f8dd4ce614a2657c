package app

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/testing"
)

// File reads the series that the options choose from one file. It may be called
// more than once.
type File func(input.Options) ([]input.Source, error)

// Paired is a job that sets each series against a second one.
type Paired interface {
	Job

	// Pair finds the second series in the last of one or two files, and keeps it.
	// It returns the series of the first file on which to run.
	Pair(files []File, reading input.Options) ([]input.Source, error)
}

type compareJob struct {
	transforming
	with    string
	options orthogonal.CompareOptions

	other   input.Series
	otherPg *periodogram.Periodogram
}

func (j *compareJob) Flags(flags *pflag.FlagSet) {
	flags.StringVar(&j.with, "with", "", "the `COLUMN` of the second series, in FILE2 if that is given (default the other of two)")
	j.transforming.Flags(flags)
	flags.Lookup("taper").Hidden = true // the error explains why there can be none
	countFlag(flags, &j.options.Shifts, "shifts", 2, "the `NUMBER` of shifts in the orthogonal sample (default 0.55 times the root of n)")
	countFlag(flags, &j.options.HalfWidth, "half-width", 1, "the `NUMBER` of ordinates on each side in the smoothing window (default 5% to 7.5% of n)")
}

func (j *compareJob) Check() error { return nil }

func (j *compareJob) Pair(files []File, reading input.Options) (sources []input.Source, err error) {
	var other input.Source
	if len(files) == 1 {
		sources, other, err = j.split(files[0], reading)
	} else if sources, err = files[0](reading); err == nil {
		other, err = j.second(files[1], reading, cmp.Or(j.with, reading.Column))
	}
	if err != nil {
		return nil, err
	}
	if j.other, err = other.Load(); err == nil {
		j.otherPg, err = j.periodogram(j.other)
	}
	if err != nil {
		return nil, fmt.Errorf("the second series, %s: %w", other.Name, err)
	}
	return sources, nil
}

// second finds the named series: a column or, under --by, a group of rows.
func (j *compareJob) second(file File, reading input.Options, name string) (input.Source, error) {
	if reading.AllColumns = false; reading.By == "" {
		reading.Column = name
	}
	found, err := file(reading)
	if err != nil {
		return input.Source{}, fmt.Errorf("the second series (see --with): %w", err)
	}
	for _, s := range found {
		if reading.By == "" || strings.EqualFold(s.Name, j.with) {
			return s, nil
		}
	}
	return input.Source{}, fault.Errorf(fault.ErrOption, "--with must name one of the series %s", sourceNames(found))
}

// split finds the second series in the same file as the first.
func (j *compareJob) split(file File, reading input.Options) (sources []input.Source, other input.Source, err error) {
	many := reading.Many()
	reading.AllColumns = reading.AllColumns || !many && reading.Column == ""
	if sources, err = file(reading); err != nil {
		return nil, other, err
	}
	all := sourceNames(sources)
	if j.with != "" {
		if other, err = j.second(file, reading, j.with); err != nil {
			return nil, other, err
		}
	} else {
		candidates := sources
		if !reading.Many() {
			reading.Column, reading.AllColumns = "", true
			if candidates, err = file(reading); err != nil {
				return nil, other, err
			}
		}
		if all = sourceNames(candidates); len(candidates) != 2 {
			return nil, other, fault.Errorf(fault.ErrOption, "compare needs two series, and the file has %s: choose them with --column and --with, or give a second file", all)
		}
		if other = candidates[1]; len(sources) == 1 && sources[0].Name == other.Name {
			other = candidates[0]
		}
	}
	sources = slices.DeleteFunc(sources, func(s input.Source) bool { return s.Name == other.Name })
	if len(sources) == 0 || len(sources) > 1 && !many {
		return nil, other, fault.Errorf(fault.ErrOption, "compare needs one series to set against %s, and has %s: choose another with --column, or give --all-columns", other.Name, all)
	}
	return sources, other, nil
}

// sourceNames lists the first few names.
func sourceNames(sources []input.Source) string {
	const most = 10
	var names []string
	for _, s := range sources[:min(most, len(sources))] {
		names = append(names, s.Name)
	}
	if len(sources) > most {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}

// compareReport is the report of the verb compare.
type compareReport struct {
	other input.Series
	test  *testing.Result
}

func (j *compareJob) Run(ctx context.Context, s input.Series, _ Env) (Report, error) {
	if j.otherPg == nil {
		return nil, fault.Errorf(fault.ErrOption, "compare needs a second series")
	}
	pg, err := j.periodogram(s)
	if err != nil {
		return nil, err
	}
	test, err := testing.EqualSpectra(ctx, pg, j.otherPg, &j.options)
	if err != nil {
		return nil, err
	}
	return compareReport{j.other, test}, nil
}

// warnings returns those that came from reading the second series.
func (r compareReport) warnings() []string {
	warnings := make([]string, len(r.other.Warnings))
	for i, text := range r.other.Warnings {
		warnings[i] = "in the second series, " + text
	}
	return warnings
}

func (r compareReport) String() string {
	return fmt.Sprintf("%sIs its spectrum that of %s? n = %d\n%v", report.Warnings(r.warnings()), r.other.Name, len(r.other.Values), r.test)
}

func (r compareReport) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		With     string            `json:"with"`
		Tests    []*testing.Result `json:"tests"`
		Warnings []string          `json:"warnings"`
	}{r.other.Name, []*testing.Result{r.test}, r.warnings()})
}
