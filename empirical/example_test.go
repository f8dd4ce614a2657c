package empirical_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/empirical"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// Could the values 1 to 5 have the mean 2?
func ExampleSolver() {
	var solver empirical.Solver
	s, err := solver.Solve([]float64{-1, 0, 1, 2, 3}, 1) // each value less 2
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("-2 ln R = %.4f, weights %.3f\n", 2*s.L, s.Weights)
	// Output:
	// -2 ln R = 2.7449, weights [0.515 0.200 0.124 0.090 0.071]
}

// autoregression fits an AR(1) to 50 values that are simulated with φ = 0.7.
func autoregression() *whittle.Result {
	x, err := spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{0.7}}.Simulate(50, rand.NewPCG(1, 2))
	if err != nil {
		log.Fatal(err)
	}
	pg, err := periodogram.New(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	fit, err := whittle.Fit(pg, spectral.ARMA{P: 1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	return fit
}

// In a series this short the Bartlett factor is far from 1.
func ExampleRatio() {
	ratio, err := empirical.NewRatio(autoregression(), []string{"phi1"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	s, err := ratio.At(context.Background(), []float64{0.5})
	if err != nil {
		log.Fatal(err)
	}
	factor, err := ratio.DesignFactor(s.Params)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("statistic %.2f, factor %.2f\n", s.Value, factor)
	// Output:
	// statistic 5.98, factor 1.40
}

func ExampleBootstrap() {
	replicates, err := empirical.Bootstrap(context.Background(), autoregression(), empirical.Residuals, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("estimate %.2f, standard error %.2f\n", replicates.Estimate[0], replicates.StdErr[0])
	// Output:
	// estimate 0.82, standard error 0.11
}

func ExampleDensity() {
	density, err := empirical.Density(autoregression())
	if err != nil {
		log.Fatal(err)
	}
	curve, err := saddlepoint.Normalize(context.Background(), density)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("quartiles %.2f and %.2f\n", curve.Quantile(0.25), curve.Quantile(0.75))
	// Output:
	// quartiles 0.77 and 0.84
}
