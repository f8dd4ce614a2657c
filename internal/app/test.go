package app

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

type testJob struct {
	inferring
	null testing.Null
}

func (j *testJob) Flags(flags *pflag.FlagSet) {
	assignmentsFlag(flags, &j.null, "null", "the `VALUES` to test, as in phi1=0,d=0.4; the other parameters are nuisance")
	j.flags(flags)
}

func (j *testJob) Check() error {
	space, err := j.space()
	switch {
	case err != nil:
		return err
	case len(j.null) == 0:
		return fault.Errorf(fault.ErrParameter, "there is nothing to test: give --null, as in --null d=0")
	case len(j.null) > 1 && j.alternative != testing.TwoSided:
		return fault.Errorf(fault.ErrOption, "--alternative %v needs a null with one parameter", j.alternative)
	}
	if len(j.methods) == 0 {
		j.methods = j.usualMethods()
	}
	if err := j.checkFree(space, "--null", slices.Sorted(maps.Keys(j.null))); err != nil {
		return err
	}
	if slices.Contains(j.methods, testing.SPBB) && (j.null["phi1"] == 1 || j.null["theta1"] == 1 || j.null["theta1"] == -1) {
		space.Polynomials = nil // spbb tests these unit roots, and each other method refuses them itself
	}
	return checkValues(space, "--null", j.null)
}

// testReport is the report of the verb test.
type testReport struct {
	fit         *whittle.Result
	best        testing.Method
	null        testing.Null
	alternative testing.Alternative
	tests       []attempt[*testing.Result]
}

func (j *testJob) Run(ctx context.Context, s input.Series, env Env) (Report, error) {
	fit, best, err := j.judgedFit(ctx, s)
	if err != nil {
		return nil, err
	}
	r := testReport{fit: fit, best: best, null: j.null, alternative: j.alternative}
	for _, m := range j.methods {
		result, err := m.Test(ctx, fit, j.null, j.testOptions(env, m.String()))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		r.tests = append(r.tests, attempt[*testing.Result]{method: m.String(), result: result, err: err})
	}
	return r, nil
}

func (r testReport) Failure() error { return failure(r.tests) }

func (r testReport) String() string {
	var null report.Named
	for _, name := range r.fit.Names {
		if v, ok := r.null[name]; ok {
			null.Names, null.Values = append(null.Names, name), append(null.Values, v)
		}
	}
	return fmt.Sprintf("%v\nTests of %v, %v\n%s", r.fit, null, r.alternative, testTable(r.tests, toTrust(r.tests, r.best)))
}

// testTable lays out tests side by side, and marks the one named best.
func testTable(tests []attempt[*testing.Result], best string) string {
	rows := [][]string{{"method", "statistic", "df", "p-value", "MC error"}}
	for _, a := range tests {
		if a.err != nil {
			rows = append(rows, []string{a.method, "-", "-", "-"})
			continue
		}
		t := a.result
		df, p, mcError := "", report.Number(t.PValue, 4), ""
		if t.DenominatorDF > 0 {
			df = fmt.Sprintf("%d, %d", t.DF, t.DenominatorDF)
		} else if t.DF > 0 {
			df = fmt.Sprint(t.DF)
		}
		if t.Bound {
			p = "<= " + p
		} else if t.Draws > 0 {
			mcError = report.Number(t.MCStdErr, 4)
		}
		rows = append(rows, []string{a.method, report.Number(t.Statistic, 3), df, p, mcError, mark(a.method, best)})
	}
	return report.Table(rows) + remarks(tests, func(t *testing.Result) []string { return t.Warnings })
}

func (r testReport) MarshalJSON() ([]byte, error) {
	return report.Merge(r.fit, report.Object(struct {
		Tests []attempt[*testing.Result] `json:"tests"`
		Trust string                     `json:"trust,omitempty"`
	}{r.tests, toTrust(r.tests, r.best)}))
}
