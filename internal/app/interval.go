package app

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

type intervalJob struct {
	inferring
	parameters []string
	level      float64
}

func (j *intervalJob) Flags(flags *pflag.FlagSet) {
	flags.Func("param", "a `LIST` of parameters (default all that are free)", func(text string) error {
		for name := range strings.SplitSeq(text, ",") {
			j.parameters = append(j.parameters, strings.TrimSpace(name))
		}
		return nil
	})
	levelFlag(flags, &j.level)
	j.flags(flags)
}

func (j *intervalJob) Check() error {
	space, err := j.space()
	if err != nil {
		return err
	}
	if len(j.methods) == 0 {
		j.methods = j.usualMethods()
	}
	if len(j.parameters) == 0 {
		for _, name := range space.Names {
			if _, fixed := j.options.Fixed[name]; !fixed {
				j.parameters = append(j.parameters, name)
			}
		}
	}
	if len(j.parameters) == 0 {
		return fault.Errorf(fault.ErrParameter, "the model has no free parameter: choose another --model")
	}
	return j.checkFree(space, "--param", j.parameters)
}

// intervalReport is the report of the verb interval.
type intervalReport struct {
	fit       *whittle.Result
	best      testing.Method
	level     float64
	intervals []attempt[*testing.Interval]
}

func (j *intervalJob) Run(ctx context.Context, s input.Series, env Env) (Report, error) {
	fit, best, err := j.judgedFit(ctx, s)
	if err != nil {
		return nil, err
	}
	r := intervalReport{fit: fit, best: best, level: j.level}
	for _, name := range j.parameters {
		for _, m := range j.methods {
			opts := j.testOptions(env, m.String()+" for "+name)
			opts.Level = j.level
			in, err := m.Interval(ctx, fit, name, opts)
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			r.intervals = append(r.intervals, attempt[*testing.Interval]{method: m.String(), parameter: name, result: in, err: err})
		}
	}
	return r, nil
}

func (r intervalReport) Failure() error { return failure(r.intervals) }

func (r intervalReport) String() string {
	end := func(x float64, open bool) string {
		if open {
			return "open " + report.Number(x, 4)
		}
		return report.Number(x, 4)
	}
	rows, best := [][]string{{"method", "parameter", "lower", "upper"}}, toTrust(r.intervals, r.best)
	for _, a := range r.intervals {
		row := []string{a.method, a.parameter, "-", "-"}
		if in := a.result; a.err == nil {
			row = append(row[:2], end(in.Lower, in.LowerOpen), end(in.Upper, in.UpperOpen), mark(a.method, best))
		}
		rows = append(rows, row)
	}
	return fmt.Sprintf("%v\n%.6g%% intervals\n%s%s", r.fit, 100*r.level, report.Table(rows),
		remarks(r.intervals, func(in *testing.Interval) []string { return in.Warnings }))
}

func (r intervalReport) MarshalJSON() ([]byte, error) {
	return report.Merge(r.fit, report.Object(struct {
		Intervals []attempt[*testing.Interval] `json:"intervals"`
		Trust     string                       `json:"trust,omitempty"`
	}{r.intervals, toTrust(r.intervals, r.best)}))
}
