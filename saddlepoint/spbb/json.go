package spbb

import (
	"encoding/json"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
)

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (m *Masses) UnmarshalJSON(data []byte) error {
	type fields Masses
	return report.Decode(data, m, "pair of masses", []string{"lower", "upper"}, func(s fields) string {
		*m = Masses(s)
		return ""
	})
}

// MarshalJSON implements [json.Marshaler]. Warnings and their codes are left out if there are none.
func (p PValues) MarshalJSON() ([]byte, error) {
	type fields PValues
	p.Warnings, p.WarningCodes = warning.Split(warning.Join(p.Warnings, p.WarningCodes))
	return json.Marshal(fields(p))
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (p *PValues) UnmarshalJSON(data []byte) error {
	type fields PValues
	return report.Decode(data, p, "set of p-values", []string{"less", "greater", "two_sided"}, func(s fields) string {
		*p = PValues(s)
		p.Warnings, p.WarningCodes = warning.Split(warning.Join(s.Warnings, s.WarningCodes))
		return ""
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The keys are the names of the fields, and
// the error is [ErrOption]. The JSON does not hold the estimator, so a decoded pivot has an
// empty one, and gives that error for any p-value.
func (p *Pivot) UnmarshalJSON(data []byte) error {
	type fields Pivot
	return report.Decode(data, p, "pivot", []string{"Estimate", "Statistic"}, func(s fields) string {
		*p = Pivot(s)
		return ""
	})
}
