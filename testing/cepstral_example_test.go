package testing_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// autoregression returns the periodogram of 500 values of an AR(1).
func autoregression(phi float64) *periodogram.Periodogram {
	x, err := spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{phi}}.Simulate(500, rand.NewPCG(1, 2))
	if err != nil {
		log.Fatal(err)
	}
	pg, err := periodogram.New(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	return pg
}

// Can 500 values show a correlation of 0.2?
func ExamplePortmanteau_Test_cepstral() {
	res, err := fdtest.CepstralScore.Test(context.Background(), autoregression(0.2), &fdtest.PortmanteauOptions{Lags: 3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(res)
	// Output:
	// score test
	// statistic    16.500
	// df                3
	// p-value    8.95e-04
}

// EXP(1) is too smooth for a strong autoregression.
func ExampleLink() {
	fit, err := whittle.Fit(autoregression(0.7), spectral.EXP{K: 1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	res, err := fdtest.Link(context.Background(), fit)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(res)
	// Output:
	// link test
	// statistic   7.748
	// df              1
	// p-value    0.0054
}

// Under the right model the standardised ordinates look exponential.
func ExampleShapiroWilk() {
	fit, err := whittle.Fit(autoregression(0.7), spectral.ARMA{P: 1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	res, err := fdtest.ShapiroWilk(context.Background(), fit)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(res)
	// Output:
	// shapiro-wilk test
	// statistic   0.995
	// p-value    0.6134
}
