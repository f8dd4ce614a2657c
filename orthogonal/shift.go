package orthogonal

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// directLimit is the most shifts or lags for which plain sums, which run in
// vector instructions, are preferred to transforms.
const directLimit = 256

// shifted returns (1/n) Σ_k u_k conj(v_{k+r}) for r = 0, ..., shifts.
func shifted(ctx context.Context, u, v []complex128, shifts int) ([]complex128, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if shifts > directLimit {
		return allShifted(u, v)[:shifts+1], ctx.Err()
	}
	n := len(u)
	a := make([]complex128, shifts+1)
	for r := range a {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		a[r] = cmplxs.Dot(v[r:], u[:n-r]) + cmplxs.Dot(v[:r], u[n-r:])
	}
	cmplxs.ScaleReal(1/float64(n), a)
	return a, nil
}

// allShifted is shifted for r = 0, ..., n-1.
func allShifted(u, v []complex128) []complex128 {
	plan, n := fft.NewComplex(len(u)), float64(len(u))
	a := plan.Transform(slices.Clone(u))
	cmplxs.MulConj(a, plan.Transform(slices.Clone(v)))
	cmplxs.ScaleReal(1/(n*n), a)
	return plan.Transform(a)
}

// lagged returns, for the lags j = 1, ..., lags and the shifts r = 0, ..., shifts,
//
//	table[j-1][r] = (2πn)⁻¹ Σ_t x_t y_{t-j} exp(-itω_r),  t = 1, ..., n,
//
// with t-j wrapped round. That is A(φ exp(ijω); r) if y is x filtered by φ.
func lagged(ctx context.Context, x, y []float64, lags, shifts int) ([][]complex128, error) {
	table := make([][]complex128, lags)
	for j := range table {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		table[j] = make([]complex128, shifts+1)
	}
	sum := sumByShift
	switch {
	case max(lags, shifts) <= directLimit:
		sum = sumDirectly
	case lags <= shifts:
		sum = sumByLag
	}
	if err := sum(ctx, table, x, y); err != nil {
		return nil, err
	}
	for _, row := range table {
		cmplxs.ScaleReal(1/(2*math.Pi*float64(len(x))), row)
	}
	return table, nil
}

// sumDirectly fills the table in O(n) for each entry. It cuts time into blocks,
// whose waves differ only by a phase, so one small table of waves serves all.
func sumDirectly(ctx context.Context, table [][]complex128, x, y []float64) error {
	n, lags, width := len(x), len(table), len(table[0])
	block := min(n, 512)
	cos, sin := make([]float64, width*block), make([]float64, width*block)
	phases := make([]complex128, width)
	for t := range block {
		for r, w := range powers(phases, t, n) {
			cos[r*block+t], sin[r*block+t] = real(w), imag(w)
		}
	}
	wrapped, product := slices.Concat(y[n-lags:], y), make([]float64, block)
	for start := 0; start < n; start += block {
		if err := ctx.Err(); err != nil {
			return err
		}
		size := min(block, n-start)
		powers(phases, start+1, n)
		for j, row := range table {
			p := floats.MulTo(product[:size], x[start:][:size], wrapped[start+lags-j-1:][:size])
			for r, phase := range phases {
				row[r] += phase * complex(vec.Dot(p, cos[r*block:][:size]), vec.Dot(p, sin[r*block:][:size]))
			}
		}
	}
	return nil
}

// powers sets dst[r] = exp(-itω_r), and returns dst.
func powers(dst []complex128, t, n int) []complex128 {
	w, step := complex(1, 0), cmplx.Rect(1, -frequency(t, n))
	for r := range dst {
		dst[r] = w
		w *= step
	}
	return dst
}

// sumByLag fills the table with one transform for each lag. Time n is time 0
// on the circle, so it comes first.
func sumByLag(ctx context.Context, table [][]complex128, x, y []float64) error {
	n := len(x)
	plan, product, all := fft.NewReal(n), make([]float64, n), make([]complex128, n/2+1)
	for j, row := range table {
		if err := ctx.Err(); err != nil {
			return err
		}
		for t, v := range x {
			product[(t+1)%n] = v * y[(t+n-j-1)%n]
		}
		copy(row, plan.Coefficients(all, product))
	}
	return nil
}

// sumByShift fills the table with one transform for each shift, as the circular
// correlation of x exp(-itω_r) with y.
func sumByShift(ctx context.Context, table [][]complex128, x, y []float64) error {
	n := len(x)
	plan, work := fft.NewComplex(n), make([]complex128, n)
	u, v := make([]complex128, n), make([]complex128, n)
	for t := range x {
		u[(t+1)%n], v[(t+1)%n] = complex(x[t], 0), complex(y[t]/float64(n), 0)
	}
	plan.Transform(u)
	plan.Transform(v)
	for r := range table[0] {
		if err := ctx.Err(); err != nil {
			return err
		}
		plan.Transform(shiftedProducts(work, v, u, r))
		for j, row := range table {
			row[r] = cmplx.Conj(work[j+1])
		}
	}
	return nil
}

// shiftedProducts sets dst_k = u_k conj(v_{k+r}) round the circle, and returns dst.
func shiftedProducts(dst, u, v []complex128, r int) []complex128 {
	cut := len(u) - r
	cmplxs.MulConjTo(dst[:cut], u[:cut], v[r:])
	cmplxs.MulConjTo(dst[cut:], u[cut:], v[:r])
	return dst
}

// windowSums sets dst[i] to the sum of x[i:i+width]. A running sum would
// subtract, and so lose the small values of a spectrum behind its peak. Here
// each window is the tail of one block and the head of the next.
func windowSums[T float64 | complex128](dst, x []T, width int) {
	for start := 0; start < len(dst); start += width {
		var sum T
		for i := start + width - 1; i >= start; i-- {
			if sum += x[i]; i < len(dst) {
				dst[i] = sum
			}
		}
		sum = 0
		for i := start + 1; i < min(start+width, len(dst)); i++ {
			sum += x[i+width-1]
			dst[i] += sum
		}
	}
}
