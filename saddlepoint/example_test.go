package saddlepoint_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// densityOf returns the FDES density of the estimate from a simulated series.
func densityOf(process spectral.Process, n int) saddlepoint.Density {
	x, err := process.Simulate(n, rand.NewPCG(1, 2))
	if err != nil {
		log.Fatal(err)
	}
	pg, err := periodogram.New(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	fit, err := whittle.Fit(pg, process.Model, nil)
	if err != nil {
		log.Fatal(err)
	}
	density, err := saddlepoint.Empirical(fit)
	if err != nil {
		log.Fatal(err)
	}
	return density
}

// In a short series the estimate of d is skewed.
func ExampleNormalize() {
	density := densityOf(spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0.3}}, 50)
	curve, err := saddlepoint.Normalize(context.Background(), density)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("2.5%%, 50%%, 97.5%%: %.2f, %.2f, %.2f\n", curve.Quantile(0.025), curve.Quantile(0.5), curve.Quantile(0.975))
	// Output:
	// 2.5%, 50%, 97.5%: 0.06, 0.45, 0.62
}

// One sample gives the law of any function of the estimate, here φ + d.
func ExampleDraw() {
	density := densityOf(spectral.Process{Model: spectral.ARFIMA{P: 1}, Params: []float64{-0.3, 0.3}}, 200)
	sample, err := saddlepoint.Draw(context.Background(), density, nil)
	if err != nil {
		log.Fatal(err)
	}
	law, err := sample.Law(func(i int) float64 { return sample.Point(i)[0] + sample.Point(i)[1] })
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("median %.2f, P(φ + d ≥ 0) = %.2f\n", law.Quantile(0.5), law.Survival(0).P)
	// Output:
	// median -0.15, P(φ + d ≥ 0) = 0.01
}

// Which weights, closest to equal, give a die the mean 4.5?
func ExampleSolver() {
	die := saddlepoint.NewEmpiricalCGF(6, 1)
	copy(die.Rows, []float64{1, 2, 3, 4, 5, 6})
	var solver saddlepoint.Solver
	if _, err := solver.Solve(die, []float64{4.5}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", die.Weights(nil))
	// Output: [0.054 0.079 0.114 0.165 0.240 0.347]
}
