package empirical

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/report"
)

// Replicates holds bootstrap copies of an estimate. Treat it as read-only.
type Replicates struct {
	// Names and Estimate hold the fit's free parameters.
	Names    []string
	Estimate []float64

	// Values has a row for each replicate and a column for each parameter.
	Values *mat.Dense

	// StdErr holds the standard deviation of each column.
	StdErr []float64

	// Source names how the ordinates were drawn: "exponential-ordinates" or
	// "resampled-ordinates". It is empty if it was decoded from JSON that does not say.
	Source string

	// Warnings holds any reason for doubt, and WarningCodes a stable code for each.
	Warnings, WarningCodes []string
}

func (r *Replicates) column(a int) []float64 { return mat.Col(nil, a, r.Values) }

// Quantile returns the p-quantile of each parameter's replicates. They are NaN if
// p is outside [0, 1].
func (r *Replicates) Quantile(p float64) []float64 {
	out := slices.Repeat([]float64{math.NaN()}, len(r.Names))
	if 0 <= p && p <= 1 {
		for a := range out {
			column := r.column(a)
			slices.Sort(column)
			out[a] = stat.Quantile(p, stat.Empirical, column, nil)
		}
	}
	return out
}

// String formats a summary as a table.
func (r *Replicates) String() string {
	rows := [][]string{{"", "estimate", "std. err.", "2.5%", "97.5%"}}
	lower, upper := r.Quantile(0.025), r.Quantile(0.975)
	for a, name := range r.Names {
		row := []string{name}
		for _, v := range []float64{r.Estimate[a], r.StdErr[a], lower[a], upper[a]} {
			row = append(row, report.Number(v, 4))
		}
		rows = append(rows, row)
	}
	var draws int
	if r.Values != nil {
		draws, _ = r.Values.Dims()
	}
	return fmt.Sprintf("Frequency-domain bootstrap, %d replicates\n%s%s", draws, report.Table(rows), report.Warnings(r.Warnings))
}
