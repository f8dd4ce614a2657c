package app

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/report"
)

// Outcome is what came of a job on one series: a report, or else an error.
type Outcome struct {
	Series input.Series
	Report Report
	Err    error
}

// Do runs a job, which has been checked, on a series.
func Do(ctx context.Context, job Job, s input.Series, env Env) Outcome {
	r, err := job.Run(ctx, s, env)
	if err != nil {
		return Outcome{Series: s, Err: err}
	}
	return Outcome{Series: s, Report: r}
}

// Failure returns the error, or one for a report in which no method could run.
func (o Outcome) Failure() error {
	if r, ok := o.Report.(interface{ Failure() error }); ok {
		return r.Failure()
	}
	return o.Err
}

// String formats the outcome as tables under the name of the series.
func (o Outcome) String() string {
	if o.Err != nil {
		return fmt.Sprintf("Series %s\nerror: %v\n", o.Series.Name, o.Err)
	}
	return fmt.Sprintf("Series %s\n%s%v", o.Series.Name, report.Warnings(o.Series.Warnings), o.Report)
}

// MarshalJSON implements [json.Marshaler]. The object has series and error, or
// else series, n, the members of the report, and warnings.
func (o Outcome) MarshalJSON() ([]byte, error) {
	if o.Err != nil {
		return json.Marshal(struct {
			Series string `json:"series"`
			Error  string `json:"error"`
		}{o.Series.Name, o.Err.Error()})
	}
	body, err := o.Report.MarshalJSON()
	if err != nil {
		return nil, err
	}
	name, _ := json.Marshal(o.Series.Name) // strings always marshal
	out := fmt.Appendf(nil, `{"series":%s,"n":%d`, name, len(o.Series.Values))
	warnings := slices.Clone(o.Series.Warnings)
	members := json.NewDecoder(bytes.NewReader(body))
	if _, err := members.Token(); err != nil {
		return nil, err
	}
	for members.More() {
		var value json.RawMessage
		key, err := members.Token()
		if err == nil {
			err = members.Decode(&value)
		}
		if err == nil && key == "warnings" {
			var own []string
			err = json.Unmarshal(value, &own)
			warnings = append(warnings, own...)
		} else if key != "n" && key != "series" {
			out = fmt.Appendf(out, `,%q:%s`, key, value)
		}
		if err != nil {
			return nil, err
		}
	}
	list, _ := json.Marshal(report.List(warnings))
	return fmt.Appendf(out, `,"warnings":%s}`, list), nil
}
