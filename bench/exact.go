package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"

	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// exactRows holds the models whose exact fits are timed, and the share of their values that is missing.
var exactRows = []struct {
	spectral.Process
	missing float64
}{
	{spectral.Process{Model: spectral.ARFIMA{P: 1}, Params: []float64{0.4, 0.3}}, 0},
	{spectral.Process{Model: spectral.ARMA{P: 1, Q: 1}, Params: []float64{0.6, 0.3}}, 0},
	{spectral.Process{Model: spectral.ARMA{P: 1, Q: 1}, Params: []float64{0.6, 0.3}}, 0.1},
}

// exactFit returns the work of one of those rows, on a series of n values.
func (b bench) exactFit(row, n int) (func() error, error) {
	r, rng := exactRows[row], rand.New(rand.NewPCG(1, 2))
	x, err := r.Simulate(n, rng)
	if err != nil {
		return nil, err
	}
	for _, t := range rng.Perm(n)[:int(r.missing*float64(n))] {
		x[t] = math.NaN()
	}
	return func() error {
		_, err := whittle.FitSeries(b.ctx, series.Series{Values: x}, series.Preparation{}, r.Model, &whittle.Options{Exact: true})
		return err
	}, nil
}

// The lengths between which the growth of an exact fit is measured.
const shortExact, longExact = 10_000, 100_000

func (b bench) exact() error {
	if !b.only.MatchString("Exact") {
		return nil
	}
	fmt.Print("\n| Exact fit | Missing | n = 10,000 | n = 100,000 | Growth | Peak memory, n = 100,000 |\n|---|---|---|---|---|---|\n")
	for i, row := range exactRows {
		var seconds []float64
		for _, n := range []int{shortExact, longExact} {
			work, err := b.exactFit(i, n)
			if err != nil {
				return err
			}
			took, err := ours(1, work)()
			if err != nil {
				return err
			}
			seconds = append(seconds, took)
		}
		peak, err := b.program("", os.Args[0], "-exact-peak", strconv.Itoa(i))()
		if err != nil {
			return err
		}
		fmt.Printf("| %v | %.0f%% | %s | %s | %.1f | %.0f MB |\n",
			row.Model, 100*row.missing, duration(seconds[0]), duration(seconds[1]), seconds[1]/seconds[0], peak)
	}
	return nil
}
