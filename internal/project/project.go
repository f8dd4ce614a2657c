// Package project removes from a series its least-squares fit on seasonal means and other
// columns, and says how much of each Fourier frequency goes with it.
//
// The seasonal means are never formed as columns, so their cost does not grow with the period.
package project

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/internal/gramschmidt"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// Dependent is the share of a column's length below which what is left of it is rounding error.
const Dependent = 1e-9

// Projection is a regression on fixed columns. It may be shared between goroutines.
type Projection struct {
	n, period int
	basis     gramschmidt.Basis // of the columns, less their seasonal means
}

// New returns the projection of n values on the columns and on a mean for each of period
// seasons. A period of 0 means one mean for all. It leaves out the columns that depend on those
// before them, and returns their positions.
func New(n, period int, columns [][]float64) (p *Projection, dependent []int) {
	p = &Projection{n: n, period: max(1, period)}
	p.basis.Reset(n, len(columns), Dependent)
	for i, column := range columns {
		rest, rank := slices.Clone(column), p.basis.Rank()
		p.removeMeans(rest)
		// A column far from zero keeps few digits of its variation, so that is judged by its rounding.
		const rounding = 1e-13
		if floats.Norm(rest, math.Inf(1)) > rounding*floats.Norm(column, math.Inf(1)) {
			p.basis.Add(rest, i)
		}
		if p.basis.Rank() == rank {
			dependent = append(dependent, i)
		}
	}
	return p, dependent
}

// Len returns the length of series that the projection takes.
func (p *Projection) Len() int { return p.n }

// Remove overwrites x with its residuals. It does not allocate.
func (p *Projection) Remove(x []float64) {
	p.removeMeans(x)
	for range 2 { // the second pass removes the rounding error of the first
		for a := range p.basis.Rank() {
			q := p.basis.Column(a)
			floats.AddScaled(x, -vec.Dot(x, q)/float64(p.n), q)
		}
	}
}

func (p *Projection) removeMeans(x []float64) {
	for season := range min(p.period, p.n) {
		for range 2 { // as in Remove
			var sum float64
			for t := season; t < p.n; t += p.period {
				sum += x[t]
			}
			mean := sum / p.count(season)
			for t := season; t < p.n; t += p.period {
				x[t] -= mean
			}
		}
	}
}

// count returns the number of values in a season.
func (p *Projection) count(season int) float64 {
	return float64((p.n - season + p.period - 1) / p.period)
}

// Basis yields an orthonormal one of the regression, each member in the same slice.
func (p *Projection) Basis() iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		column := make([]float64, p.n)
		for season := range min(p.period, p.n) {
			clear(column)
			for t := season; t < p.n; t += p.period {
				column[t] = 1 / math.Sqrt(p.count(season))
			}
			if !yield(column) {
				return
			}
		}
		for a := range p.basis.Rank() {
			if !yield(floats.ScaleTo(column, 1/math.Sqrt(float64(p.n)), p.basis.Column(a))) {
				return
			}
		}
	}
}

// Leverages returns, for j from 0 to n/2, the share by which the projection lowers the mean
// ordinate of white noise at ω = 2πj/n. For a taper h with a unit sum of squares, and an
// orthonormal basis q of the regression, that is
//
//	Σ_q |Σ_t h_t q_t exp(-itω)|².
func (p *Projection) Leverages(taper []float64) []float64 {
	plan, work := fft.NewReal(p.n), make([]float64, p.n)
	// The terms of the seasonal means are the transform of the taper's products within each season.
	for season := range min(p.period, p.n) {
		var weights []float64
		for t := season; t < p.n; t += p.period {
			weights = append(weights, taper[t])
		}
		for k, product := range fft.Correlate(weights)[len(weights)-1:] {
			work[k*p.period] += 2 * product / p.count(season)
		}
	}
	work[0] /= 2
	transform := plan.Coefficients(nil, work)
	leverages := make([]float64, len(transform))
	for j, c := range transform {
		leverages[j] = real(c)
	}
	for a := range p.basis.Rank() {
		for j, c := range plan.Coefficients(transform, floats.MulTo(work, taper, p.basis.Column(a))) {
			leverages[j] += (real(c)*real(c) + imag(c)*imag(c)) / float64(p.n)
		}
	}
	return leverages
}
