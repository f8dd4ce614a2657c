package testing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/spectral"
)

// The sizes of the search for accepted values that a region leaves out.
const (
	// latticeStrides is the least number of steps across the range of each parameter, and
	// latticeScales the number of the parameter's scales that count as one in those steps.
	latticeStrides = 12
	latticeScales  = 8

	// mostPeaks is the number of peaks of the lattice that are climbed, and mostClimbs the
	// number of steps in each climb.
	mostPeaks  = 6
	mostClimbs = 20
)

// spot is a pair of values with its promise, and the steps of the lattice there.
type spot struct {
	values, steps [2]float64
	promise       float64
}

// acceptedElsewhere returns a pair of values that the test accepts and the region leaves out, or
// nil. It climbs from the peaks of promise on a coarse lattice over the whole of both ranges.
func (v *inversion) acceptedElsewhere(ctx context.Context, r *Region) []float64 {
	if v.isConvex() {
		return nil
	}
	least := v.leastPromise(ctx, v.leastAccepted(r)...)
	v.resolution = 0 // as in a scan
	for _, peak := range v.latticePeaks(ctx) {
		top := v.ascend(ctx, peak, r)
		if top.promise > least && !v.covers(r, top.values) && v.margin(v.pValue(ctx, top.values[:]...)) > 0 {
			return top.values[:]
		}
	}
	return nil
}

// leastAccepted returns the accepted point of the grid with the lowest p-value, if there is one.
func (v *inversion) leastAccepted(r *Region) (points [][]float64) {
	lowest := math.Inf(1)
	for i, row := range r.PValues {
		for j, p := range row {
			if p < lowest && v.margin(p) > 0 {
				lowest, points = p, [][]float64{{r.X[i], r.Y[j]}}
			}
		}
	}
	return points
}

// covers reports whether the values lie in a cell of the region's grid that has an accepted corner.
func (v *inversion) covers(r *Region, values [2]float64) bool {
	var cell [2]int
	for a, axis := range [2][]float64{r.X, r.Y} {
		if values[a] < axis[0] || values[a] > axis[len(axis)-1] {
			return false
		}
		above, _ := slices.BinarySearch(axis, values[a])
		cell[a] = max(above, 1)
	}
	i, j := cell[0], cell[1]
	return v.margin(max(r.PValues[i-1][j-1], r.PValues[i-1][j], r.PValues[i][j-1], r.PValues[i][j])) > 0
}

// promiseInReach is the promise of a pair of values, or -Inf past the horizon of an unbounded range.
func (v *inversion) promiseInReach(ctx context.Context, values ...float64) float64 {
	isUnbounded := func(r spectral.Range) bool { return math.IsInf(r.Upper-r.Lower, 1) }
	if slices.ContainsFunc(v.limits, isUnbounded) && v.isPastHorizon(ctx, values...) {
		return math.Inf(-1)
	}
	return v.promise(ctx, values...)
}

// latticeAxis returns the values of tested parameter a in the lattice, in order.
func (v *inversion) latticeAxis(a int) []float64 {
	limit := v.limits[a]
	centre := max(limit.Lower, min(v.estimate[a], limit.Upper))
	scale, longest := latticeScales*v.scales[a], (limit.Upper-limit.Lower)/latticeStrides
	lower := strides(centre, direction{limit: limit.Lower}, scale, longest)
	slices.Reverse(lower)
	return slices.Concat(lower, []float64{centre}, strides(centre, direction{limit: limit.Upper}, scale, longest))
}

// latticePeaks returns the highest points of the lattice that are above their four neighbours.
// The diagonal ones do not count, so that a narrow ridge has peaks all along it.
func (v *inversion) latticePeaks(ctx context.Context) (peaks []spot) {
	xs, ys := v.latticeAxis(0), v.latticeAxis(1)
	promises := make([][]float64, len(xs))
	for i, x := range xs {
		for _, y := range ys {
			promises[i] = append(promises[i], v.promiseInReach(ctx, x, y))
		}
	}
	for i, row := range promises {
		left, right := max(i-1, 0), min(i+1, len(xs)-1)
		for j, promise := range row {
			down, up := max(j-1, 0), min(j+1, len(ys)-1)
			if promise >= max(promises[left][j], promises[right][j], row[down], row[up]) && !math.IsInf(promise, -1) {
				steps := [2]float64{(xs[right] - xs[left]) / 2, (ys[up] - ys[down]) / 2}
				peaks = append(peaks, spot{[2]float64{xs[i], ys[j]}, steps, promise})
			}
		}
	}
	slices.SortStableFunc(peaks, func(a, b spot) int { return cmp.Compare(b.promise, a.promise) })
	return peaks[:min(len(peaks), mostPeaks)]
}

// ascend climbs from a spot by a compass search, and stops if it comes to the region.
func (v *inversion) ascend(ctx context.Context, best spot, r *Region) spot {
	compass := [...][2]float64{{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}}
	share := 0.5
	for i := 0; i < mostClimbs && best.promise <= 0 && !v.covers(r, best.values); i++ {
		from := best
		for _, way := range compass {
			trial := from
			for a, limit := range v.limits {
				trial.values[a] = max(limit.Lower, min(from.values[a]+share*way[a]*from.steps[a], limit.Upper))
			}
			if trial.promise = v.promiseInReach(ctx, trial.values[:]...); trial.promise > best.promise {
				best = trial
			}
		}
		if best.values == from.values {
			share /= 2
		}
	}
	return best
}
