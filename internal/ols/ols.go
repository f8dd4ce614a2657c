// Package ols regresses on a constant and fixed columns by least squares.
//
// It solves the normal equations, which take one pass over the rows. That suits
// the columns of a log spectrum, which are long and close to orthogonal.
package ols

import (
	"slices"

	"github.com/fdinfer/fdinfer/internal/dense"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// Design is a set of columns, factored once for any number of responses.
type Design struct {
	sums          func(dst, y []float64) // sets dst to the products of y with the columns
	rows          int
	mean, factors []float64
}

// New returns the design of the columns, which lie one after another in cols
// and have the given number of rows. It keeps cols. The result is nil if they
// and the constant are collinear.
func New(cols []float64, rows int) *Design {
	d := FromMoments(len(cols)/rows, rows, func(first, second, w []float64) float64 { return vec.Moments(first, second, w, cols) })
	if d != nil {
		d.sums = func(dst, y []float64) {
			for a := range dst {
				dst[a] = vec.Dot(y, cols[a*rows:])
			}
		}
	}
	return d
}

// FromMoments is [New] for k columns that are known only through a function that
// acts on them as [vec.Moments] does.
func FromMoments(k, rows int, moments func(first, second, w []float64) float64) *Design {
	unused := make([]float64, k*k)
	d := &Design{
		sums: func(dst, y []float64) { moments(dst, unused, y) },
		rows: rows, mean: make([]float64, k), factors: make([]float64, k*k),
	}
	moments(d.mean, d.factors, slices.Repeat([]float64{1 / float64(rows)}, rows))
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

// Len returns the number of columns.
func (d *Design) Len() int { return len(d.mean) }

// Fit sets slopes to the coefficients of the columns. It returns that of the
// constant, and the sum of squares that the columns explain. It does not allocate.
func (d *Design) Fit(slopes, y []float64) (intercept, explained float64) {
	sum := vec.Sum(y)
	d.sums(slopes, y)
	for a, mean := range d.mean {
		slopes[a] -= mean * sum
	}
	explained = dense.Solve(d.factors, slopes)
	return sum/float64(d.rows) - vec.Dot(d.mean, slopes), explained
}

// Variances returns those of the intercept and then of each slope, for errors
// of variance 1.
func (d *Design) Variances() []float64 {
	work := slices.Clone(d.mean)
	variances := []float64{1/float64(d.rows) + dense.Solve(d.factors, work)}
	for a := range work {
		clear(work)
		work[a] = 1
		variances = append(variances, dense.Solve(d.factors, work))
	}
	return variances
}
