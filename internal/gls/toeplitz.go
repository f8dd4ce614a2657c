package gls

import (
	"context"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// Toeplitz is the [Solver] for any stationary process. It takes O(n log² n) time and O(n) memory.
// With m pulses it also takes O(m³ + min(m²n, n²)) time and O(m²) memory.
//
// Let A be the filter that predicts the last value from the others, v the variance of its error,
// B = (0, A(n-1), ..., A(1)), and T(c) the lower triangular Toeplitz matrix of c. Then
//
//	G⁻¹ = (T(A) T(A)' - T(B) T(B)')/v
//
// (Gohberg and Semencul, 1972), so a solve takes six transforms.
type Toeplitz struct {
	layout           *Layout
	predictor        predictor
	mirrored         []float64 // B
	variance, logDet float64

	plan              *fourier.FFT
	filters           [2][]complex128 // the transforms of A and B
	series, part, sum []complex128
	work              []float64

	pulses *pulseProducts // nil without any
}

// NewToeplitz returns the solver of a layout.
func NewToeplitz(layout *Layout) *Toeplitz {
	size := 2 * fft.FastLen(layout.n)
	spectrum := func() []complex128 { return make([]complex128, size/2+1) }
	t := &Toeplitz{
		layout: layout, mirrored: make([]float64, layout.n), plan: fourier.NewFFT(size), work: make([]float64, size),
		filters: [2][]complex128{spectrum(), spectrum()}, series: spectrum(), part: spectrum(), sum: spectrum(),
	}
	if len(layout.pulses) > 0 {
		t.pulses = newPulseProducts(layout)
	}
	return t
}

// Factor sets the autocovariances, of which it uses as many as there are differences. It returns
// false if the covariance is singular to working precision, if the pulses are dependent, or if
// ctx has ended.
func (t *Toeplitz) Factor(ctx context.Context, gamma []float64) (ok bool) {
	if t.variance, t.logDet, ok = t.predictor.fit(ctx, gamma[:t.layout.n]); !ok {
		return false
	}
	filter := t.predictor.filter
	copy(t.mirrored[1:], filter[1:])
	slices.Reverse(t.mirrored[1:])
	t.transform(t.filters[0], filter)
	t.transform(t.filters[1], t.mirrored)
	if t.pulses == nil {
		return true
	}
	if !t.pulses.set(ctx, filter, t.mirrored, t.variance) || !t.pulses.factor(ctx) {
		return false
	}
	logDet, negative := t.pulses.logDet()
	t.logDet += logDet
	return negative == 0
}

func (t *Toeplitz) transform(dst []complex128, x []float64) {
	clear(t.work[copy(t.work, x):])
	t.plan.Coefficients(dst, t.work)
}

// LogDet implements [Solver].
func (t *Toeplitz) LogDet() float64 { return t.logDet }

// Solve implements [Solver]. The weights are G⁻¹x.
func (t *Toeplitz) Solve(weights, excess, x []float64) {
	n, size := len(x), float64(len(t.work))
	t.transform(t.series, x)
	clear(t.sum)
	for i, sign := range []complex128{1, -1} {
		for j, c := range t.filters[i] {
			t.part[j] = cmplx.Conj(c) * t.series[j]
		}
		t.transform(t.part, t.plan.Sequence(t.work, t.part)[:n])
		for j, c := range t.filters[i] {
			t.sum[j] += sign * c * t.part[j]
		}
	}
	vec.Affine(weights, t.plan.Sequence(t.work, t.sum)[:n], 1/(t.variance*size*size), 0)
	if t.pulses == nil {
		return
	}
	for a, pulse := range t.layout.pulses {
		excess[a] = pulse.dot(weights)
	}
	t.pulses.solve(excess)
}

// FutureVariances implements [Solver].
func (t *Toeplitz) FutureVariances() []float64 {
	m := len(t.layout.pulses)
	variances, column := make([]float64, t.layout.horizon), make([]float64, m)
	for h := range variances {
		a := m - len(variances) + h
		clear(column[a:])
		column[a] = 1
		t.pulses.forward(column, a)
		for i := a; i < m; i++ {
			variances[h] += column[i] * column[i] / *t.pulses.at(i, i)
		}
	}
	return variances
}

// pulseProducts is the matrix Z'G⁻¹Z. It needs G⁻¹ only in the rows and columns that a pulse
// touches. Each such entry is a sum along its diagonal,
//
//	v G⁻¹(i, j) = Σ_{k ≤ j} A(k) A(k+i-j) - B(k) B(k+i-j),  j ≤ i,
//
// and continues the sum of the one before it on that diagonal.
type pulseProducts struct {
	skyline
	layout   *Layout
	touched  []int    // the rows of G, in rising order
	touching []sparse // for each of those, the pulses there and their values

	sums  []float64 // for each diagonal, the sum so far
	terms []int     // and its number of terms
	row   []float64 // a row of G⁻¹ up to the diagonal, in the touched columns
	mixed []float64 // its product with each pulse
}

func newPulseProducts(layout *Layout) *pulseProducts {
	n := layout.n
	p := &pulseProducts{
		layout: layout, sums: make([]float64, n), terms: make([]int, n), row: make([]float64, n),
		mixed: make([]float64, len(layout.pulses)),
	}
	byRow := make([]sparse, n)
	for a, pulse := range layout.pulses {
		p.addRow(0)
		for _, e := range pulse {
			byRow[e.row] = append(byRow[e.row], entry{a, e.value})
		}
	}
	for i, touching := range byRow {
		if touching != nil {
			p.touched, p.touching = append(p.touched, i), append(p.touching, touching)
		}
	}
	return p
}

// set fills the matrix from A, B and v. It returns false if ctx has ended.
func (p *pulseProducts) set(ctx context.Context, filter, mirrored []float64, variance float64) bool {
	clear(p.entries)
	clear(p.sums)
	clear(p.terms)
	clear(p.row)
	const checkEvery = 64
	for position, i := range p.touched {
		if position%checkEvery == checkEvery-1 && ctx.Err() != nil {
			return false
		}
		for _, j := range p.touched[:position+1] {
			lag, from := i-j, p.terms[i-j]
			p.sums[lag] += dot(filter[from:j+1], filter[from+lag:]) - dot(mirrored[from:j+1], mirrored[from+lag:])
			p.terms[lag], p.row[j] = j+1, p.sums[lag]/variance
		}
		// G⁻¹ is this lower triangle and its transpose, which share the diagonal.
		p.row[i] /= 2
		for b, pulse := range p.layout.pulses {
			p.mixed[b] = pulse.dot(p.row)
		}
		for _, e := range p.touching[position] {
			a := e.row
			for b, v := range p.mixed {
				*p.at(max(a, b), min(a, b)) += e.value * v
			}
			*p.at(a, a) += e.value * p.mixed[a]
		}
	}
	return true
}
