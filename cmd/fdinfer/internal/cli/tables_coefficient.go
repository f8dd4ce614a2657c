package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/job"
	"github.com/fdinfer/fdinfer/testing"
)

func printMean(r *job.Result, fit string) string {
	return printCoefficient(r, fit, fmt.Sprintf("Mean, n = %d", r.N), r.Mean.StdErr) + longRun(r.Mean)
}

// longRun describes the standard error of the orthogonal method, if that ran.
func longRun(m *job.Mean) string {
	if m.DF == 0 {
		return ""
	}
	text := fmt.Sprintf("orthogonal takes the memory to be short, and has %d degrees of freedom", m.DF)
	if m.LongRunVariance > 0 {
		text += fmt.Sprintf("; its long-run variance is %.5g", m.LongRunVariance)
	}
	return text + "\n"
}

func printTrend(r *job.Result, fit string) string {
	return printCoefficient(r, fit, "Slope, for each step of time", r.Trend.StdErr)
}

// printCoefficient lays out the intervals of a mean or a slope, and any tests. An interval
// without a standard error of its own has the given one.
func printCoefficient(r *job.Result, fit, title string, stdErr float64) string {
	number := func(x float64) string {
		if math.IsInf(x, 0) {
			return "open"
		}
		return fmt.Sprintf("%.7g", x)
	}
	rows, level := [][]string{{"method", "estimate", "std. err.", "lower", "upper"}}, 0.0
	for _, a := range r.Intervals {
		row := []string{a.Method, "-", "-", "-", "-"}
		if in := a.Result; a.Err == nil {
			se := fmt.Sprintf("%.4g", cmp.Or(in.StdErr, stdErr))
			row, level = []string{a.Method, number(in.Estimate), se, number(in.Lower), number(in.Upper), mark(a.Method, r)}, in.Level
		}
		rows = append(rows, row)
	}
	if fit != "" {
		fit += "\n"
	}
	text := fmt.Sprintf("%s%s, with %.6g%% intervals\n%s%s", fit, title, 100*level, report.Table(rows),
		remarks(r.Intervals, func(in *testing.Interval) []string { return in.Warnings }))
	if i := slices.IndexFunc(r.Tests, func(a testAttempt) bool { return a.Err == nil }); i >= 0 {
		test, name := r.Tests[i].Result, r.Intervals[0].Parameter
		text += fmt.Sprintf("\nTests of %s = %v, %v\n%s", name, test.Null[name], test.Alternative, testTable(r))
	}
	if r.Adequacy != nil {
		text += distrust(r, "test or interval")
	}
	return text
}
