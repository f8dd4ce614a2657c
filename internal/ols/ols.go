// Package ols regresses on a constant and fixed columns by least squares.
//
// It solves the normal equations, which take one pass over the rows. That suits
// the columns of a log spectrum, which are long and close to orthogonal.
package ols

import (
	"github.com/fdinfer/fdinfer/internal/dense"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// Design is a set of columns, factored once for any number of responses.
type Design struct {
	cols          []float64
	rows          int
	mean, factors []float64
}

// New returns the design of the columns, which lie one after another in cols
// and have the given number of rows. It keeps cols. The result is nil if they
// and the constant are collinear.
func New(cols []float64, rows int) *Design {
	k := len(cols) / rows
	d := &Design{cols: cols, rows: rows, mean: make([]float64, k), factors: make([]float64, k*k)}
	weights := make([]float64, rows)
	vec.Affine(weights, weights, 0, 1/float64(rows))
	vec.Moments(d.mean, d.factors, weights, cols)
	for a := range k {
		raw := d.factors[a*k+a]
		for b := range k {
			d.factors[a*k+b] = float64(rows) * (d.factors[a*k+b] - d.mean[a]*d.mean[b])
		}
		if d.factors[a*k+a] < 1e-13*float64(rows)*raw {
			return nil // the column is constant, but for rounding error
		}
	}
	if !dense.Factor(d.factors, k) {
		return nil
	}
	return d
}

// Fit sets slopes to the coefficients of the columns. It returns that of the
// constant, and the sum of squares that the columns explain. It does not allocate.
func (d *Design) Fit(slopes, y []float64) (intercept, explained float64) {
	sum := vec.Sum(y)
	for a, mean := range d.mean {
		slopes[a] = vec.Dot(y, d.cols[a*d.rows:]) - mean*sum
	}
	explained = dense.Solve(d.factors, slopes)
	return sum/float64(d.rows) - vec.Dot(d.mean, slopes), explained
}

// Variances returns those of the intercept and then of each slope, for errors
// of variance 1.
func (d *Design) Variances() []float64 {
	work := append([]float64(nil), d.mean...)
	variances := []float64{1/float64(d.rows) + dense.Solve(d.factors, work)}
	for a := range work {
		clear(work)
		work[a] = 1
		variances = append(variances, dense.Solve(d.factors, work))
	}
	return variances
}
