package gls

import "context"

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
