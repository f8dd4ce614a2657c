package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// sample holds the values that were observed on each series.
type sample [][]float64

// column returns value i of each series that has it.
func (s sample) column(i int) (values []float64) {
	for _, row := range s {
		if !math.IsNaN(row[i]) {
			values = append(values, row[i])
		}
	}
	return values
}

// figure is a summary of a sample, and the number of decimals that it is shown with.
type figure struct {
	digits int
	of     func(sample) float64
}

// mean is that of value i, which is the value itself if there is one series.
func mean(i, digits int) []figure {
	return []figure{{digits, func(s sample) float64 { return stat.Mean(s.column(i), nil) }}}
}

// percent is the percentage of all the series whose value i passes a test.
func percent(i int, passes func(float64) bool) []figure {
	return []figure{{1, func(s sample) float64 {
		hits := slices.DeleteFunc(s.column(i), func(v float64) bool { return !passes(v) })
		return 100 * float64(len(hits)) / float64(len(s))
	}}}
}

// rejected gives, at each level, the percentage of series that the p-value i rejects.
func rejected(i int, levels ...float64) (figures []figure) {
	for _, level := range levels {
		figures = append(figures, percent(i, func(p float64) bool { return p <= level })...)
	}
	return figures
}

// quantiles gives those of value i, over the series that have it.
func quantiles(i, digits int, probabilities ...float64) (figures []figure) {
	for _, p := range probabilities {
		figures = append(figures, figure{digits, func(s sample) float64 {
			values := s.column(i)
			if len(values) == 0 {
				return math.NaN()
			}
			slices.Sort(values)
			return stat.Quantile(p, stat.Empirical, values, nil)
		}})
	}
	return figures
}

// line is a row of a table that has one figure of the paper's in each.
type line struct {
	label, printed string
	digits         int
}

// besidePaper returns a column of the printed figures and one of ours. Line i shows value i.
func besidePaper(table, column string, lines []line) (cells []cell) {
	for i, l := range lines {
		cells = append(cells, cell{table, l.label, "Paper", l.printed, nil}, cell{table, l.label, column, "", mean(i, l.digits)})
	}
	return cells
}
