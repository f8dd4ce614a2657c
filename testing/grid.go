package testing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/contour"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
)

// The default size of a region's grid, and that for a costly method.
const (
	defaultGrid = 51
	costlyGrid  = 21
)

// region tests a grid of values of the two tested parameters, and outlines those that are accepted.
func (v *inversion) region(ctx context.Context) (*Region, error) {
	size := cmp.Or(v.Grid, defaultGrid)
	if v.isCostly() {
		size = cmp.Or(v.Grid, costlyGrid)
	}
	axes := v.frame(ctx, size)
	r := &Region{
		Method: v.method.name, Parameters: [2]string(v.names), Estimate: [2]float64(v.estimate), Level: v.Level,
		X: axes[0], Y: axes[1], PValues: make([][]float64, size),
	}
	margins := make([][]float64, size) // NaN where not admissible
	for i, x := range r.X {
		r.PValues[i], margins[i] = make([]float64, size), make([]float64, size)
		for j, y := range r.Y {
			r.PValues[i][j] = v.pValue(ctx, x, y)
			margins[i][j] = v.margin(r.PValues[i][j])
			if v.last.Result == nil {
				margins[i][j] = math.NaN()
			}
		}
		if err := cmp.Or(ctx.Err(), v.err); err != nil {
			return nil, err
		}
	}
	elsewhere := v.acceptedElsewhere(ctx, r)
	if err := v.fatal(ctx); err != nil {
		return nil, err
	}
	r.Contours, r.Open = contour.Outlines(r.X, r.Y, margins)
	if r.Open {
		warning.Add(&r.Warnings, &r.WarningCodes, warning.OpenRegion())
	} else if len(r.Contours) == 0 {
		warning.Add(&r.Warnings, &r.WarningCodes, warning.EmptyRegion())
	}
	if elsewhere != nil {
		point := report.Named{Names: v.names, Values: elsewhere}
		warning.Add(&r.Warnings, &r.WarningCodes, warning.AnotherPiece(point))
	}
	warning.Add(&r.Warnings, &r.WarningCodes, v.caveats()...)
	return r, nil
}

// frame returns the axes of a grid on whose edges the test accepts nothing, as far
// as the limits allow. It starts a little beyond the ellipse of the normal law.
func (v *inversion) frame(ctx context.Context, size int) (axes [2][]float64) {
	const room, growth, rounds = 1.3, 1.5, 10
	start := room * math.Sqrt(-2*math.Log1p(-v.Level))
	reach := [2][2]float64{{start, start}, {start, start}} // by parameter and side, in its scale
	for range rounds {
		for a, limit := range v.limits {
			lower := max(v.estimate[a]-reach[a][0]*v.scales[a], limit.Lower)
			upper := min(v.estimate[a]+reach[a][1]*v.scales[a], limit.Upper)
			axes[a] = floats.Span(make([]float64, size), lower, upper)
			axes[a][size-1] = upper // without the rounding of the steps
		}
		before := reach
		for a, limit := range v.limits {
			for side, edge := range [2]float64{axes[a][0], axes[a][size-1]} {
				canGrow := edge != limit.Lower && edge != limit.Upper
				if canGrow && v.acceptsAlong(ctx, a, edge, axes[1-a]) {
					reach[a][side] *= growth
				}
			}
		}
		if reach == before {
			break
		}
	}
	return axes
}

// acceptsAlong reports whether the test accepts the value of parameter a together with any of
// the values of the other parameter.
func (v *inversion) acceptsAlong(ctx context.Context, a int, value float64, others []float64) bool {
	return slices.ContainsFunc(others, func(other float64) bool {
		var values [2]float64
		values[a], values[1-a] = value, other
		return v.margin(v.pValue(ctx, values[:]...)) > 0
	})
}
