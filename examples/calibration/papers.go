package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// papers repeats the simulations of the papers.
type papers struct {
	ctx   context.Context
	seed  uint64
	share float64
}

func (p papers) write(out io.Writer) error {
	for _, table := range []func() (string, error){p.figure1, p.figure2, p.figure2Power, p.figures3And4, p.shapiroWilk, p.bartlett, p.portmanteau, p.equality} {
		text, err := table()
		if err == nil {
			_, err = io.WriteString(out, text)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// column holds one value for each series, which is NaN where a method refused it.
type column []float64

// observation returns some values from a fitted series.
type observation func(fit *whittle.Result, rng *rand.Rand) []float64

// simulate returns a column for each value that observe gives.
func (p papers) simulate(s setting, series int, observe observation) ([]column, error) {
	rows := make([][]float64, max(4, int(p.share*float64(series))))
	if err := each(p.ctx, s, len(rows), p.seed, func(i int, fit *whittle.Result, rng *rand.Rand) { rows[i] = observe(fit, rng) }); err != nil {
		return nil, err
	}
	columns := make([]column, len(rows[0]))
	for _, row := range rows {
		for c, v := range row {
			columns[c] = append(columns[c], v)
		}
	}
	return columns, nil
}

func gaussian(n int, model spectral.Model, params ...float64) setting {
	return setting{process: truth{Process: at(model, params...)}, n: n, noise: noises[0]}
}

func statistic(r *testing.Result, err error) float64 {
	if err != nil {
		return math.NaN()
	}
	return r.Statistic
}

func pValue(r *testing.Result, err error) float64 {
	if err != nil {
		return math.NaN()
	}
	return r.PValue
}

// share returns that of the series for which is holds.
func (c column) share(is func(float64) bool) (r rate) {
	for _, v := range c {
		r.add(is(v))
	}
	return r
}

func (c column) rejected() string {
	return c.share(func(p float64) bool { return p <= alpha }).percent()
}

// quantile is over the series that have a value.
func (c column) quantile(p float64) float64 {
	values := slices.DeleteFunc(slices.Clone(c), math.IsNaN)
	if slices.Sort(values); len(values) == 0 {
		return math.NaN()
	}
	return stat.Quantile(p, stat.Empirical, values, nil)
}

// levels holds the quantiles that stand for a Q-Q plot.
var levels = []float64{0.9, 0.95, 0.99}

// atLevels formats a quantile function at each.
func atLevels(quantile func(p float64) float64) string {
	return fmt.Sprintf("%.2f, %.2f, %.2f", quantile(levels[0]), quantile(levels[1]), quantile(levels[2]))
}
