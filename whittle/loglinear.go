package whittle

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/spectral"
)

// LogLinear is an estimate of a log spectrum, ln 2πf = c0 + ln g, by other means
// than maximum likelihood. Treat it as read-only.
type LogLinear struct {
	// Method describes how it was made.
	Method string
	Model  spectral.Model

	// Names and Estimate hold c0, which is ln σ², and then the model's parameters.
	// So does StdErr, which is nil for a shrunken estimate, whose bias is unknown.
	Names            []string
	Estimate, StdErr []float64

	// Rho is the weight of the penalty, if there is one.
	Rho float64

	// DF is the effective number of parameters, and LogLik is ℓ, without any penalty.
	DF, LogLik float64

	// Warnings holds any reason for doubt, and WarningCodes a stable code for each.
	Warnings, WarningCodes []string
}

// Process returns the model with these estimates.
func (l *LogLinear) Process() spectral.Process {
	// A variance of zero would mean 1.
	return spectral.Process{
		Model: l.Model, Params: slices.Clone(l.Estimate[1:]),
		Sigma2: max(math.Exp(l.Estimate[0]), math.SmallestNonzeroFloat64),
	}
}

// String formats the estimate as a table, without the coefficients that are zero.
func (l *LogLinear) String() string {
	rows := [][]string{{"", "estimate"}}
	if l.StdErr != nil {
		rows[0] = append(rows[0], "std. err.")
	}
	for a, name := range l.Names {
		if row := []string{name, report.Number(l.Estimate[a], 4)}; l.StdErr != nil {
			rows = append(rows, append(row, report.Number(l.StdErr[a], 4)))
		} else if l.Estimate[a] != 0 {
			rows = append(rows, row)
		}
	}
	return fmt.Sprintf("%s, %v\n%sloglik %.2f, df %.2f\n%s",
		l.Method, l.Model, report.Table(rows), l.LogLik, l.DF, report.Warnings(l.Warnings))
}

// storedLogLinear is the JSON of a [LogLinear].
type storedLogLinear struct {
	Method   string       `json:"method"`
	Model    string       `json:"model"`
	Estimate report.Named `json:"estimate"`
	StdErr   report.Named `json:"std_err,omitzero"`
	Rho      float64      `json:"rho,omitzero"`
	DF       float64      `json:"df"`
	LogLik   report.Float `json:"loglik"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler].
func (l LogLinear) MarshalJSON() ([]byte, error) {
	s := storedLogLinear{
		Method: l.Method, Model: nameOf(l.Model), Estimate: report.Named{Names: l.Names, Values: l.Estimate},
		Rho: l.Rho, DF: l.DF, LogLik: report.Float(l.LogLik), Members: warning.Encode(l.Warnings, l.WarningCodes),
	}
	if l.StdErr != nil {
		s.StdErr = report.Named{Names: l.Names, Values: l.StdErr}
	}
	return json.Marshal(s)
}

// UnmarshalJSON implements [json.Unmarshaler]. The JSON holds only the name of the model,
// so the methods of the estimate's process then give [ErrModel].
func (l *LogLinear) UnmarshalJSON(data []byte) error {
	return report.Decode(data, l, "log-linear estimate", []string{"model", "estimate", "df"}, func(s storedLogLinear) string {
		stdErr, ok := s.StdErr.In(s.Estimate.Names)
		switch {
		case len(s.Estimate.Names) == 0:
			return "it has no coefficient"
		case !ok && s.StdErr.Names != nil:
			return namesDiffer
		}
		*l = LogLinear{
			Method: s.Method, Model: modelName(s.Model), Names: s.Estimate.Names, Estimate: s.Estimate.Values, StdErr: stdErr,
			Rho: s.Rho, DF: s.DF, LogLik: float64(s.LogLik),
		}
		l.Warnings, l.WarningCodes = s.Decode()
		return ""
	})
}
