package main

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/fdinfer/fdinfer/internal/parallel"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

const alpha = 0.05

// rate counts events.
type rate struct{ hits, trials int }

func (r *rate) add(hit bool) {
	if r.trials++; hit {
		r.hits++
	}
}

func (r *rate) merge(other rate) { r.hits, r.trials = r.hits+other.hits, r.trials+other.trials }

func (r rate) value() float64 { return float64(r.hits) / float64(r.trials) }

func (r rate) stdErr() float64 { return math.Sqrt(r.value() * (1 - r.value()) / float64(r.trials)) }

// cell holds what one method did on one null in one setting. Every series counts in
// every rate: one that the method refuses is neither rejected nor covered.
type cell struct {
	setting
	hypothesis hypothesis
	method     testing.Method

	size, power, coverage rate
	refused, onBound      rate
	// inapplicable counts the series that the method refuses for the kind of their fit.
	inapplicable int
}

// effort says how much to simulate.
type effort struct {
	series, power, intervals int // in each cell, for the size, the power and the coverage
	trusted                  int // for the size of the trusted method, if more
	draws, replicates        int
	seed                     uint64
	methods                  []testing.Method
}

// leastTrusted is the length from which the trusted method must hold its level.
const leastTrusted = 50

// isUsual reports whether a setting also gives the power and the coverage, which cost most.
func (s setting) isUsual() bool { return s.n >= leastTrusted && s.n < longest && !s.tapered }

func (e effort) seriesFor(c cell) int {
	if c.method == testing.WildLR && c.n >= leastTrusted {
		return max(e.series, e.trusted)
	}
	return e.series
}

func isBootstrap(m testing.Method) bool { return m == testing.WildLR || m == testing.BootstrapLR }

func (e effort) options(m testing.Method, seed uint64) *testing.Options {
	opts := &testing.Options{Draws: e.draws, Seed: seed, Workers: 1}
	if isBootstrap(m) {
		opts.Draws = e.replicates
	}
	return opts
}

// rejects runs a test. The first replicates of a seed are the same however many
// follow, so a bootstrap can stop once enough of them exceed the data.
func (e effort) rejects(ctx context.Context, m testing.Method, fit *whittle.Result, null testing.Null, seed uint64) (bool, error) {
	opts := e.options(m, seed)
	if isBootstrap(m) {
		enough := int(alpha * float64(e.replicates+1))
		for opts.Draws = 2 * enough; 0 < opts.Draws && 2*opts.Draws < e.replicates; opts.Draws *= 3 {
			r, err := m.Test(ctx, fit, null, opts)
			if err != nil || int(math.Round(r.PValue*float64(opts.Draws+1))) > enough {
				return false, err
			}
		}
		opts.Draws = e.replicates
	}
	r, err := m.Test(ctx, fit, null, opts)
	return err == nil && r.PValue <= alpha, err
}

// observe returns the counts of series i for an empty cell.
func (e effort) observe(ctx context.Context, c cell, fit *whittle.Result, i int, seed uint64) cell {
	if i >= e.seriesFor(c) {
		return c
	}
	rejected, err := e.rejects(ctx, c.method, fit, c.hypothesis.truth, seed)
	if errors.Is(err, testing.ErrModel) || errors.Is(err, testing.ErrOption) {
		c.inapplicable++
	}
	c.size.add(rejected)
	c.refused.add(err != nil)
	c.onBound.add(fit.Boundary)
	if !c.isUsual() {
		return c
	}
	// A rank test has its exact level with few replicates, and its power only with more.
	e.replicates = 4*(e.replicates+1) - 1
	if i < e.power {
		rejected, _ = e.rejects(ctx, c.method, fit, c.hypothesis.wrong, seed)
		c.power.add(rejected)
	}
	if name := c.hypothesis.shifted; i < e.intervals && len(c.hypothesis.truth) == 1 {
		in, err := c.method.Interval(ctx, fit, name, e.options(c.method, seed))
		c.coverage.add(err == nil && in.Lower <= c.hypothesis.truth[name] && c.hypothesis.truth[name] <= in.Upper)
	}
	return c
}

// measure returns the cells of a setting, without those whose method applies to no series.
func (e effort) measure(ctx context.Context, s setting) ([]cell, error) {
	space, err := spectral.SpaceOf(s.process.Model)
	if err != nil {
		return nil, err
	}
	var empty []cell
	most := 0
	for _, h := range s.hypotheses(space.Names) {
		for _, m := range e.methods {
			c := cell{setting: s, hypothesis: h, method: m}
			empty, most = append(empty, c), max(most, e.seriesFor(c))
		}
	}
	cells := slices.Clone(empty)
	var mutex sync.Mutex
	err = each(ctx, s, most, e.seed, func(i int, fit *whittle.Result, rng *rand.Rand) {
		seed := rng.Uint64()
		for j, c := range empty {
			seen := e.observe(ctx, c, fit, i, seed)
			mutex.Lock()
			cells[j].merge(seen)
			mutex.Unlock()
		}
	})
	return slices.DeleteFunc(cells, func(c cell) bool { return c.inapplicable == c.size.trials }), err
}

func (c *cell) merge(other cell) {
	c.inapplicable += other.inapplicable
	c.size.merge(other.size)
	c.power.merge(other.power)
	c.coverage.merge(other.coverage)
	c.refused.merge(other.refused)
	c.onBound.merge(other.onBound)
}

// each fits the model to count series of a setting, and calls f on all cores.
func each(ctx context.Context, s setting, count int, seed uint64, f func(i int, fit *whittle.Result, rng *rand.Rand)) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	if (parallel.Loop{N: count, Block: 8}).Run(ctx, func() parallel.Body {
		draw, err := s.sampler()
		if err != nil {
			stop(err)
		}
		return func(i int, _ *rand.Rand) {
			rng := s.stream(seed, i)
			pg, err := periodogram.New(draw(rng), s.options())
			if err != nil {
				stop(err)
				return
			}
			fit, err := whittle.Fit(pg, s.process.Model, &whittle.Options{Prewhiten: s.prewhiten})
			if err != nil {
				stop(err)
				return
			}
			f(i, fit, rng)
		}
	}) != nil {
		return context.Cause(ctx)
	}
	return nil
}
