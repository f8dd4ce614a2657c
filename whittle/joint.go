package whittle

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
)

// JointMemory is an estimate of the memory parameters of several series at once. Each of its
// lists has an entry for each series. Treat it as read-only.
type JointMemory struct {
	// Method names the estimator, and Names the series.
	Method string
	Names  []string

	// D holds the joint estimates, with their standard errors and their covariance.
	D, StdErr  []float64
	Covariance [][]float64

	// Separate holds the estimate of [LocalWhittle] from each series alone, at the same
	// frequencies. All of them have the standard error SeparateStdErr.
	Separate       []float64
	SeparateStdErr float64

	// Correlation is that of the series at those frequencies, once their memory is removed.
	Correlation [][]float64

	// Bandwidth is the number of ordinates used.
	Bandwidth int

	// Warnings holds any reason for doubt, and WarningCodes a stable code for each.
	Warnings, WarningCodes []string
}

// String formats the estimates as a table, and then the warnings.
func (m *JointMemory) String() string {
	rows := [][]string{{"series", "d", "std. err.", "d alone", "std. err."}}
	for _, name := range m.Names {
		rows[0] = append(rows[0], "corr. "+name)
	}
	for a, name := range m.Names {
		row := []string{name}
		for _, v := range []float64{m.D[a], m.StdErr[a], m.Separate[a], m.SeparateStdErr} {
			row = append(row, report.Number(v, 4))
		}
		for _, v := range m.Correlation[a] {
			row = append(row, fmt.Sprintf("%.3f", v))
		}
		rows = append(rows, row)
	}
	return fmt.Sprintf("%s, from %d ordinates\n%s%s", m.Method, m.Bandwidth, report.Table(rows), report.Warnings(m.Warnings))
}

// storedJointMemory is the JSON of a [JointMemory].
type storedJointMemory struct {
	Method         string       `json:"method"`
	Names          []string     `json:"columns"`
	D              report.Named `json:"d"`
	StdErr         report.Named `json:"std_err"`
	Covariance     [][]float64  `json:"covariance"`
	Separate       report.Named `json:"separate_d"`
	SeparateStdErr float64      `json:"separate_std_err"`
	Correlation    [][]float64  `json:"correlation"`
	Bandwidth      int          `json:"bandwidth"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler].
func (m JointMemory) MarshalJSON() ([]byte, error) {
	if err := m.Check(); err != nil {
		return nil, err
	}
	named := func(values []float64) report.Named { return report.Named{Names: m.Names, Values: values} }
	return json.Marshal(storedJointMemory{
		m.Method, m.Names, named(m.D), named(m.StdErr), m.Covariance, named(m.Separate), m.SeparateStdErr,
		m.Correlation, m.Bandwidth, warning.Encode(m.Warnings, m.WarningCodes),
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (m *JointMemory) UnmarshalJSON(data []byte) error {
	return report.Decode(data, m, "joint estimate of memory", []string{"columns", "d"}, func(s storedJointMemory) string {
		decoded := JointMemory{
			Method: s.Method, Names: s.Names, Covariance: s.Covariance, SeparateStdErr: s.SeparateStdErr,
			Correlation: s.Correlation, Bandwidth: s.Bandwidth,
		}
		decoded.D, _ = s.D.In(s.Names)
		decoded.StdErr, _ = s.StdErr.In(s.Names)
		decoded.Separate, _ = s.Separate.In(s.Names)
		if decoded.Check() != nil {
			return report.UnequalLists
		}
		decoded.Warnings, decoded.WarningCodes = s.Decode()
		*m = decoded
		return ""
	})
}

// Check returns an [ErrOption] unless the estimate has two or more series, and every entry for each.
func (m *JointMemory) Check() error {
	if m != nil {
		q := len(m.Names)
		lists := slices.Concat([][]float64{m.D, m.StdErr, m.Separate}, m.Covariance, m.Correlation)
		if q >= 2 && len(m.Covariance) == q && len(m.Correlation) == q && report.SameLen(make([]float64, q), lists...) {
			return nil
		}
	}
	return fault.Errorf(ErrOption, "whittle: the joint estimate is nil or incomplete: make it with MultivariateLocalWhittle")
}
