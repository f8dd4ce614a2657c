package app

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/testing"
)

type meanJob struct {
	null    *float64 // nil unless there is to be a test
	options testing.Options
}

func (j *meanJob) Flags(flags *pflag.FlagSet) {
	flags.Func("null", "a `VALUE` of the mean to test, as in 0 or mean=0", func(text string) error {
		x, err := parseNumber(strings.TrimPrefix(text, "mean="))
		j.null = &x
		return err
	})
	alternativeFlag(flags, &j.options.Alternative)
	levelFlag(flags, &j.options.Level)
	countFlag(flags, &j.options.Orthogonal.Shifts, "shifts", 1, "the `NUMBER` of low frequencies that give the standard error (default 5)")
}

func (j *meanJob) Check() error { return nil }

// meanReport is the report of the verb mean.
type meanReport struct {
	n        int
	sample   *orthogonal.Sample
	longRun  float64 // 0 if it is out of range
	interval *testing.Interval
	tests    []*testing.Result // of the null, if there is one
}

func (j *meanJob) Run(ctx context.Context, s input.Series, _ Env) (Report, error) {
	pg, err := periodogram.New(s.Values, nil)
	if err != nil {
		return nil, err
	}
	r := meanReport{n: pg.Len()}
	if r.sample, err = orthogonal.Mean(pg, &j.options.Orthogonal); err != nil {
		return nil, err
	}
	if r.interval, err = testing.MeanInterval(ctx, pg, &j.options); err != nil {
		return nil, err
	}
	r.longRun, _ = orthogonal.LongRunVariance(pg, &j.options.Orthogonal) // given the mean, it can only be out of range
	if j.null != nil {
		test, err := testing.Mean(ctx, pg, *j.null, &j.options)
		if err != nil {
			return nil, err
		}
		r.tests = append(r.tests, test)
	}
	return r, nil
}

func (r meanReport) String() string {
	in, number := r.interval, func(x float64) string { return fmt.Sprintf("%.7g", x) }
	text := fmt.Sprintf("Mean, n = %d, with a %.6g%% interval on %d degrees of freedom\n", r.n, 100*in.Level, r.sample.DF()) + report.Table([][]string{
		{"", "estimate", "std. err.", "lower", "upper"},
		{in.Parameter, number(in.Estimate), fmt.Sprintf("%.4g", r.sample.StdErr(0)), number(in.Lower), number(in.Upper)},
	})
	if r.longRun > 0 {
		text += fmt.Sprintf("long-run variance %.5g\n", r.longRun)
	}
	if len(r.tests) > 0 {
		return text + "\n" + r.tests[0].String() // which has the same warnings
	}
	return text + report.Warnings(in.Warnings)
}

func (r meanReport) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Mean      float64             `json:"mean"`
		StdErr    float64             `json:"std_err"`
		DF        int                 `json:"df"`
		LongRun   float64             `json:"long_run_variance,omitempty"`
		Intervals []*testing.Interval `json:"intervals"`
		Tests     []*testing.Result   `json:"tests"`
		Warnings  []string            `json:"warnings"`
	}{r.interval.Estimate, r.sample.StdErr(0), r.sample.DF(), r.longRun, []*testing.Interval{r.interval}, report.List(r.tests), report.List(r.interval.Warnings)})
}
