package spectral

import (
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// poleReach is the distance from a pole, in steps of a grid, within which a frequency is on it.
const poleReach = 0.1

// OnPoles returns the positions, in rising order, of the frequencies that lie on a pole of
// a model: within a tenth of the spacing of their grid, which is 2π/n for a periodogram.
// A fit leaves out the ordinates there, since they alone would decide the pole's memory.
//
// space is the model's, from [SpaceOf], with any narrower bounds. Its Poles count. So does
// any other frequency at which ln g is unbounded whatever the free parameters, so a
// model that gives only ln g need not list its poles.
func OnPoles(model Model, space Space, freq []float64, spacing float64) (positions []int) {
	for _, p := range space.Poles {
		if p.Frequency == 0 {
			continue // no grid holds it
		}
		for j, w := range freq {
			if math.Abs(w-p.Frequency) < poleReach*spacing {
				positions = append(positions, j)
			}
		}
	}
	if !fault.IsNil(model) && len(space.Starts) > 0 && len(freq) > 0 && Builtin(model) == nil {
		positions = append(positions, unlistedPoles(model, space, freq, spacing)...)
	}
	slices.Sort(positions)
	return slices.Compact(positions)
}

// unlistedPoles finds poles from ln g alone. One counts only if it is in the same place at
// two trial points, since a pole that moves with θ is on no frequency for good.
func unlistedPoles(model Model, space Space, freq []float64, spacing float64) (positions []int) {
	first := poleFinder{model, space.trialPoint(0), spacing}
	suspects, signs := first.suspects(freq)
	if len(suspects) == 0 {
		return nil
	}
	near := make([]float64, len(suspects))
	for i, j := range suspects {
		near[i] = freq[j]
	}
	peaks := first.extremes(near, signs)
	second := poleFinder{model, space.trialPoint(1), spacing}
	atFirst, atSecond := first.unbounded(peaks), second.unbounded(peaks)
	for i, j := range suspects {
		if atFirst[i] && atSecond[i] {
			positions = append(positions, j)
		}
	}
	return positions
}

// poleFinder looks for poles in one shape. Its distances are in steps of the grid.
type poleFinder struct {
	model   Model
	theta   []float64
	spacing float64
}

// beside returns ln g at a distance from each frequency. The shape is even about 0 and π.
func (f poleFinder) beside(freq []float64, distance float64) []float64 {
	moved := make([]float64, len(freq))
	for j, w := range freq {
		w = math.Abs(w + distance*f.spacing)
		moved[j] = min(w, 2*math.Pi-w)
	}
	return uncheckedLogShape(f.model, f.theta, moved)
}

// around returns the mean of ln g at a distance on either side of each frequency.
func (f poleFinder) around(freq []float64, distance float64) []float64 {
	mean := f.beside(freq, -distance)
	for j, v := range f.beside(freq, distance) {
		mean[j] = (mean[j] + v) / 2
	}
	return mean
}

// suspects returns the positions at which ln g departs from the cubic through four
// neighbouring points, and the sign of each departure.
func (f poleFinder) suspects(freq []float64) (positions []int, signs []float64) {
	// A pole of memory d within reach makes the departure at least d/2.
	const negligible = 1e-5
	inner, outer := f.around(freq, 2*poleReach), f.around(freq, 4*poleReach)
	for j, centre := range f.beside(freq, 0) {
		smooth := (4*inner[j] - outer[j]) / 3
		if fault.Finite(smooth) && !(math.Abs(centre-smooth) < negligible) {
			positions, signs = append(positions, j), append(signs, math.Copysign(1, centre-smooth))
		}
	}
	return positions, signs
}

// extremes returns the point within reach of each frequency at which sign·ln g is highest.
// All of them share each evaluation of the model, in one search by halving.
func (f poleFinder) extremes(freq, signs []float64) []float64 {
	const resolution = 1e-9
	peaks := slices.Clone(freq)
	for step := poleReach / 2; step > resolution; step /= 2 {
		below, here, above := f.beside(peaks, -step), f.beside(peaks, 0), f.beside(peaks, step)
		for i, sign := range signs {
			height := func(logG []float64) float64 {
				if !fault.Finite(logG[i]) {
					return math.Inf(1) // the pole itself
				}
				return sign * logG[i]
			}
			switch highest := max(height(below), height(here), height(above)); highest {
			case height(here):
			case height(below):
				peaks[i] -= step * f.spacing
			default:
				peaks[i] += step * f.spacing
			}
		}
	}
	return peaks
}

// unbounded reports for each frequency whether ln g has no limit there. Towards a pole it
// changes by as much over each factor of 100 in the distance. Towards a peak, a kink or a
// jump the changes die out.
func (f poleFinder) unbounded(freq []float64) []bool {
	const rounding = 1e-6
	far, middle, near := f.around(freq, 1e-2), f.around(freq, 1e-4), f.around(freq, 1e-6)
	found := make([]bool, len(freq))
	for i := range found {
		outer, inner := middle[i]-far[i], near[i]-middle[i]
		found[i] = math.Abs(outer) > rounding && inner/outer > 0.5
	}
	return found
}
