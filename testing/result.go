package testing

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/fdinfer/fdinfer/internal/report"
)

// Result is the outcome of any test. Treat it as read-only.
type Result struct {
	// Method is the name of the test, such as "fdes-wald".
	Method string

	// Null holds the hypothesised values, if the hypothesis has any, and Estimate the
	// estimates of the same quantities.
	Null     Null
	Estimate map[string]float64

	Alternative Alternative

	// Statistic is the test statistic, or its signed root for a one-sided test of
	// parameters. For [SPBB] it is the estimate or autocorrelation that is pivoted.
	Statistic float64

	// DF is the number of restrictions, or the degrees of freedom of a t statistic.
	// DenominatorDF is the second number of an F statistic. Each is 0 where it does
	// not apply.
	DF, DenominatorDF int

	// PValue is the probability, under the null, of a statistic at least as extreme.
	PValue float64

	// SmoothPValue approximates a p-value that comes from ranks in an orthogonal
	// sample, and can go below the least of those. It is 0 for any other test.
	SmoothPValue float64

	// Lags and Shifts are the numbers of each that the test used, or 0.
	Lags, Shifts int

	// Draws is the number of random draws or replicates behind the p-value, or 0.
	// MCStdErr is the standard error that they leave in it, and EffectiveSize that
	// of an importance sample.
	Draws         int
	MCStdErr      float64
	EffectiveSize float64

	// Bound says that no draw was as extreme as the data, so that PValue is only an
	// upper bound.
	Bound bool

	// Outside says that no weights give the estimating equations mean zero at the
	// null, so that the statistic is infinite.
	Outside bool

	// Warnings holds any reason for doubt.
	Warnings []string
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// String formats the result as a table.
func (r *Result) String() string {
	title := r.Method + " test"
	if len(r.Null) > 0 {
		var parts []string
		for _, name := range r.Null.names() {
			parts = append(parts, fmt.Sprintf("%s = %v", name, r.Null[name]))
		}
		title += " of " + strings.Join(parts, ", ")
	}
	if r.Alternative != TwoSided {
		title += ", against " + r.Alternative.String()
	}
	rows := [][]string{{"statistic", report.Number(r.Statistic, 3)}}
	if r.DenominatorDF > 0 {
		rows = append(rows, []string{"df", fmt.Sprintf("%d, %d", r.DF, r.DenominatorDF)})
	} else if r.DF > 0 {
		rows = append(rows, []string{"df", fmt.Sprint(r.DF)})
	}
	p := report.Number(r.PValue, 4)
	if r.Bound {
		p = "< " + p
	}
	rows = append(rows, []string{"p-value", p})
	if r.SmoothPValue > 0 {
		rows = append(rows, []string{"smooth p-value", report.Number(r.SmoothPValue, 4)})
	}
	if r.Draws > 0 && !r.Bound {
		rows = append(rows, []string{"Monte Carlo error", report.Number(r.MCStdErr, 4)})
	}
	return title + "\n" + report.Table(rows) + report.Warnings(r.Warnings)
}

// MarshalJSON implements [json.Marshaler]. It leaves out the fields that do not
// apply. An infinity is the string "Infinity" or "-Infinity".
func (r *Result) MarshalJSON() ([]byte, error) {
	var mcStdErr *report.Float
	if r.Draws > 0 {
		mcStdErr = (*report.Float)(&r.MCStdErr)
	}
	return json.Marshal(struct {
		Method        string                  `json:"method"`
		Null          map[string]report.Float `json:"null,omitempty"`
		Estimate      map[string]report.Float `json:"estimate,omitempty"`
		Alternative   Alternative             `json:"alternative"`
		Statistic     report.Float            `json:"statistic"`
		DF            int                     `json:"df,omitempty"`
		DenominatorDF int                     `json:"denominator_df,omitempty"`
		PValue        report.Float            `json:"p_value"`
		SmoothPValue  report.Float            `json:"smooth_p_value,omitempty"`
		Lags          int                     `json:"lags,omitempty"`
		Shifts        int                     `json:"shifts,omitempty"`
		MCStdErr      *report.Float           `json:"mc_std_err,omitempty"`
		Draws         int                     `json:"draws,omitempty"`
		EffectiveSize report.Float            `json:"effective_size,omitempty"`
		Bound         bool                    `json:"p_value_is_bound,omitempty"`
		Outside       bool                    `json:"outside_hull,omitempty"`
		Warnings      []string                `json:"warnings"`
	}{
		r.Method, byName(r.Null), byName(r.Estimate), r.Alternative, report.Float(r.Statistic), r.DF, r.DenominatorDF, report.Float(r.PValue),
		report.Float(r.SmoothPValue), r.Lags, r.Shifts, mcStdErr, r.Draws, report.Float(r.EffectiveSize), r.Bound, r.Outside, report.List(r.Warnings),
	})
}

func byName(values map[string]float64) map[string]report.Float {
	out := make(map[string]report.Float, len(values))
	for name, v := range values {
		out[name] = report.Float(v)
	}
	return out
}
