package periodogram

import (
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/series"
)

// Options returns the options that make such a periodogram.
func (p *Periodogram) Options() Options {
	return Options{Trend: p.Trend, Taper: p.Taper, Interval: p.Interval}
}

// Preparation returns what was done to the series before it was tapered.
func (p *Periodogram) Preparation() series.Preparation { return p.Trend.preparation() }

// Plan returns a plan that treats other series as this one was treated, and gives their
// ordinates at the frequencies freq. Those may be any of the Fourier frequencies, such as
// the ones that a fit uses. A nil freq means Freq.
//
// The error is [ErrOption] for any other frequency, or one from [NewPlan].
func (p *Periodogram) Plan(freq []float64) (*Plan, error) {
	opts := p.Options()
	plan, err := NewPlan(p.Len(), &opts)
	if err != nil {
		return nil, err
	}
	if freq == nil {
		freq = p.Freq
	}
	plan.indices = make([]int, len(freq))
	for i, w := range freq {
		j, ok := fourierIndex(w, p.Len())
		if !ok {
			return nil, fault.Errorf(ErrOption, "periodogram: %v is not a Fourier frequency of %d values: keep to those that periodogram.New gives", w, p.Len())
		}
		plan.indices[i] = j
	}
	return plan, nil
}

// Whole reports whether Freq holds every Fourier frequency, as it does unless a caller
// has cut it to a band.
func (p *Periodogram) Whole() bool {
	m := (p.Len() - 1) / 2
	return len(p.Freq) == m && slices.IsSorted(p.Freq)
}

// fourierIndex returns the j from 1 to ⌊(n-1)/2⌋ for which w = 2πj/n, if there is one.
func fourierIndex(w float64, n int) (j int, ok bool) {
	const rounding = 1e-6 // far above that of w, in steps of the grid, at any length
	position := w * float64(n) / (2 * math.Pi)
	nearest := math.Round(position)
	return int(nearest), math.Abs(position-nearest) < rounding && 1 <= nearest && 2*nearest < float64(n)
}
