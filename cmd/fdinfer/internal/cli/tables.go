package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/job"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

type testAttempt = job.Attempt[testing.Result]

// printers has the tables of each verb, for a result that has no Err.
var printers = map[string]func(*job.Result) string{
	"fit":        func(r *job.Result) string { return r.Fit.String() },
	"test":       printTests,
	"interval":   printIntervals,
	"select":     printSelection,
	"spectrum":   printSpectrum,
	"memory":     printMemory,
	"forecast":   printForecast,
	"whitenoise": printWhiteNoise,
	"mean":       printMean,
	"compare":    printComparison,
}

// tables formats the result of a verb under the name of its series.
func tables(verb string, r *job.Result) string {
	if r.Err != nil {
		return fmt.Sprintf("Series %s\nerror: %v\n", r.Series.Name, r.Err)
	}
	return fmt.Sprintf("Series %s\n%s%s", r.Series.Name, report.Warnings(r.Series.Warnings), printers[verb](r))
}

func printTests(r *job.Result) string {
	var null report.Named
	for _, name := range r.Fit.Names {
		if v, ok := r.Null[name]; ok {
			null.Names, null.Values = append(null.Names, name), append(null.Values, v)
		}
	}
	return fmt.Sprintf("%v\nTests of %v, %v\n%s", r.Fit, null, r.TestOptions.Alternative, testTable(r.Tests, r.Trust))
}

// testTable lays out tests side by side, and marks the one named best.
func testTable(tests []testAttempt, best string) string {
	rows := [][]string{{"method", "statistic", "df", "p-value", "MC error"}}
	for _, a := range tests {
		if a.Err != nil {
			rows = append(rows, []string{a.Method, "-", "-", "-"})
			continue
		}
		t := a.Result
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
		rows = append(rows, []string{a.Method, report.Number(t.Statistic, 3), df, p, mcError, mark(a.Method, best)})
	}
	return report.Table(rows) + remarks(tests, func(t *testing.Result) []string { return t.Warnings })
}

func printIntervals(r *job.Result) string {
	end := func(x float64, open bool) string {
		if open {
			return "open " + report.Number(x, 4)
		}
		return report.Number(x, 4)
	}
	rows := [][]string{{"method", "parameter", "lower", "upper"}}
	for _, a := range r.Intervals {
		row := []string{a.Method, a.Parameter, "-", "-"}
		if in := a.Result; a.Err == nil {
			row = append(row[:2], end(in.Lower, in.LowerOpen), end(in.Upper, in.UpperOpen), mark(a.Method, r.Trust))
		}
		rows = append(rows, row)
	}
	return fmt.Sprintf("%v\n%.6g%% intervals\n%s%s", r.Fit, 100*r.TestOptions.Level, report.Table(rows),
		remarks(r.Intervals, func(in *testing.Interval) []string { return in.Warnings }))
}

func printSelection(r *job.Result) string {
	text := fmt.Sprintf("%v\n%v", r.Selection, r.Fit)
	if r.Profile != nil {
		text += fmt.Sprintf("\n%v", r.Profile)
	}
	return text
}

func printMemory(r *job.Result) string {
	rows := [][]string{{"method", "d", "std. err.", "bandwidth"}}
	for _, a := range r.Memory {
		if m := a.Result; a.Err == nil {
			rows = append(rows, []string{a.Method, report.Number(m.D, 4), report.Number(m.StdErr, 4), fmt.Sprint(m.Bandwidth)})
		}
	}
	return "Memory, from the lowest frequencies\n" + report.Table(rows) +
		remarks(r.Memory, func(m *whittle.Memory) []string { return m.Warnings })
}

func printForecast(r *job.Result) string {
	title := "Forecast"
	if r.Forecast.Differences > 0 {
		title += fmt.Sprintf(", from the differences of order %d", r.Forecast.Differences)
	}
	text := fmt.Sprintf("%v\n%s\n%v", r.Fit, title, r.Forecast)
	if r.Residuals == nil {
		return text
	}
	rows := [][]string{{"time", "residual"}}
	for t, v := range r.Residuals {
		rows = append(rows, []string{fmt.Sprint(t + 1), fmt.Sprintf("%.6g", v)})
	}
	return text + "\n" + report.Table(rows)
}

func printWhiteNoise(r *job.Result) string {
	title := fmt.Sprintf("Tests of white noise, n = %d", r.N)
	if r.Fit != nil {
		title = fmt.Sprintf("%v\nTests that the residuals are white noise", r.Fit)
	}
	var first int
	for _, a := range r.Tests {
		switch {
		case a.Err != nil || a.Result.Lags == first || a.Result.Lags == 0:
		case first == 0:
			first = a.Result.Lags
			title += fmt.Sprintf(", to lag %d", first)
		default:
			title += fmt.Sprintf(" (%s to %d)", a.Method, a.Result.Lags)
		}
	}
	return title + "\n" + testTable(r.Tests, r.Trust)
}

func printMean(r *job.Result) string {
	in := r.Intervals[0].Result
	number := func(x float64) string { return fmt.Sprintf("%.7g", x) }
	text := fmt.Sprintf("Mean, n = %d, with a %.6g%% interval on %d degrees of freedom\n", r.N, 100*in.Level, r.Mean.DF)
	text += report.Table([][]string{
		{"", "estimate", "std. err.", "lower", "upper"},
		{in.Parameter, number(in.Estimate), fmt.Sprintf("%.4g", r.Mean.StdErr), number(in.Lower), number(in.Upper)},
	})
	if r.Mean.LongRunVariance > 0 {
		text += fmt.Sprintf("long-run variance %.5g\n", r.Mean.LongRunVariance)
	}
	if len(r.Tests) > 0 {
		return text + "\n" + r.Tests[0].Result.String() // which has the same warnings
	}
	return text + report.Warnings(in.Warnings)
}

func printComparison(r *job.Result) string {
	ofSecond := r.Warnings[len(r.Series.Warnings):] // those of the first series are printed already
	return fmt.Sprintf("%sIs its spectrum that of %s? n = %d\n%v",
		report.Warnings(ofSecond), r.With.Name, len(r.With.Values), r.Tests[0].Result)
}

// mark returns what a table adds to the row of the method to trust.
func mark(method, best string) string {
	if method == best {
		return "<- trust this one"
	}
	return ""
}

// remarks lists each error and warning once, after the methods that gave it.
func remarks[R any](attempts []job.Attempt[R], warnings func(*R) []string) string {
	type remark struct{ kind, text string }
	var order []remark
	methods := map[remark][]string{}
	add := func(r remark, method string) {
		if methods[r] == nil {
			order = append(order, r)
		}
		if !slices.Contains(methods[r], method) {
			methods[r] = append(methods[r], method)
		}
	}
	for _, a := range attempts {
		if a.Err != nil {
			add(remark{"error", a.Err.Error()}, a.Method)
			continue
		}
		for _, text := range warnings(a.Result) {
			add(remark{"warning", text}, a.Method)
		}
	}
	var out strings.Builder
	for _, r := range order {
		fmt.Fprintf(&out, "%s (%s): %s\n", r.kind, strings.Join(methods[r], ", "), r.text)
	}
	return out.String()
}
