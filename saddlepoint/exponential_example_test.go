package saddlepoint_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// Where would the estimate of d fall, from 30 values of white noise? The answer
// depends on the fit's model and length, and not on its data.
func ExampleExponential() {
	x, err := spectral.Process{Model: spectral.ARMA{}}.Simulate(30, nil)
	if err != nil {
		log.Fatal(err)
	}
	pg, err := periodogram.New(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	fit, err := whittle.Fit(pg, spectral.ARFIMA{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	density, err := saddlepoint.Exponential(fit, []float64{0})
	if err != nil {
		log.Fatal(err)
	}
	curve, err := saddlepoint.Normalize(context.Background(), density)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("95%% of estimates lie from %.2f to %.2f\n", curve.Quantile(0.025), curve.Quantile(0.975))
	// Output:
	// 95% of estimates lie from -0.52 to 0.38
}
