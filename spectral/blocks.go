package spectral

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/ols"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// bindCosines returns the evaluator of a sum of cosines and, unless the column
// is nil, a pole.
func bindCosines(freq []float64, order int, pole []float64) native {
	size := 64
	if len(freq) >= 4096 {
		size = 256
	}
	if order >= 8 && len(freq) >= 8*size {
		if edges := evenBlocks(freq, size); len(edges) <= 2*len(freq)/size {
			offsets := floats.Span(make([]float64, size), 0, float64(size-1)*freq[0])
			return &blocks{
				freq: freq, edges: edges, order: order, pole: pole, table: newHarmonics(offsets, order).table,
				coef: make([]float64, 2*order), work: make([]float64, size), sums: make([]float64, 2*order+1),
				poleSums: make([]float64, order+1),
			}
		}
	}
	return &columns{all: cosines(freq, order, pole)}
}

// evenBlocks returns the edges of blocks, of at most that size, within which the
// frequencies are freq[0] apart, as those of a periodogram are.
func evenBlocks(freq []float64, size int) []int {
	edges := []int{0}
	for j, w := range freq {
		if lo := edges[len(edges)-1]; j-lo == size || !(math.Abs(w-freq[lo]-float64(j-lo)*freq[0]) < 2e-15) {
			edges = append(edges, j)
		}
	}
	return append(edges, len(freq))
}

// blocks evaluates what columns does on a long, even grid, without holding a
// column for each cosine. The harmonics of every block are those of one small
// table, turned by the block's first frequency. So the work stays in the cache,
// and a Newton step costs O(mK) in place of O(mK²).
type blocks struct {
	binding
	freq, pole []float64
	edges      []int
	order      int
	table      []float64 // cos hδ and sin hδ, to twice the order, at the offsets δ in a block

	coef, work, sums, poleSums []float64

	gradient []float64 // made only if it is asked for
	start    regression
}

func (b *blocks) LogShape(logG, grad, theta []float64) {
	for i, lo := range b.edges[:len(b.edges)-1] {
		turn, phase := cmplx.Rect(1, b.freq[lo]), complex(2, 0)
		for h, c := range theta[:b.order] {
			phase *= turn
			b.coef[2*h], b.coef[2*h+1] = c*real(phase), -c*imag(phase)
		}
		vec.Combine(b.work, b.table, b.coef)
		block := logG[lo:b.edges[i+1]]
		if copy(block, b.work); b.pole != nil {
			floats.AddScaled(block, theta[b.order], b.pole[lo:][:len(block)])
		}
	}
	if grad != nil && b.gradient == nil {
		b.gradient = cosines(b.freq, b.order, b.pole)
	}
	copy(grad, b.gradient)
}

func (*blocks) Hessian(dst, _, _ []float64) { clear(dst) }

// Starts implements [Starter].
func (b *blocks) Starts(ordinates []float64) [][]float64 {
	return b.start.starts(ordinates, func() *ols.Design {
		return ols.FromMoments(b.order+min(1, len(b.pole)), len(b.freq), b.Moments)
	})
}

// Moments sets first to Σ w_j z_j and second to Σ w_j z_j z_j', where z_j is the
// gradient of ln g_j, and returns Σ w_j. Package whittle looks for this method.
func (b *blocks) Moments(first, second, w []float64) float64 {
	clear(b.sums)
	clear(b.poleSums)
	var poleSquares float64
	for i, lo := range b.edges[:len(b.edges)-1] {
		block, turn := w[lo:b.edges[i+1]], cmplx.Rect(1, b.freq[lo])
		b.addCosines(b.sums, block, turn)
		if b.pole != nil {
			weighted := floats.MulTo(b.work[:len(block)], block, b.pole[lo:][:len(block)])
			b.addCosines(b.poleSums, weighted, turn)
			poleSquares += vec.Dot(weighted, b.pole[lo:])
		}
	}
	// 2cos(aω)·2cos(cω) = 2cos((a-c)ω) + 2cos((a+c)ω).
	k := len(first)
	for a := range b.order {
		first[a] = 2 * b.sums[a+1]
		for c := range b.order {
			second[a*k+c] = 2 * (b.sums[max(a-c, c-a)] + b.sums[a+c+2])
		}
	}
	if d := b.order; b.pole != nil {
		first[d], second[d*k+d] = b.poleSums[0], poleSquares
		for a, sum := range b.poleSums[1:] {
			second[a*k+d], second[d*k+a] = 2*sum, 2*sum
		}
	}
	return b.sums[0]
}

// addCosines adds Σ w_j cos(hω_j) over one block to each sums[h].
func (b *blocks) addCosines(sums, w []float64, turn complex128) {
	sums[0] += vec.Sum(w)
	phase, size := turn, len(b.work)
	for h := range sums[1:] {
		sums[h+1] += real(phase)*vec.Dot(w, b.table[2*h*size:]) - imag(phase)*vec.Dot(w, b.table[(2*h+1)*size:])
		phase *= turn
	}
}
