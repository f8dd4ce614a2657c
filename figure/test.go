package figure

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/figure/internal/chart"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// Test shows the null of a test of the fit's parameters against the law of their estimates.
//
// For a null of two parameters it outlines the FDES and chi-square confidence regions. Their
// statistic is the test's, if that is an FDES test, and otherwise Wald's. For any other null it
// shows the FDES and normal densities of each tested parameter. An exact fit has neither law, so for
// that it shows the region of the likelihood ratio, or the ratio itself along each tested parameter.
//
// It computes those laws afresh, with the Seed, Draws, Workers and Progress of opts, which may
// be nil. So it has the errors of [testing.FDES], as for an estimate on a bound.
func Test(ctx context.Context, fit *whittle.Result, test *testing.Result, opts *testing.Options) (*Figure, error) {
	if err := needData(fit); err != nil {
		return nil, err
	}
	if test == nil || len(test.Null) == 0 {
		return nil, fault.Errorf(ErrOption, "figure: the test is nil or has no null: give a test of the fit's parameters")
	}
	var tested, values []string
	for _, name := range freeNames(fit) {
		if v, ok := test.Null[name]; ok {
			tested, values = append(tested, name), append(values, fmt.Sprintf("%s = %v", name, v))
		}
	}
	if len(tested) < len(test.Null) {
		return nil, fault.Errorf(ErrParameter,
			"figure: the null is not of the fit's free parameters: give the fit that was tested")
	}
	f := &Figure{Title: fmt.Sprintf("test of %s in %v", strings.Join(values, ", "), fit.Model)}
	own := *cmp.Or(opts, new(testing.Options))
	var err error
	switch {
	case fit.Exact && len(tested) == 2:
		f.panels, err = ratioRegion(ctx, fit, test.Null, [2]string(tested), own)
	case fit.Exact:
		f.panels, err = ratioCurves(ctx, fit, test.Null)
	case len(tested) == 2:
		f.panels, err = regions(ctx, fit, test, [2]string(tested), own)
	default:
		f.panels, err = densities(ctx, fit, test.Null, own)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// freeNames returns those of the parameters that were estimated.
func freeNames(fit *whittle.Result) (names []string) {
	for a, name := range fit.Names {
		if !fit.Fixed[a] {
			names = append(names, name)
		}
	}
	return names
}

// regions refers one statistic to both laws.
func regions(
	ctx context.Context, fit *whittle.Result, test *testing.Result, names [2]string, opts testing.Options,
) ([]chart.Panel, error) {
	fdes, chiSquare := testing.FDESWald, testing.Wald
	switch test.Method {
	case testing.FDESFDET.String():
		fdes, chiSquare = testing.FDESFDET, testing.FDET
	case testing.FDESFDEL.String():
		fdes, chiSquare = testing.FDESFDEL, testing.FDEL
	}
	opts.Grid = cmp.Or(opts.Grid, 101)
	return outlines(ctx, fit, test.Null, names, opts,
		outline{fdes, "FDES", chart.Layer{Ink: chart.Blue}},
		outline{chiSquare, "chi-square", chart.Layer{Mark: chart.Dashed, Ink: chart.Orange}})
}

// outline is a method's confidence region, with the name of its law and the style of its line.
type outline struct {
	method testing.Method
	law    string
	layer  chart.Layer
}

// outlines returns one panel with the regions, the estimate and the null.
func outlines(
	ctx context.Context, fit *whittle.Result, null testing.Null, names [2]string, opts testing.Options, all ...outline,
) ([]chart.Panel, error) {
	panel := chart.Panel{X: chart.Axis{Label: names[0]}, Y: chart.Axis{Label: names[1]}}
	var estimate [2]float64
	for _, each := range all {
		region, err := each.method.Region(ctx, fit, names, &opts)
		if err != nil {
			return nil, err
		}
		for _, contour := range region.Contours {
			layer := each.layer
			layer.Label = fmt.Sprintf("%s %s region (%v)", percent(region.Level), each.law, each.method)
			if region.Open {
				layer.Label += ", cut off"
			}
			for _, point := range contour {
				layer.X, layer.Y = append(layer.X, point[0]), append(layer.Y, point[1])
			}
			panel.Add(layer)
		}
		estimate = region.Estimate
	}
	panel.Add(
		chart.Layer{Label: "estimate", Mark: chart.Points, X: estimate[:1], Y: estimate[1:]},
		chart.Layer{Label: "null", Mark: chart.Crosses, X: []float64{null[names[0]]}, Y: []float64{null[names[1]]}},
	)
	return []chart.Panel{panel}, nil
}

// A density is drawn between these tail probabilities of each law. The FDES tails may be long.
const (
	normalTail = 2e-4
	fdesTail   = 2e-3
)

// curveDraws is the least sample behind a curve, which needs more than a tail probability does.
const curveDraws = 100_000

// densities returns a panel for each tested parameter.
func densities(ctx context.Context, fit *whittle.Result, tested testing.Null, opts testing.Options) ([]chart.Panel, error) {
	density, err := saddlepoint.Empirical(fit)
	if err != nil {
		return nil, err
	}
	marginal, err := marginals(ctx, density, &saddlepoint.Options{
		Draws: max(opts.Draws, curveDraws), Seed: opts.Seed, Workers: opts.Workers, Progress: opts.Progress,
	})
	if err != nil {
		return nil, err
	}
	mean, cov := density.Normal()
	var panels []chart.Panel
	for a, name := range freeNames(fit) {
		null, ok := tested[name]
		if !ok {
			continue
		}
		fdes, err := marginal(a)
		if err != nil {
			return nil, err
		}
		normal := distuv.Normal{Mu: mean[a], Sigma: math.Sqrt(cov.At(a, a))}
		low := min(normal.Quantile(normalTail), fdes.Quantile(fdesTail))
		high := max(normal.Quantile(1-normalTail), fdes.Quantile(1-fdesTail))
		// A coarser grid carries the curves out to a distant null.
		x := floats.Span(make([]float64, 300), low, high)
		x = append(x, floats.Span(make([]float64, 100), min(low, null), max(high, null))...)
		slices.Sort(x)
		fdesY, normalY := make([]float64, len(x)), make([]float64, len(x))
		for i, v := range x {
			fdesY[i], normalY[i] = fdes.Prob(v), normal.Prob(v)
		}
		panel := chart.Panel{X: chart.Axis{Label: "estimate of " + name}, Y: chart.Axis{Label: "density"}}
		panel.Layers = []chart.Layer{
			{Mark: chart.Band, Ink: chart.Blue, X: x, Y: make([]float64, len(x)), Top: fdesY},
			{Label: "FDES", Ink: chart.Blue, X: x, Y: fdesY},
			{Label: "normal", Mark: chart.Dashed, Ink: chart.Orange, X: x, Y: normalY},
			{Label: "null", Mark: chart.Rule, X: []float64{null}},
		}
		panels = append(panels, panel)
	}
	return panels, nil
}
