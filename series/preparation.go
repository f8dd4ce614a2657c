package series

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Preparation says what is done to a series before its spectrum is estimated, in the order
// of the fields. The zero value only regresses it on a constant, which removes its mean.
type Preparation struct {
	// Log takes natural logarithms. It suits a positive series whose variation grows with its level.
	Log bool
	// Differences is how many times each value is replaced by its change from the one
	// before, at most [MaxDifferences]. Each lowers the memory d by 1, and uses up a value.
	Differences int

	// Trend also regresses the series on time, which removes a straight line.
	Trend bool
	// SeasonalMeans, unless zero, is the number of values in a season. The series is then also
	// regressed on a mean for each place in the season, such as each month of the year.
	SeasonalMeans int
}

// Regressors returns a column of n ones and, for a trend, the times less their mean.
// [Prepared.Columns] adds the seasonal means and a series' own regressors.
func (p Preparation) Regressors(n int) [][]float64 {
	columns := [][]float64{slices.Repeat([]float64{1}, n)}
	if p.Trend {
		times := make([]float64, n)
		for t := range times {
			times[t] = centredTime(t, n)
		}
		columns = append(columns, times)
	}
	return columns
}

// centredTime is a multiple of 1/2, so that its differences are exact.
func centredTime(t, n int) float64 { return float64(t) - float64(n-1)/2 }

// Regress overwrites x with its least-squares residuals on the [Preparation.Regressors]. It
// appends the coefficient of each to dst, and returns the result. A coefficient that
// x is too short to show is zero.
func (p Preparation) Regress(dst, x []float64) []float64 {
	n := float64(len(x))
	var mean, slope float64
	// The second pass removes the rounding error of the first, which matters
	// when the trend dwarfs the variation about it.
	for range 2 {
		level := floats.Sum(x) / max(n, 1)
		floats.AddConst(-level, x)
		mean += level
		if !p.Trend || len(x) < 2 {
			continue
		}
		var rise float64
		for t, v := range x {
			rise += centredTime(t, len(x)) * v
		}
		rise /= n * (n*n - 1) / 12
		for t := range x {
			x[t] -= rise * centredTime(t, len(x))
		}
		slope += rise
	}
	if p.Trend {
		return append(dst, mean, slope)
	}
	return append(dst, mean)
}
