package app

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/app/figure"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// Figure shows the regions for a null of two parameters, and otherwise the density
// of each tested parameter.
func (j *testJob) Figure(ctx context.Context, r Report, env Env) (f figure.Figure, err error) {
	fit := r.(testReport).fit
	var tested, null []string
	for _, name := range fit.Names {
		if v, ok := j.null[name]; ok {
			tested, null = append(tested, name), append(null, fmt.Sprintf("%s = %v", name, v))
		}
	}
	f.Title = fmt.Sprintf("test of %s in %v", strings.Join(null, ", "), fit.Model)
	if len(tested) == 2 {
		f.Panels, err = j.regions(ctx, fit, [2]string(tested), env)
	} else {
		f.Panels, err = j.densities(ctx, fit, tested, env)
	}
	return f, err
}

// regions refers one statistic to both laws: that of the first FDES method asked
// for, or else Wald's.
func (j *testJob) regions(ctx context.Context, fit *whittle.Result, names [2]string, env Env) ([]figure.Panel, error) {
	statistics := map[testing.Method]testing.Method{testing.FDESWald: testing.Wald, testing.FDESFDET: testing.FDET, testing.FDESFDEL: testing.FDEL}
	fdes := testing.FDESWald
	if i := slices.IndexFunc(j.methods, func(m testing.Method) bool { return statistics[m] != 0 }); i >= 0 {
		fdes = j.methods[i]
	}
	panel := figure.Panel{X: figure.Axis{Label: names[0]}, Y: figure.Axis{Label: names[1]}}
	opts := j.testOptions(env, "figure")
	opts.Grid = 101
	var estimate [2]float64
	for _, each := range []struct {
		method testing.Method
		law    string
		layer  figure.Layer
	}{
		{fdes, "FDES", figure.Layer{Ink: figure.Blue}},
		{statistics[fdes], "chi-square", figure.Layer{Mark: figure.Dashed, Ink: figure.Orange}},
	} {
		region, err := each.method.Region(ctx, fit, names, opts)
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
		figure.Layer{Label: "estimate", Mark: figure.Points, X: estimate[:1], Y: estimate[1:]},
		figure.Layer{Label: "null", Mark: figure.Crosses, X: []float64{j.null[names[0]]}, Y: []float64{j.null[names[1]]}},
	)
	return []figure.Panel{panel}, nil
}

func (j *testJob) densities(ctx context.Context, fit *whittle.Result, tested []string, env Env) (panels []figure.Panel, err error) {
	density, err := saddlepoint.Empirical(fit)
	if err != nil {
		return nil, err
	}
	// A curve needs more draws than a tail probability does.
	marginal, err := marginals(ctx, density, &saddlepoint.Options{Draws: max(j.draws, 100_000), Seed: j.seed, Workers: env.Workers, Progress: env.progress("figure")})
	if err != nil {
		return nil, err
	}
	mean, cov := density.Normal()
	for a, name := range j.free(fit.Names) {
		if !slices.Contains(tested, name) {
			continue
		}
		fdes, err := marginal(a)
		if err != nil {
			return nil, err
		}
		normal, null := distuv.Normal{Mu: mean[a], Sigma: math.Sqrt(cov.At(a, a))}, j.null[name]
		low, high := min(normal.Quantile(2e-4), fdes.Quantile(2e-3)), max(normal.Quantile(1-2e-4), fdes.Quantile(1-2e-3))
		// A coarser grid carries the curves out to a distant null.
		x := slices.Concat(floats.Span(make([]float64, 300), low, high), floats.Span(make([]float64, 100), min(low, null), max(high, null)))
		slices.Sort(x)
		fdesY, normalY := make([]float64, len(x)), make([]float64, len(x))
		for i, v := range x {
			fdesY[i], normalY[i] = fdes.Prob(v), normal.Prob(v)
		}
		panels = append(panels, figure.Panel{X: figure.Axis{Label: "estimate of " + name}, Y: figure.Axis{Label: "density"}, Layers: []figure.Layer{
			{Mark: figure.Band, Ink: figure.Blue, X: x, Y: make([]float64, len(x)), Top: fdesY},
			{Label: "FDES", Ink: figure.Blue, X: x, Y: fdesY},
			{Label: "normal", Mark: figure.Dashed, Ink: figure.Orange, X: x, Y: normalY},
			{Label: "null", Mark: figure.Rule, X: []float64{null}},
		}})
	}
	return panels, nil
}

// free returns the names that --fix leaves out.
func (f *fitting) free(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		_, fixed := f.options.Fixed[name]
		return fixed
	})
}

// univariate is the law of one parameter.
type univariate interface {
	distuv.Quantiler
	Prob(float64) float64
}

// marginals returns a function that gives the law of each coordinate of a density.
func marginals(ctx context.Context, density saddlepoint.Density, opts *saddlepoint.Options) (func(a int) (univariate, error), error) {
	if mean, _ := density.Normal(); len(mean) == 1 {
		return func(int) (univariate, error) { return saddlepoint.Normalize(ctx, density) }, nil
	}
	sample, err := saddlepoint.Draw(ctx, density, opts)
	return func(a int) (univariate, error) {
		law, err := sample.Law(func(i int) float64 { return sample.Point(i)[a] })
		if err != nil {
			return nil, err
		}
		return smoothed{law, sample, a, law.Quantile(0), law.Quantile(1), max((law.Quantile(0.75)-law.Quantile(0.25))/6, math.SmallestNonzeroFloat64)}, nil
	}, err
}

// smoothed gives a density to one coordinate of a sample, by a biweight kernel. That
// is reflected at the ends of the sample, so that no mass crosses a bound.
type smoothed struct {
	*saddlepoint.Law
	sample               *saddlepoint.Sample
	coordinate           int
	low, high, halfWidth float64
}

func (s smoothed) Prob(x float64) float64 {
	if x < s.low || x > s.high {
		return 0
	}
	return s.kernelSum(x) + s.kernelSum(2*s.low-x) + s.kernelSum(2*s.high-x)
}

func (s smoothed) kernelSum(x float64) (sum float64) {
	if x < s.low-s.halfWidth || x > s.high+s.halfWidth {
		return 0
	}
	for i, weight := range s.sample.Weights {
		if gap := s.sample.Point(i)[s.coordinate] - x; math.Abs(gap) < s.halfWidth {
			u := gap / s.halfWidth
			sum += weight * (1 - u*u) * (1 - u*u)
		}
	}
	return sum * 15 / 16 / s.halfWidth
}

// Figure sets the intervals of the methods side by side, in a panel for each parameter.
func (j *intervalJob) Figure(_ context.Context, r Report, _ Env) (figure.Figure, error) {
	fit, intervals := r.(intervalReport).fit, r.(intervalReport).intervals
	f := figure.Figure{Title: fmt.Sprintf("%s intervals in %v", percent(j.level), fit.Model)}
	for attempts := range slices.Chunk(intervals, len(j.methods)) {
		name := attempts[0].parameter
		estimate := fit.Estimate[slices.Index(fit.Names, name)]
		panel := figure.Panel{X: figure.Axis{Label: name}}
		for i, a := range attempts {
			row := rowOf(i, len(attempts))
			panel.Y.Names = slices.Insert(panel.Y.Names, 0, a.method)
			if a.err != nil || a.result.Empty {
				continue
			}
			in := a.result
			panel.Add(figure.Layer{Ink: figure.Blue, X: []float64{in.Lower, in.Upper}, Y: []float64{row, row}})
			for side, open := range []bool{in.LowerOpen, in.UpperOpen} {
				end := figure.Layer{Label: "end", Mark: figure.Points, Ink: figure.Blue, X: []float64{[]float64{in.Lower, in.Upper}[side]}, Y: []float64{row}}
				if open {
					end.Label, end.Mark = "open end", figure.Crosses
				}
				panel.Add(end)
			}
		}
		panel.Add(figure.Layer{Label: "estimate", Mark: figure.Rule, X: []float64{estimate}})
		f.Panels = append(f.Panels, panel)
	}
	return f, nil
}
