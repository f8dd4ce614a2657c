package testing_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// Forty years of monthly red noise hide a yearly cycle. Is it the only one?
func ExampleFisher() {
	rng, x := rand.New(rand.NewPCG(1, 2)), make([]float64, 480)
	var red float64
	for t := range x {
		red = 0.7*red + rng.NormFloat64()
		x[t] = red + math.Sin(2*math.Pi*float64(t)/12)
	}
	pg, err := periodogram.New(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	fit, err := whittle.Fit(pg, spectral.ARMA{P: 1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	peaks, _, err := fdtest.Fisher(context.Background(), fit, &fdtest.Options{Draws: 199})
	if err != nil {
		log.Fatal(err)
	}
	for _, peak := range peaks.Peaks {
		if peak.PValue <= 0.05 {
			fmt.Printf("a cycle of %.0f months, p = %.3f\n", peak.Period, peak.PValue)
		}
	}
	// Output: a cycle of 12 months, p = 0.005
}
