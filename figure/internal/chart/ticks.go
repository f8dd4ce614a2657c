package chart

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

// linearTicks returns about six round values. Those of gonum/plot are often only three.
func linearTicks(low, high float64) (ticks []plot.Tick) {
	power := int(math.Floor(math.Log10((high - low) / 8)))
	multiple := 1
	for _, multiple = range []int{1, 2, 5, 10} {
		if (high-low)/(float64(multiple)*math.Pow10(power)) <= 9 {
			break
		}
	}
	step := float64(multiple) * math.Pow10(power)
	for i := int64(math.Ceil(low / step)); float64(i)*step <= high; i++ {
		ticks = append(ticks, tick(i*int64(multiple), power))
	}
	return ticks
}

// logTicks serves an axis whose positions are logarithms to base 10. It labels 1, 2
// and 5 in each of a few decades, or else powers of ten.
func logTicks(low, high float64) (ticks []plot.Tick) {
	decades := high - low
	stride := 1 + int(decades/9)
	for power := int(math.Floor(low)); float64(power) <= high; power++ {
		for _, digit := range []int64{1, 2, 5} {
			if decades < 3 || digit == 1 && power%stride == 0 {
				ticks = append(ticks, tick(digit, power))
			}
		}
	}
	if decades < 1 {
		ticks = linearTicks(math.Pow(10, low), math.Pow(10, high))
	}
	for i := range ticks {
		ticks[i].Value = math.Log10(ticks[i].Value)
	}
	return slices.DeleteFunc(ticks, func(t plot.Tick) bool { return t.Value < low || t.Value > high })
}

// tick goes through decimal text, so that its label has no rounding error.
func tick(digits int64, power int) plot.Tick {
	x, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", digits, power), 64)
	if size := math.Abs(x); size != 0 && (size < 1e-4 || size >= 1e7) {
		return plot.Tick{Value: x, Label: strconv.FormatFloat(x, 'e', -1, 64)}
	}
	return plot.Tick{Value: x, Label: strconv.FormatFloat(x, 'f', -1, 64)}
}
