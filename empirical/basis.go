package empirical

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/vec"
)

// basis holds orthogonal columns with mean square 1, made one at a time by
// Gram-Schmidt from k given ones. gonum's factorisations would allocate in what
// is the inner loop of every resampling method.
type basis struct {
	m, k, rank int
	q          []float64 // rank columns of m
	t          []float64 // for each of those, its k coefficients on the given columns
}

// resized returns a slice of length n, in the memory of x if that is enough.
func resized(x []float64, n int) []float64 {
	if cap(x) < n {
		return vec.Make(n)
	}
	return x[:n]
}

func (b *basis) reset(m, k int) {
	b.m, b.k, b.rank = m, k, 0
	b.q, b.t = resized(b.q, m*k), resized(b.t, k*k)
}

func (b *basis) column(a int) []float64       { return b.q[a*b.m:][:b.m] }
func (b *basis) coefficients(a int) []float64 { return b.t[a*b.k:][:b.k] }

// columns returns those from position first on.
func (b *basis) columns(first int) []float64 { return b.q[first*b.m : b.rank*b.m] }

// add takes in the given column of that index, unless all but rounding error of
// it is in the basis already.
func (b *basis) add(given []float64, index int) {
	size := max(slices.Max(given), -slices.Min(given))
	if size < 0x1p-1022 {
		return
	}
	m, a := float64(b.m), b.rank
	q, t := b.column(a), b.coefficients(a)
	vec.Affine(q, given, 1/size, 0)
	clear(t)
	t[index] = 1 / size
	whole := vec.Dot(q, q)
	for range 2 { // the second pass removes the rounding error of the first
		for c := range a {
			b.subtract(a, c, vec.Dot(q, b.column(c))/m)
		}
	}
	if rest := vec.Dot(q, q); rest > 1e-20*whole {
		scale := math.Sqrt(m / rest)
		vec.Affine(q, q, scale, 0)
		floats.Scale(scale, t)
		b.rank++
	}
}

// subtract takes a multiple of column c from column a.
func (b *basis) subtract(a, c int, multiple float64) {
	floats.AddScaled(b.column(a), -multiple, b.column(c))
	floats.AddScaled(b.coefficients(a), -multiple, b.coefficients(c))
}

// reweigh makes the columns orthogonal under the given weights, and overwrites work.
func (b *basis) reweigh(weights, work []float64) {
	for c := range b.rank {
		floats.MulTo(work, weights, b.column(c))
		norm := vec.Dot(work, b.column(c))
		for a := c + 1; a < b.rank; a++ {
			b.subtract(a, c, vec.Dot(work, b.column(a))/norm)
		}
	}
}

// accumulate adds to dst, which has a coefficient for each given column, a
// multiple of the combination coef of the basis.
func (b *basis) accumulate(dst []float64, multiple float64, coef []float64) {
	for a, v := range coef {
		floats.AddScaled(dst, multiple*v, b.coefficients(a))
	}
}
