package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
)

// The paper calls its bootstrap nonparametric, and says no more. Two schemes are
// tried here, each with percentile bounds from 399 replicates of the moment estimate.
const replicates = 399

// A scheme returns a function that fills dst with a replicate of the series x.
type scheme func(x []float64) func(dst []float64, rng *rand.Rand)

// resampleValues draws the values themselves with replacement, which destroys their dependence.
func resampleValues(x []float64) func([]float64, *rand.Rand) {
	return func(dst []float64, rng *rand.Rand) {
		for i := range dst {
			dst[i] = x[rng.IntN(len(x))]
		}
	}
}

// resampleResiduals draws the centred residuals with replacement, and runs them through the fitted model.
func resampleResiduals(x []float64) func([]float64, *rand.Rand) {
	theta, residuals := momentEstimate(x), slices.Clone(x)
	for i := 1; i < len(x); i++ {
		residuals[i] -= theta * residuals[i-1]
	}
	floats.AddConst(-stat.Mean(residuals, nil), residuals)
	return func(dst []float64, rng *rand.Rand) {
		last := residuals[rng.IntN(len(x))]
		for i := range dst {
			next := residuals[rng.IntN(len(x))]
			dst[i], last = next+theta*last, next
		}
	}
}

// momentEstimate is the estimate of spbb.Moments. It is written out because that
// checks and transforms each series, and there are three million replicates.
func momentEstimate(x []float64) float64 {
	r := floats.Dot(x[1:], x[:len(x)-1]) / floats.Dot(x, x)
	if math.Abs(r) >= 0.5 {
		return math.Copysign(1, r)
	}
	return 2 * r / (1 + math.Sqrt(1-4*r*r))
}

// bootstrapped holds the coverage and the mean length of bounds, by alternative.
type bootstrapped struct{ coverage, length [3]float64 }

// printedBootstrap is the paper's column, in the order of settings.
var printedBootstrap = []bootstrapped{
	{[3]float64{0.432, 1, 0.452}, [3]float64{1.438, 1.802, 1.749}},
	{[3]float64{0.358, 1, 0.315}, [3]float64{1.653, 1.774, 1.989}},
	{[3]float64{0.717, 1, 0.451}, [3]float64{1.560, 1.830, 1.709}},
	{[3]float64{0.524, 1, 0.311}, [3]float64{1.692, 1.790, 1.985}},
}

// bootstrap simulates the percentile bounds of one scheme.
func (s setting) bootstrap(resample scheme) (b bootstrapped) {
	const series = 1000 // as in the paper
	process := spectral.Process{Model: spectral.ARMA{Q: 1}, Params: []float64{s.theta}}
	simulator, src := must(spectral.NewSimulator(process, s.n)), rand.NewPCG(1, 0)
	rng := rand.New(rand.NewPCG(2, 0))
	replicate, estimates := make([]float64, s.n), make([]float64, replicates)
	for range series {
		draw := resample(simulator.Draw(nil, src))
		for i := range estimates {
			draw(replicate, rng)
			estimates[i] = momentEstimate(replicate)
		}
		slices.Sort(estimates)
		for _, side := range sides {
			lower, upper := -1.0, 1.0
			below, above := shares(side)
			if above > 0 {
				lower = stat.Quantile(above, stat.Empirical, estimates, nil)
			}
			if below > 0 {
				upper = stat.Quantile(1-below, stat.Empirical, estimates, nil)
			}
			if lower <= s.theta && s.theta <= upper {
				b.coverage[side] += 1.0 / series
			}
			b.length[side] += (upper - lower) / series
		}
	}
	return b
}

// sides is the order of the rows of Table 2, and boundNames names them by alternative.
var (
	sides      = []testing.Alternative{testing.Greater, testing.Less, testing.TwoSided}
	boundNames = [...]string{testing.TwoSided: "interval", testing.Greater: "lower", testing.Less: "upper"}
)

func printBootstrap() {
	var values, residuals []bootstrapped
	for _, s := range settings {
		values = append(values, s.bootstrap(resampleValues))
		residuals = append(residuals, s.bootstrap(resampleResiduals))
	}
	fmt.Println("\nTable 2, the bootstrap: percentile bounds, resampling the values or the residuals")
	fmt.Println("                     coverage                  mean length")
	fmt.Println("bound      n  theta  paper  values  residuals  paper  values  residuals")
	for _, side := range sides {
		for i, s := range settings {
			paper := printedBootstrap[i]
			fmt.Printf("%-8s %3d %6.1f %6.3f %7.3f %10.3f %6.2f %7.2f %10.2f\n", boundNames[side], s.n, s.theta,
				paper.coverage[side], values[i].coverage[side], residuals[i].coverage[side],
				paper.length[side], values[i].length[side], residuals[i].length[side])
		}
	}
}
