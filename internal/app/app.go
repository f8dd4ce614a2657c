// Package app holds what the command and the example programs share: the verbs,
// their options and their reports. It calls the public API, and holds no statistics.
package app

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app/input"
)

// Job is a verb with its options. Once checked it is read-only, so that it can
// run on many series at once.
type Job interface {
	// Flags declares the options, and sets their defaults.
	Flags(*pflag.FlagSet)

	// Check finds the mistakes in the options that need no data.
	Check() error

	// Run analyses one series.
	Run(context.Context, input.Series, Env) (Report, error)
}

// Env is what a job may use of the machine.
type Env struct {
	// Workers is the most goroutines to use. Zero means all cores.
	Workers int

	// Progress, unless nil, is told how far the named piece of work has come.
	Progress func(name string, done, total int)
}

// progress returns the callback for one piece of work, which may be nil.
func (e Env) progress(name string) func(done, total int) {
	if e.Progress == nil {
		return nil
	}
	return func(done, total int) { e.Progress(name, done, total) }
}

// Report is the result of a job: a table, and a JSON object. The members series
// and n are added to the object, and the reader's warnings to its own.
type Report interface {
	fmt.Stringer
	json.Marshaler
}

// Verb names a job.
type Verb struct {
	Name, Summary string
	New           func() Job
}

// Verbs returns those that read a series, in the order of the help text.
func Verbs() []Verb {
	return []Verb{
		{"fit", "fit a model by the Whittle likelihood", func() Job { return new(fitJob) }},
		{"test", "test values of its parameters", func() Job { return new(testJob) }},
		{"interval", "give confidence intervals for them", func() Job { return new(intervalJob) }},
		{"select", "choose a model and its order by AIC or BIC", func() Job { return new(selectJob) }},
		{"spectrum", "list the periodogram and estimates of the spectrum", func() Job { return new(spectrumJob) }},
		{"memory", "estimate the memory d without a model", func() Job { return new(memoryJob) }},
		{"forecast", "predict the next values, with intervals", func() Job { return new(forecastJob) }},
		{"whitenoise", "test for white noise, or the residuals of a model", func() Job { return new(whiteNoiseJob) }},
		{"mean", "estimate and test the mean of a correlated series", func() Job { return new(meanJob) }},
		{"compare", "test whether two series have the same spectrum", func() Job { return new(compareJob) }},
	}
}
