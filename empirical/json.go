package empirical

import (
	"encoding/json"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
)

type storedReplicates struct {
	Estimate report.Named              `json:"estimate"`
	StdErr   report.Named              `json:"std_err"`
	Values   map[string][]report.Float `json:"values"`
	Source   string                    `json:"source,omitempty"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler], with a list of replicates for each name.
func (r Replicates) MarshalJSON() ([]byte, error) {
	values := make(map[string][]report.Float)
	for a, name := range r.Names {
		values[name] = report.Floats(r.column(a))
	}
	return json.Marshal(storedReplicates{
		Estimate: report.Named{Names: r.Names, Values: r.Estimate},
		StdErr:   report.Named{Names: r.Names, Values: r.StdErr},
		Values:   values, Source: r.Source, Members: warning.Encode(r.Warnings, r.WarningCodes),
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (r *Replicates) UnmarshalJSON(data []byte) error {
	keys := []string{"estimate", "std_err", "values"}
	return report.Decode(data, r, "set of replicates", keys, func(s storedReplicates) string {
		names := s.Estimate.Names
		stdErr, ok := s.StdErr.In(names)
		if !ok || len(names) == 0 || len(s.Values) != len(names) {
			return "its estimates, standard errors and values are not of the same parameters"
		}
		draws := len(s.Values[names[0]])
		if draws == 0 || slices.ContainsFunc(names, func(name string) bool { return len(s.Values[name]) != draws }) {
			return "its parameters do not have the same, positive number of replicates"
		}
		*r = Replicates{Names: names, Estimate: s.Estimate.Values, StdErr: stdErr, Source: s.Source}
		r.Values = mat.NewDense(draws, len(names), nil)
		for a, name := range names {
			r.Values.SetCol(a, report.Plain(s.Values[name]))
		}
		r.Warnings, r.WarningCodes = s.Decode()
		return ""
	})
}

type storedStatistic struct {
	Value             report.Float
	DF                int
	Params            []report.Float
	Outside, Singular bool
}

// MarshalJSON implements [json.Marshaler]. The keys are the names of the fields, and an
// infinite value is the string "Infinity".
func (s Statistic) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedStatistic{report.Float(s.Value), s.DF, report.Floats(s.Params), s.Outside, s.Singular})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (s *Statistic) UnmarshalJSON(data []byte) error {
	return report.Decode(data, s, "likelihood ratio statistic", []string{"Value", "DF"}, func(v storedStatistic) string {
		*s = Statistic{float64(v.Value), v.DF, report.Plain(v.Params), v.Outside, v.Singular}
		return ""
	})
}

type storedSolution struct {
	L               report.Float
	Weights, Lambda []report.Float
	Rank            int
	Outside         bool
}

// MarshalJSON implements [json.Marshaler], as [Statistic.MarshalJSON] does.
func (s Solution) MarshalJSON() ([]byte, error) {
	weights, lambda := report.Floats(s.Weights), report.Floats(s.Lambda)
	return json.Marshal(storedSolution{report.Float(s.L), weights, lambda, s.Rank, s.Outside})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (s *Solution) UnmarshalJSON(data []byte) error {
	return report.Decode(data, s, "likelihood solution", []string{"L", "Rank"}, func(v storedSolution) string {
		*s = Solution{float64(v.L), report.Plain(v.Weights), report.Plain(v.Lambda), v.Rank, v.Outside}
		return ""
	})
}
