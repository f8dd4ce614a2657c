// Package gramschmidt makes columns orthogonal one at a time, and drops those that
// depend on the ones before. gonum's factorisations would allocate in what is the inner
// loop of every resampling method.
package gramschmidt

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/vec"
)

// Basis holds orthogonal columns with mean square 1. It allocates only when it is reset
// to a size larger than any before.
type Basis struct {
	m, k, rank int
	threshold  float64
	q          []float64 // rank columns of m
	t          []float64 // for each of those, its k coefficients on the given columns
}

// Reset empties the basis, for up to k given columns of length m. A column will count as
// dependent unless the part of it outside the basis exceeds threshold times its length.
func (b *Basis) Reset(m, k int, threshold float64) {
	b.m, b.k, b.rank, b.threshold = m, k, 0, threshold
	b.q, b.t = vec.Resize(b.q, m*k), vec.Resize(b.t, k*k)
}

// Len returns the length of a column.
func (b *Basis) Len() int { return b.m }

// Rank returns the number of columns.
func (b *Basis) Rank() int { return b.rank }

// Column returns column a, in the memory of the basis.
func (b *Basis) Column(a int) []float64 { return b.q[a*b.m:][:b.m] }

// Columns returns those from position first on, one after another.
func (b *Basis) Columns(first int) []float64 { return b.q[first*b.m : b.rank*b.m] }

func (b *Basis) coefficients(a int) []float64 { return b.t[a*b.k:][:b.k] }

// Add takes in a given column, unless it is dependent. It does not modify the column.
// The index, below k, is the place of its coefficient in [Basis.Accumulate].
func (b *Basis) Add(given []float64, index int) {
	const smallestNormal = 0x1p-1022
	size := max(slices.Max(given), -slices.Min(given))
	if size < smallestNormal {
		return
	}
	m, a := float64(b.m), b.rank
	q, t := b.Column(a), b.coefficients(a)
	vec.Affine(q, given, 1/size, 0)
	clear(t)
	t[index] = 1 / size
	whole := vec.Dot(q, q)
	for range 2 { // the second pass removes the rounding error of the first
		for c := range a {
			b.subtract(a, c, vec.Dot(q, b.Column(c))/m)
		}
	}
	if rest := vec.Dot(q, q); rest > b.threshold*b.threshold*whole {
		scale := math.Sqrt(m / rest)
		vec.Affine(q, q, scale, 0)
		floats.Scale(scale, t)
		b.rank++
	}
}

// DropLast removes the latest column, of a basis that is not empty.
func (b *Basis) DropLast() { b.rank-- }

// subtract takes a multiple of column c from column a.
func (b *Basis) subtract(a, c int, multiple float64) {
	floats.AddScaled(b.Column(a), -multiple, b.Column(c))
	floats.AddScaled(b.coefficients(a), -multiple, b.coefficients(c))
}

// Reweigh makes the columns orthogonal under the given weights, and overwrites work.
func (b *Basis) Reweigh(weights, work []float64) {
	for c := range b.rank {
		floats.MulTo(work, weights, b.Column(c))
		norm := vec.Dot(work, b.Column(c))
		for a := c + 1; a < b.rank; a++ {
			b.subtract(a, c, vec.Dot(work, b.Column(a))/norm)
		}
	}
}

// Accumulate adds to dst, which has a coefficient for each given column, a
// multiple of the combination coef of the basis.
func (b *Basis) Accumulate(dst []float64, multiple float64, coef []float64) {
	for a, v := range coef {
		floats.AddScaled(dst, multiple*v, b.coefficients(a))
	}
}
