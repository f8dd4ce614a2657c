package figure

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/figure/internal/chart"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// An exact fit has no saddlepoint law, so the figure of its test shows the likelihood ratio. Each
// point costs a fit, which keeps the grids coarse.
const (
	ratioGrid   = 21
	ratioPoints = 31
)

// ratioRegion outlines the region of the likelihood ratio for two parameters.
func ratioRegion(
	ctx context.Context, fit *whittle.Result, null testing.Null, names [2]string, opts testing.Options,
) ([]chart.Panel, error) {
	opts.Grid = cmp.Or(opts.Grid, ratioGrid)
	return outlines(ctx, fit, null, names, opts, outline{testing.LR, "chi-square", chart.Layer{Ink: chart.Blue}})
}

// ratioCurves returns a panel for each tested parameter, with the likelihood ratio of each of its values.
func ratioCurves(ctx context.Context, fit *whittle.Result, tested testing.Null) (panels []chart.Panel, err error) {
	const (
		reach    = 3     // standard errors
		widest   = 1     // for a parameter whose standard error is large or infinite
		critical = 3.841 // of χ² on one degree of freedom, at 5%
	)
	for a, name := range fit.Names {
		null, ok := tested[name]
		if !ok {
			continue
		}
		estimate := fit.Estimate[a]
		half := min(reach*fit.StdErr[a], widest*max(1, math.Abs(estimate)))
		values := floats.Span(make([]float64, ratioPoints), min(estimate-half, null), max(estimate+half, null))
		curve := chart.Layer{Label: "likelihood ratio", Ink: chart.Blue}
		for _, value := range slices.Sorted(slices.Values(append(values, estimate, null))) {
			r, err := testing.LR.Test(ctx, fit, testing.Null{name: value}, nil)
			if errors.Is(err, testing.ErrRegion) {
				continue
			} else if err != nil {
				return nil, err
			}
			curve.X, curve.Y = append(curve.X, value), append(curve.Y, r.Statistic)
		}
		panel := chart.Panel{X: chart.Axis{Label: name}, Y: chart.Axis{Label: "twice the fall in log-likelihood"}}
		panel.Add(curve,
			chart.Layer{
				Label: "5% limit of chi-square", Mark: chart.Dashed, Ink: chart.Orange,
				X: curve.X, Y: slices.Repeat([]float64{critical}, len(curve.X)),
			},
			chart.Layer{Label: "null", Mark: chart.Rule, X: []float64{null}})
		panels = append(panels, panel)
	}
	return panels, nil
}
