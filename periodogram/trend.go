package periodogram

import "gonum.org/v1/gonum/floats"

// Trend says what is removed from a series before it is transformed.
type Trend int

const (
	// RemoveMean subtracts the sample mean.
	RemoveMean Trend = iota
	// RemoveLine subtracts the least-squares line.
	RemoveLine
	// KeepMean subtracts nothing. Without a taper the ordinates are those of
	// RemoveMean; with one, the mean leaks into the lowest frequencies.
	KeepMean
)

// remove subtracts the trend from x in place, and returns it.
func (t Trend) remove(x []float64) (mean, slope float64) {
	if t == KeepMean {
		return 0, 0
	}
	n := float64(len(x))
	middle := (n - 1) / 2
	// The second pass removes the rounding error of the first, which matters
	// when the trend dwarfs the variation about it.
	for range 2 {
		level := floats.Sum(x) / n
		floats.AddConst(-level, x)
		mean += level
		if t != RemoveLine {
			continue
		}
		var rise float64
		for i, v := range x {
			rise += (float64(i) - middle) * v
		}
		rise /= n * (n*n - 1) / 12
		for i := range x {
			x[i] -= rise * (float64(i) - middle)
		}
		slope += rise
	}
	return mean, slope
}
