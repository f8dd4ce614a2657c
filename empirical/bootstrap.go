package empirical

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/parallel"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/whittle"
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

	// Warnings holds any reason for doubt.
	Warnings []string
}

// Bootstrap returns the frequency-domain bootstrap of a fit (Dahlhaus and Janas,
// 1996), on all cores. Each replicate multiplies the fitted spectrum by
// standardised ordinates from the source, and is fitted by the same search as
// the data were. With a taper, its distance from the estimate is stretched by √κ.
func Bootstrap(ctx context.Context, fit *whittle.Result, source Source, opts *Resampling) (*Replicates, error) {
	eq, err := fit.Equations()
	if err != nil {
		return nil, err
	}
	m, k := eq.Len, len(eq.Root)
	loop, err := opts.loop(64 * m * k)
	if err != nil {
		return nil, err
	}
	if loop.N < 2 || loop.N > 100_000_000/k {
		return nil, fault.Errorf(ErrOption, "empirical: the number of replicates is %d and must be from 2 to %d", loop.N, 100_000_000/k)
	}
	fill, err := source.sampler(fit.Standardized)
	if err != nil {
		return nil, err
	}
	means := make([]float64, m)
	fit.Likelihood().At(means, eq.Root)
	r := &Replicates{Names: eq.Names, Estimate: eq.Root, Values: mat.NewDense(loop.N, k, nil)}
	var failed atomic.Int64
	err = loop.Run(ctx, func() parallel.Body {
		likelihood, y := fit.Likelihood(), vec.Make(m)
		return func(i int, rng *rand.Rand) {
			fill(y, rng)
			floats.Mul(y, means)
			likelihood.SetOrdinates(y)
			theta := r.Values.RawRowView(i)
			copy(theta, eq.Root)
			if _, err := likelihood.Maximize(ctx, theta, nil); err != nil {
				failed.Add(1)
			}
			for a, estimate := range eq.Root {
				theta[a] += (math.Sqrt(eq.Kappa) - 1) * (theta[a] - estimate)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	for a := range k {
		r.StdErr = append(r.StdErr, stat.StdDev(mat.Col(nil, a, r.Values), nil))
	}
	if n := failed.Load(); n > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the search did not converge on %d of %d replicates, which keep the best value found", n, loop.N))
	}
	if fit.Boundary {
		r.Warnings = append(r.Warnings, "the estimate is on a bound, where the bootstrap does not describe its law: test by the bootstrap likelihood ratio")
	}
	return r, nil
}

// Quantile returns the p-quantile of each parameter's replicates. They are NaN if
// p is outside [0, 1].
func (r *Replicates) Quantile(p float64) []float64 {
	out := slices.Repeat([]float64{math.NaN()}, len(r.Names))
	if 0 <= p && p <= 1 {
		for a := range out {
			column := mat.Col(nil, a, r.Values)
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
		rows = append(rows, []string{name, report.Number(r.Estimate[a], 4), report.Number(r.StdErr[a], 4), report.Number(lower[a], 4), report.Number(upper[a], 4)})
	}
	draws, _ := r.Values.Dims()
	return fmt.Sprintf("Frequency-domain bootstrap, %d replicates\n%s%s", draws, report.Table(rows), report.Warnings(r.Warnings))
}

// MarshalJSON implements [json.Marshaler], with a list of replicates for each name.
func (r *Replicates) MarshalJSON() ([]byte, error) {
	values := make(map[string][]report.Float)
	for a, name := range r.Names {
		values[name] = report.Floats(mat.Col(nil, a, r.Values))
	}
	return json.Marshal(struct {
		Estimate report.Named              `json:"estimate"`
		StdErr   report.Named              `json:"std_err"`
		Values   map[string][]report.Float `json:"values"`
		Warnings []string                  `json:"warnings"`
	}{report.Named{Names: r.Names, Values: r.Estimate}, report.Named{Names: r.Names, Values: r.StdErr}, values, report.List(r.Warnings)})
}
