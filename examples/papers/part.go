package main

import (
	"context"
	"hash/fnv"
	"io"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// design says where series come from. The parts that share a design see the same series.
type design struct {
	// name seeds the random numbers.
	name   string
	series int

	// A series is drawn from source, with n values, or is read from file. With neither
	// there is none.
	source func() noise.Source
	n      int
	file   string
}

// drawn returns the design of some series of n values from a source.
func drawn(name string, series, n int, source noise.Source) design {
	return design{name: name, series: series, n: n, source: func() noise.Source { return source }}
}

// gaussian returns the design of some exactly Gaussian series of n values.
func gaussian(name string, series, n int, model spectral.Model, params ...float64) design {
	return design{name: name, series: series, n: n, source: func() noise.Source {
		simulator := must(spectral.NewSimulator(spectral.Process{Model: model, Params: params}, n))
		return func(_ int, rng *rand.Rand) []float64 { return simulator.Draw(nil, rng) }
	}}
}

// given returns the design of the one series in a file.
func given(name, file string) design { return design{name: name, series: 1, file: file} }

// part is a unit of work. It observes some values on each series, and sums them up in cells.
type part struct {
	design
	method  string
	observe func(trial) []float64
	cells   []cell
}

// cell is an entry of one of the page's tables.
type cell struct {
	table, row, column string

	// printed holds the paper's figures, if it gives any.
	printed string
	ours    []figure
}

func (p part) key() string { return p.name + "/" + p.method }

// sample observes the first count series. x is the series in the part's file.
func (p part) sample(ctx context.Context, x []float64, count int) sample {
	hash := fnv.New64a()
	_, _ = io.WriteString(hash, p.name) // a hash never fails
	var draw noise.Source
	if p.source != nil {
		draw = p.source()
	}
	rows := make(sample, count)
	for i := range rows {
		const spread = 0x9e3779b97f4a7c15 // so that neighbouring streams are unrelated
		rng := rand.New(rand.NewPCG(hash.Sum64(), uint64(i)*spread))
		if draw != nil {
			x = draw(p.n, rng)
		}
		rows[i] = p.observe(trial{ctx, x, rng})
	}
	return rows
}

// summarize returns the figures of every cell, in order.
func (p part) summarize(s sample) (figures []float64) {
	for _, c := range p.cells {
		for _, f := range c.ours {
			figures = append(figures, f.of(s))
		}
	}
	return figures
}

func (p part) figures(ctx context.Context, x []float64) []float64 {
	return p.summarize(p.sample(ctx, x, p.series))
}

// probed is the number of series that a test can afford to observe again, for every part.
const probed = 2

// probe returns what is observed on the first few series, and then the figures from those alone.
// A change to the methods or to the design changes it. A part with one series needs no probe.
func (p part) probe(ctx context.Context, x []float64) []float64 {
	if p.series == 1 {
		return nil
	}
	s := p.sample(ctx, x, probed)
	return append(slices.Concat(s...), p.summarize(s)...)
}

// trial is one series, with the rest of its random stream.
type trial struct {
	ctx context.Context
	x   []float64
	rng *rand.Rand
}

func (t trial) periodogram() *periodogram.Periodogram { return must(periodogram.New(t.x, nil)) }

func (t trial) fit(model spectral.Model) *whittle.Result {
	return must(whittle.Fit(t.periodogram(), model, nil))
}

// must is for calls that no series of these designs should make fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// statistic is NaN where a test refuses the series.
func statistic(r *testing.Result, err error) float64 {
	if err != nil {
		return math.NaN()
	}
	return r.Statistic
}

// pValue is NaN where a test refuses the series, which then neither rejects nor covers.
func pValue(r *testing.Result, err error) float64 {
	if err != nil {
		return math.NaN()
	}
	return r.PValue
}
