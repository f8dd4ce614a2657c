package testing

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/empirical"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/parallel"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// ratioAtDraws returns a function that gives a ratio at the tested values of each
// draw, in the cheapest way that the null allows.
func (p *problem) ratioAtDraws(
	ctx context.Context, sample *saddlepoint.Sample, opts empirical.Options,
) (func(int) float64, error) {
	switch {
	case opts == tilting && len(p.nuisance) == 0:
		return func(i int) float64 { return sample.Deviance[i] }, nil
	case len(p.tested) == 1:
		return p.tabulateRatio(ctx, sample, opts)
	}
	ratios, err := p.ratios(ctx, opts, len(sample.Weights), func(values []float64, i int) bool {
		p.pick(values, sample.Point(i))
		return sample.Weights[i] > 0
	})
	return func(i int) float64 { return ratios[i] }, err
}

// ratios evaluates a ratio, on all cores, at each of n nulls that set accepts. One
// that has no value there counts as infinite.
func (p *problem) ratios(
	ctx context.Context, opts empirical.Options, n int, set func(values []float64, i int) bool,
) ([]float64, error) {
	out := make([]float64, n)
	const leastBlocks = 32 // so that a short table is still shared between the cores
	block := max(1, min(n/leastBlocks, parallel.BlockFor(p.eq.Len)))
	loop := parallel.Loop{N: n, Block: block, Workers: p.Workers, Progress: p.Progress}
	return out, loop.Run(ctx, func() parallel.Body {
		ratio, _ := empirical.NewRatio(p.estimator, p.names, &opts) // prepareRatio has made one like it
		values := make([]float64, len(p.tested))
		return func(i int, _ *rand.Rand) {
			out[i] = math.Inf(1)
			if set(values, i) {
				if s, err := ratio.At(ctx, values); err == nil {
					out[i] = s.Value
				}
			}
		}
	})
}

// tabulateRatio interpolates the root of the ratio of one parameter, which is
// nearly linear on each side of the estimate. The nodes are densest there.
func (p *problem) tabulateRatio(
	ctx context.Context, sample *saddlepoint.Sample, opts empirical.Options,
) (func(int) float64, error) {
	// The error of the table then stays well below that of the sample.
	half := max(8, min(int(math.Sqrt(float64(len(sample.Weights)))/2), 128))
	a, centre := p.tested[0], p.estimate[0]
	var lowest, highest, spread float64
	for i, w := range sample.Weights {
		if w > 0 {
			gap := sample.Point(i)[a] - centre
			lowest, highest, spread = min(lowest, gap), max(highest, gap), spread+w*math.Abs(gap)
		}
	}
	spread *= 2
	steps := [2]float64{math.Asinh(lowest/spread) / float64(half), math.Asinh(highest/spread) / float64(half)}
	node := func(side, j int) float64 { return max(lowest, min(spread*math.Sinh(float64(j)*steps[side]), highest)) }
	table, err := p.ratios(ctx, opts, 2*(half+1), func(values []float64, i int) bool {
		values[0] = centre + node(i/(half+1), i%(half+1))
		return true
	})
	gaps := make([]float64, len(table))
	for i, v := range table {
		table[i], gaps[i] = math.Sqrt(v), node(i/(half+1), i%(half+1))
	}
	return func(i int) float64 {
		gap, side := sample.Point(i)[a]-centre, 0
		if gap == 0 {
			return table[0] * table[0]
		} else if gap > 0 {
			side = 1
		}
		j := side*(half+1) + min(int(math.Asinh(gap/spread)/steps[side]), half-1)
		t := (gap - gaps[j]) / (gaps[j+1] - gaps[j])
		root := (1-t)*table[j] + t*table[j+1]
		if !fault.Finite(root) {
			root = table[j+int(t+0.5)]
		}
		return root * root
	}, err
}
