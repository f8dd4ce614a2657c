package main

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
)

// paige lists the work on the figures of Paige, Trindade and Wickramasinghe. Their tables are in examples/ma1.
func paige() (parts []part) {
	for _, n := range []int{10, 20} {
		for _, theta := range []float64{0.4, 0.8} {
			d := gaussian(fmt.Sprintf("paige/n=%d theta=%v", n, theta), 100_000, n, spectral.ARMA{Q: 1}, theta)
			row := fmt.Sprint(n, " | ", theta)
			for _, c := range []struct {
				name   string
				method spbb.MA1Method
			}{
				{"Moments", spbb.Moments},
				{"Conditional least squares", spbb.ConditionalLeastSquares},
				{"Least squares as printed", spbb.UnconditionalLeastSquares},
				{"Likelihood", spbb.MaximumLikelihood},
			} {
				estimator := sync.OnceValue(func() *spbb.Estimator { return must(spbb.MA1(n, c.method, periodogram.KeepMean)) })
				observe := func(t trial) []float64 { return []float64{must(estimator().Estimate(t.x))} }
				cells := []cell{{"paige figure 2", row, c.name, "", worstError(estimator, theta)}}
				if c.method == spbb.MaximumLikelihood {
					cells = append(cells, densities(estimator, row, theta)...)
				}
				parts = append(parts, part{d, c.name, observe, cells})
			}
		}
	}
	return parts
}

// worstError is the greatest size of the paper's percent relative error at t = -0.9, -0.8, ..., 0.9,
// over the points at which neither simulated tail is below 1%.
func worstError(estimator func() *spbb.Estimator, theta float64) []figure {
	const leastTail = 0.01
	return []figure{{0, func(s sample) (worst float64) {
		for tenths := -9; tenths <= 9; tenths++ {
			t := float64(tenths) / 10
			below := percent(0, func(estimate float64) bool { return estimate <= t })[0].of(s) / 100
			if min(below, 1-below) >= leastTail {
				simulated := saddlepoint.Tails{CDF: below, Survival: 1 - below, LogCDF: math.Log(below), LogSurvival: math.Log1p(-below)}
				worst = max(worst, math.Abs(must(estimator().Tails(t, theta, nil)).PercentError(simulated)))
			}
		}
		return worst
	}}}
}

// densities stands for Figure 3, by the density of the estimate at the true value.
func densities(estimator func() *spbb.Estimator, row string, theta float64) (cells []cell) {
	const table, bin = "paige figure 3", 0.05
	for _, c := range []struct {
		name     string
		jacobian spbb.Jacobian
	}{{"Daniels", spbb.Daniels}, {"Skovgaard", spbb.Skovgaard}, {"Maxima only", spbb.Maxima}} {
		density := func(sample) float64 {
			return must(estimator().Density(context.Background(), theta, theta, &spbb.Options{Jacobian: c.jacobian}))
		}
		cells = append(cells, cell{table, row, c.name, "", []figure{{2, density}}})
	}
	inBin := percent(0, func(estimate float64) bool { return math.Abs(estimate-theta) < bin/2 })[0]
	histogram := func(s sample) float64 { return inBin.of(s) / 100 / bin }
	return append(cells, cell{table, row, "Simulated", "", []figure{{2, histogram}}})
}
