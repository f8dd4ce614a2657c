package contour_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/contour"
	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestOutlinesEncloseTheArea(t *testing.T) {
	for _, c := range []struct {
		name    string
		f       func(x, y float64) float64
		paths   int
		area    float64
		clipped bool
	}{
		{"nothing", func(_, _ float64) float64 { return -1 }, 0, 0, false},
		{"a disc", func(x, y float64) float64 { return 1 - math.Hypot(x, y) }, 1, math.Pi, false},
		{"a ring", func(x, y float64) float64 { return 0.25 - math.Abs(math.Hypot(x, y)-1) }, 2, math.Pi, false},
		{"two discs", func(x, y float64) float64 { return 0.5 - math.Hypot(math.Abs(x)-1, y) }, 2, math.Pi / 2, false},
		{"a half-plane", func(x, _ float64) float64 { return x - 0.01 }, 1, 4 * 1.99, true},
	} {
		axis := floats.Span(make([]float64, 101), -2, 2)
		values := make([][]float64, len(axis))
		for i, x := range axis {
			for _, y := range axis {
				values[i] = append(values[i], c.f(x, y))
			}
		}
		paths, clipped := contour.Outlines(axis, axis, values)
		var area float64
		for _, path := range paths {
			for i, p := range path[1:] {
				area += (path[i][0]*p[1] - p[0]*path[i][1]) / 2
			}
		}
		testkit.Close(t, c.name, area, c.area, 0.003)
		if len(paths) != c.paths || clipped != c.clipped {
			t.Errorf("%s has %d paths and clipped = %v, want %d and %v", c.name, len(paths), clipped, c.paths, c.clipped)
		}
	}
}
