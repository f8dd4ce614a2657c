package main

import (
	"fmt"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// chenPrinted is Table 1 of Chen, Chan and Yau, as |coverage - 0.95| in thousandths. For each φ and n
// it has the rows FDEL, Bart. FDEL, Bart. FDEL*, Max.lik and Whit.lik, and
// in each of those the five kinds of noise.
var chenPrinted = []struct {
	phi  float64
	n    int
	rows [5][5]int
}{
	{0.3, 50, [5][5]int{{31, 35, 38, 46, 38}, {18, 16, 18, 19, 10}, {10, 10, 7, 13, 12}, {7, 8, 14, 14, 41}, {45, 44, 43, 50, 45}}},
	{0.3, 100, [5][5]int{{15, 24, 25, 31, 27}, {5, 13, 8, 18, 8}, {8, 12, 11, 1, 13}, {10, 9, 13, 8, 31}, {38, 42, 42, 45, 40}}},
	{0.7, 50, [5][5]int{{80, 71, 63, 78, 59}, {21, 27, 30, 10, 29}, {9, 1, 2, 9, 2}, {10, 15, 9, 11, 9}, {43, 43, 44, 40, 46}}},
	{0.7, 100, [5][5]int{{30, 48, 31, 46, 49}, {11, 26, 2, 7, 21}, {10, 17, 10, 16, 7}, {4, 18, 6, 14, 15}, {36, 32, 47, 47, 42}}},
	{0.9, 50, [5][5]int{{121, 118, 122, 112, 128}, {36, 36, 39, 43, 53}, {31, 17, 6, 15, 23}, {17, 17, 31, 44, 34}, {37, 35, 32, 48, 30}}},
	{0.9, 100, [5][5]int{{105, 99, 92, 97, 101}, {37, 30, 28, 28, 29}, {12, 15, 3, 9, 10}, {9, 18, 32, 12, 19}, {49, 36, 43, 38, 39}}},
}

// unprinted marks a column that is not one of the paper's rows.
const unprinted = -1

// chenColumn is a method in our table.
type chenColumn struct {
	key, heading string

	// printedRow is its position among the rows of chenPrinted.
	printedRow int

	// test returns the p-value of a null about an AR(1).
	test func(t trial, null testing.Null) float64
}

var chenColumns = []chenColumn{
	{"fdel", "No factor", 0, onWhittleFit(testing.FDEL, testing.Options{})},
	{"bootstrap-estimate", "Bootstrap at the estimate", 1, bartlett(testing.BootstrapFactor, true)},
	{"analytic-estimate", "Analytic at the estimate", 2, bartlett(testing.AnalyticFactor, true)},
	{"gaussian-lr", "Gaussian ratio", 3, gaussianRatio},
	{"whittle-lr", "Whittle ratio", 4, onWhittleFit(testing.LR, testing.Options{})},
	{"bootstrap-null", "Bootstrap at the null", unprinted, bartlett(testing.BootstrapFactor, false)},
	{"analytic-null", "Analytic at the null", unprinted, bartlett(testing.AnalyticFactor, false)},
	{"design-null", "Design at the null", unprinted, bartlett(testing.DesignFactor, false)},
}

func onWhittleFit(method testing.Method, opts testing.Options) func(trial, testing.Null) float64 {
	return func(t trial, null testing.Null) float64 {
		seeded := opts
		seeded.Seed = t.rng.Uint64()
		return pValue(method.Test(t.ctx, t.fit(spectral.ARMA{P: 1}), null, &seeded))
	}
}

// gaussianRatio estimates a mean, to which the other columns are blind.
func gaussianRatio(t trial, null testing.Null) float64 {
	fit := must(whittle.Fit(t.periodogram(), spectral.ARMA{P: 1}, &whittle.Options{Exact: true}))
	return pValue(testing.LR.Test(t.ctx, fit, null, nil))
}

func bartlett(correction testing.Correction, atEstimate bool) func(trial, testing.Null) float64 {
	const replicates = 500 // as in the paper
	opts := testing.Options{Correction: correction, CorrectAtEstimate: atEstimate, Draws: replicates, Workers: 1}
	return onWhittleFit(testing.FDELBartlett, opts)
}

// chen lists the work on Chen, Chan and Yau. The paper's errors of coverage are taken to be shortfalls.
func chen() (parts []part) {
	covered := percent(0, func(p float64) bool { return p > 0.05 })
	for i, e := range []struct {
		name   string
		source noise.Source
		series int
	}{
		{"normal", noise.Normal, 4000},
		{"t(18)", noise.StudentT(18), 2000},
		{"exponential", noise.Independent(func(rng *rand.Rand) float64 { return rng.ExpFloat64() - 1 }), 2000},
		{"uniform", uniform, 2000},
		{"χ²(2)", centredChiSquared(2), 2000},
	} {
		for _, s := range chenPrinted {
			d := drawn(fmt.Sprintf("chen/table 1/%s phi=%v n=%d", e.name, s.phi, s.n), e.series, s.n, noise.AR(e.source, s.phi))
			row := fmt.Sprintf("%s | %v | %d", e.name, s.phi, s.n)
			for _, c := range chenColumns {
				var printed string
				if c.printedRow != unprinted {
					printed = fmt.Sprintf("%.1f", 95-float64(s.rows[c.printedRow][i])/10)
				}
				observe := func(t trial) []float64 { return []float64{c.test(t, testing.Null{"phi1": s.phi})} }
				parts = append(parts, part{d, c.key, observe, []cell{{"chen table 1", row, c.heading, printed, covered}}})
			}
		}
	}
	return parts
}
