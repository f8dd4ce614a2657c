package testing

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/contour"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/whittle"
)

// Region is a confidence region for a pair of parameters. Treat it as read-only.
type Region struct {
	// Method is the name of the test.
	Method string

	Parameters [2]string
	Estimate   [2]float64
	Level      float64

	// X and Y hold a grid of values of the two parameters. PValues[i][j] is the
	// p-value of X[i] and Y[j], or 0 if they are not admissible. The region is where
	// it exceeds 1 - Level.
	X, Y    []float64
	PValues [][]float64

	// Contours holds the outline of each piece and each hole, as a path of points
	// that ends where it starts.
	Contours [][][2]float64

	// Open says that the region reaches the edge of the grid or of the admissible
	// region, which is then part of its outline.
	Open bool

	// Warnings holds any reason for doubt.
	Warnings []string
}

// Region returns the values of a pair of parameters that the method accepts, with
// the others as nuisance. The grid is fitted around the piece that holds the
// estimate. The errors are those of [Method.Test].
func (m Method) Region(ctx context.Context, estimator whittle.Estimator, parameters [2]string, opts *Options) (*Region, error) {
	v, err := newInversion(ctx, m, estimator, parameters[:], opts)
	if err != nil {
		return nil, err
	}
	size := cmp.Or(v.Grid, 51)
	if v.isCostly() {
		size = cmp.Or(v.Grid, 21)
	}
	axes := v.frame(ctx, size)
	r := &Region{Method: m.String(), Parameters: parameters, Estimate: [2]float64(v.estimate), Level: v.Level, X: axes[0], Y: axes[1]}
	margins := make([][]float64, size) // NaN where not admissible
	for i, x := range r.X {
		r.PValues, margins[i] = append(r.PValues, make([]float64, size)), make([]float64, size)
		for j, y := range r.Y {
			r.PValues[i][j] = v.pValue(ctx, x, y)
			if margins[i][j] = v.margin(r.PValues[i][j]); v.last == nil {
				margins[i][j] = math.NaN()
			}
		}
	}
	if v.err != nil {
		return nil, v.err
	}
	if r.Contours, r.Open = contour.Outlines(r.X, r.Y, margins); r.Open {
		r.Warnings = append(r.Warnings, "the region reaches the bounds of the parameters or the edge of the grid, and is open there")
	} else if len(r.Contours) == 0 {
		r.Warnings = append(r.Warnings, "the test accepts no point of the grid: use a finer one, or a higher level")
	}
	r.Warnings = append(r.Warnings, v.caveats()...)
	return r, nil
}

// frame returns the axes of a grid on whose edges the test accepts nothing, as far
// as the limits allow.
func (v *inversion) frame(ctx context.Context, size int) (axes [2][]float64) {
	start := 1.3 * math.Sqrt(-2*math.Log1p(-v.Level))
	reach := [2][2]float64{{start, start}, {start, start}} // by parameter and side, in its scale
	for range 10 {
		for a, limit := range v.limits {
			lower, upper := v.estimate[a]-reach[a][0]*v.scales[a], v.estimate[a]+reach[a][1]*v.scales[a]
			axes[a] = floats.Span(make([]float64, size), max(lower, limit.Lower), min(upper, limit.Upper))
			axes[a][size-1] = min(upper, limit.Upper) // without the rounding of the steps
		}
		before := reach
		for a, limit := range v.limits {
			for side, edge := range [2]float64{axes[a][0], axes[a][size-1]} {
				if edge != limit.Lower && edge != limit.Upper && slices.ContainsFunc(axes[1-a], func(other float64) bool {
					var values [2]float64
					values[a], values[1-a] = edge, other
					return v.margin(v.pValue(ctx, values[:]...)) > 0
				}) {
					reach[a][side] *= 1.5
				}
			}
		}
		if reach == before {
			break
		}
	}
	return axes
}

// String formats the extent of the region as a table.
func (r *Region) String() string {
	rows := [][]string{{"", "estimate", "least", "greatest"}}
	for a, name := range r.Parameters {
		least, greatest := math.Inf(1), math.Inf(-1)
		for _, point := range slices.Concat(r.Contours...) {
			least, greatest = min(least, point[a]), max(greatest, point[a])
		}
		rows = append(rows, []string{name, report.Number(r.Estimate[a], 4), report.Number(least, 4), report.Number(greatest, 4)})
	}
	return fmt.Sprintf("%s region, %.6g%%\n%s%s", r.Method, 100*r.Level, report.Table(rows), report.Warnings(r.Warnings))
}

// MarshalJSON implements [json.Marshaler].
func (r *Region) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Method     string         `json:"method"`
		Parameters [2]string      `json:"parameters"`
		Estimate   [2]float64     `json:"estimate"`
		Level      float64        `json:"level"`
		X          []float64      `json:"x"`
		Y          []float64      `json:"y"`
		PValues    [][]float64    `json:"p_values"`
		Contours   [][][2]float64 `json:"contours"`
		Open       bool           `json:"open"`
		Warnings   []string       `json:"warnings"`
	}{r.Method, r.Parameters, r.Estimate, r.Level, r.X, r.Y, r.PValues, report.List(r.Contours), r.Open, report.List(r.Warnings)})
}
