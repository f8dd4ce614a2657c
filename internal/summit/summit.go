// Package summit picks the local maxima of a statistic that a search for cycles lists.
package summit

import (
	"cmp"
	"slices"
)

const (
	// Level is that at which a peak counts as significant.
	Level = 0.05

	// A list has the fewest peaks unless more are significant, and never more than the most.
	fewest, most = 10, 100
)

// Highest returns the positions of the highest local maxima of y, by falling height. No value within
// reach positions of one is higher. A NaN is no maximum, and hides none. The list follows some peaks
// that were found before, and is long enough to hold those that are above the critical value.
func Highest(y []float64, reach, before int, critical float64) []int {
	var positions []int
	for i := range y {
		if isMaximum(y, i, reach) {
			positions = append(positions, i)
		}
	}
	slices.SortFunc(positions, func(a, b int) int { return cmp.Or(cmp.Compare(y[b], y[a]), a-b) })
	for count, i := range positions {
		if listed := before + count; listed >= most || listed >= fewest && y[i] <= critical {
			return positions[:count]
		}
	}
	return positions
}

// isMaximum gives a tie to the earlier position.
func isMaximum(y []float64, i, reach int) bool {
	for step := 1; step <= reach; step++ {
		if i >= step && y[i-step] >= y[i] || i+step < len(y) && y[i+step] > y[i] {
			return false
		}
	}
	return y[i] >= 0
}
