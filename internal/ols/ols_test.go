package ols

import (
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestStraightLine(t *testing.T) {
	// By hand: Sxx = 5, Sxy = 7, and the means are 2.5 and 4.
	d := New([]float64{1, 2, 3, 4}, 4)
	slope := []float64{0}
	intercept, explained := d.Fit(slope, []float64{2, 3, 5, 6})
	testkit.CloseAll(t, "fit", []float64{intercept, slope[0], explained}, []float64{0.5, 1.4, 9.8}, 1e-14)
	testkit.CloseAll(t, "variances", d.Variances(), []float64{1.5, 0.2}, 1e-14)
}

func TestCollinearColumns(t *testing.T) {
	for _, cols := range [][]float64{{0.1, 0.1, 0.1}, {0, 0, 0}, {1, 2, 4, 3, 5, 9}} {
		if New(cols, 3) != nil {
			t.Errorf("%v has a design", cols)
		}
	}
}
