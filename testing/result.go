package testing

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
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

	// Source names the replicates of a bootstrap, such as "gaussian-series" or
	// "moving-blocks". It is empty for any other test.
	Source string

	// Bound says that no draw was as extreme as the data, so that PValue is only an
	// upper bound.
	Bound bool

	// Outside says that no weights give the estimating equations mean zero at the
	// null, so that the statistic is infinite.
	Outside bool

	// Warnings holds any reason for doubt, and WarningCodes the stable code of each.
	Warnings, WarningCodes []string
}

func (r *Result) warn(warnings ...warning.Warning) {
	warning.Add(&r.Warnings, &r.WarningCodes, warnings...)
}

// String formats the result as a table.
func (r Result) String() string {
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

type storedResult struct {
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
	Source        string                  `json:"source,omitempty"`
	EffectiveSize report.Float            `json:"effective_size,omitempty"`
	Bound         bool                    `json:"p_value_is_bound,omitempty"`
	Outside       bool                    `json:"outside_hull,omitempty"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler]. It leaves out the fields that do not
// apply. An infinity is the string "Infinity" or "-Infinity".
func (r Result) MarshalJSON() ([]byte, error) {
	s := storedResult{
		Method: r.Method, Alternative: r.Alternative,
		Null: convert[report.Float](r.Null), Estimate: convert[report.Float](r.Estimate),
		Statistic: report.Float(r.Statistic), DF: r.DF, DenominatorDF: r.DenominatorDF,
		PValue: report.Float(r.PValue), SmoothPValue: report.Float(r.SmoothPValue),
		Lags: r.Lags, Shifts: r.Shifts,
		Draws: r.Draws, Source: r.Source, EffectiveSize: report.Float(r.EffectiveSize),
		Bound: r.Bound, Outside: r.Outside,
		Members: warning.Encode(r.Warnings, r.WarningCodes),
	}
	if r.Draws > 0 {
		s.MCStdErr = (*report.Float)(&r.MCStdErr)
	}
	return json.Marshal(s)
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (r *Result) UnmarshalJSON(data []byte) error {
	return report.Decode(data, r, "test", []string{"method", "statistic", "p_value"}, func(s storedResult) string {
		*r = Result{
			Method: s.Method, Alternative: s.Alternative,
			Null: convert[float64](s.Null), Estimate: convert[float64](s.Estimate),
			Statistic: float64(s.Statistic), DF: s.DF, DenominatorDF: s.DenominatorDF,
			PValue: float64(s.PValue), SmoothPValue: float64(s.SmoothPValue),
			Lags: s.Lags, Shifts: s.Shifts,
			Draws: s.Draws, Source: s.Source, EffectiveSize: float64(s.EffectiveSize),
			Bound: s.Bound, Outside: s.Outside,
		}
		if s.MCStdErr != nil {
			r.MCStdErr = float64(*s.MCStdErr)
		}
		r.Warnings, r.WarningCodes = s.Decode()
		return ""
	})
}

// convert changes the type of values by name. It returns nil if there are none.
func convert[To, From ~float64](values map[string]From) map[string]To {
	if len(values) == 0 {
		return nil
	}
	out := make(map[string]To, len(values))
	for name, v := range values {
		out[name] = To(v)
	}
	return out
}
