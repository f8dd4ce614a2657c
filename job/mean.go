package job

import (
	"context"
	"encoding/json"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/testing"
)

type meanVerb struct {
	preparing
	null    *float64 // nil unless there is to be a test
	options testing.Options
}

func (j *meanVerb) declare(flags *pflag.FlagSet) {
	flags.Func("null", "a `VALUE` of the mean to test, as in 0 or mean=0", func(text string) error {
		x, err := parseNumber(strings.TrimPrefix(text, "mean="))
		j.null = &x
		return err
	})
	alternativeFlag(flags, &j.options.Alternative)
	levelFlag(flags, &j.options.Level)
	countFlag(flags, &j.options.Orthogonal.Shifts, "shifts", 1,
		"the `NUMBER` of low frequencies that give the standard error (default 5)")
	j.preparing.declare(flags)
}

func (j *meanVerb) check() error { return nil }

func (j *meanVerb) run(ctx context.Context, s series.Series, _ *Options) (*Result, error) {
	pg, err := periodogram.FromSeries(s, j.steps, nil)
	if err != nil {
		return nil, err
	}
	sample, err := orthogonal.Mean(pg, &j.options.Orthogonal)
	if err != nil {
		return nil, err
	}
	in, err := testing.MeanInterval(ctx, pg, &j.options)
	if err != nil {
		return nil, err
	}
	longRun, _ := orthogonal.LongRunVariance(pg, &j.options.Orthogonal) // given the mean, it can only be out of range
	r := &Result{
		Mean:      &Mean{Estimate: in.Estimate, StdErr: sample.StdErr(0), DF: sample.DF(), LongRunVariance: longRun},
		Intervals: []Attempt[testing.Interval]{{Method: in.Method, Parameter: in.Parameter, Result: in}},
		Tests:     []Attempt[testing.Result]{}, // the JSON has the key even without a null
	}
	r.warn("", in.Warnings, in.WarningCodes)
	if j.null != nil {
		test, err := testing.Mean(ctx, pg, *j.null, &j.options)
		if err != nil {
			return nil, err
		}
		r.Tests = append(r.Tests, Attempt[testing.Result]{Method: test.Method, Result: test})
	}
	return r, nil
}

// Mean is the estimate of the verb mean. Its interval and its test are in the [Result].
type Mean struct {
	// Estimate is the mean, and StdErr its standard error on DF degrees of freedom.
	Estimate, StdErr float64
	DF               int

	// LongRunVariance is n times the variance of the mean, or 0 if that is out of range.
	LongRunVariance float64
}

type meanJSON struct {
	Estimate        float64 `json:"mean"`
	StdErr          float64 `json:"std_err"`
	DF              int     `json:"df"`
	LongRunVariance float64 `json:"long_run_variance,omitempty"`
}

// MarshalJSON implements [json.Marshaler].
func (m Mean) MarshalJSON() ([]byte, error) { return json.Marshal(meanJSON(m)) }

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (m *Mean) UnmarshalJSON(data []byte) error {
	return report.Decode(data, m, "mean", []string{"mean", "std_err", "df"}, func(stored meanJSON) string {
		*m = Mean(stored)
		return ""
	})
}
