package orthogonal

import (
	"encoding/json"
	"slices"

	"github.com/fdinfer/fdinfer/internal/report"
)

type storedSample struct {
	Estimate report.Named `json:"estimate"`
	StdErr   report.Named `json:"std_err"`
	DF       int          `json:"df"`

	// Names gives the order of the copies. They are lists, since names may repeat.
	Names  []string    `json:"names,omitempty"`
	Copies [][]float64 `json:"copies,omitempty"`
}

// MarshalJSON implements [json.Marshaler]. Estimates and standard errors are objects by
// name, and the copies are a list for each of the names.
func (s Sample) MarshalJSON() ([]byte, error) {
	stdErr := make([]float64, len(s.Names))
	for a := range stdErr {
		stdErr[a] = s.StdErr(a)
	}
	return json.Marshal(storedSample{
		Estimate: report.Named{Names: s.Names, Values: s.Estimate},
		StdErr:   report.Named{Names: s.Names, Values: stdErr},
		DF:       s.DF(), Names: s.Names, Copies: s.Copies,
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption]. From JSON that has
// no copies, the sample keeps its estimates, standard errors and degrees of freedom.
func (s *Sample) UnmarshalJSON(data []byte) error {
	return report.Decode(data, s, "sample of copies", []string{"estimate", "std_err", "df"}, func(v storedSample) string {
		if v.Names == nil {
			v.Names = v.Estimate.Names
		}
		estimate, hasEstimates := inOrder(v.Estimate, v.Names)
		stdErr, hasErrors := inOrder(v.StdErr, v.Names)
		switch {
		case len(v.Names) == 0 || !hasEstimates || !hasErrors:
			return "its estimates and standard errors are not of the same statistics"
		case v.DF < 1:
			return "it has no degrees of freedom"
		case v.Copies == nil:
			*s = Sample{Names: v.Names, Estimate: estimate, stdErr: stdErr, df: v.DF}
		case len(v.Copies) != len(v.Names) || len(v.Copies[0]) != v.DF || !report.SameLen(v.Copies[0], v.Copies...):
			return "each statistic needs as many copies as there are degrees of freedom"
		default:
			*s = Sample{Names: v.Names, Estimate: estimate, Copies: v.Copies}
		}
		return ""
	})
}

// inOrder is [report.Named.In] for names that may repeat, as those of two weights may.
func inOrder(n report.Named, names []string) ([]float64, bool) {
	if slices.Equal(n.Names, names) {
		return n.Values, true
	}
	return n.In(names)
}

type storedDistribution struct {
	Statistic float64      `json:"statistic"`
	PValue    report.Named `json:"p_value"`
	Copies    []float64    `json:"copies"`
	Terms     int          `json:"terms"`
	Nu        float64      `json:"nu"`
	Scale     float64      `json:"scale"`
}

// MarshalJSON implements [json.Marshaler]. The p-values are an object by rule.
func (d Distribution) MarshalJSON() ([]byte, error) {
	var p report.Named
	for rule := Rank; rule <= Quantile; rule++ {
		p.Names, p.Values = append(p.Names, rule.String()), append(p.Values, d.PValue(rule))
	}
	return json.Marshal(storedDistribution{d.Statistic, p, d.Copies, d.Terms, d.Nu, d.Scale})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (d *Distribution) UnmarshalJSON(data []byte) error {
	keys := []string{"statistic", "copies", "terms", "nu", "scale"}
	return report.Decode(data, d, "distribution of copies", keys, func(s storedDistribution) string {
		if len(s.Copies) < 2 || !(s.Nu > 0) {
			return "it needs at least two copies, and positive degrees of freedom"
		}
		*d = Distribution{Statistic: s.Statistic, Copies: s.Copies, Terms: s.Terms, Nu: s.Nu, Scale: s.Scale}
		return ""
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (c *Comparison) UnmarshalJSON(data []byte) error {
	type fields Comparison
	return report.Decode(data, c, "comparison of spectra", []string{"distance", "copies", "power"}, func(s fields) string {
		if len(s.Copies) < 2 {
			return "it needs at least two copies"
		}
		*c = Comparison(s)
		return ""
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (s *Selection) UnmarshalJSON(data []byte) error {
	type fields Selection
	return report.Decode(data, s, "choice of shifts", []string{"shifts", "candidates", "criterion"}, func(v fields) string {
		if len(v.Candidates) != len(v.Criterion) {
			return "each candidate needs one value of the criterion"
		}
		*s = Selection(v)
		return ""
	})
}
