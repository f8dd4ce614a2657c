package spbb_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
)

// Where does the Whittle estimate fall, in 30 values with d = 0.25?
func ExampleWhittle() {
	e, err := spbb.Whittle(30, spectral.ARFIMA{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range []float64{0.025, 0.5, 0.975} {
		q, err := e.Quantile(p, 0.25, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.3f: %5.2f\n", p, q)
	}
	// Output:
	// 0.025: -0.27
	// 0.500:  0.23
	// 0.975:  0.63
}

// How often is the moment estimate of a moving average not invertible?
func ExampleMA1() {
	e, err := spbb.MA1(20, spbb.Moments, periodogram.KeepMean)
	if err != nil {
		log.Fatal(err)
	}
	masses, err := e.Masses(context.Background(), 0.8, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("P(estimate = 1) = %.3f\n", masses.Upper)
	// Output: P(estimate = 1) = 0.373
}

// Are these twelve deviations from a target serially correlated?
func ExampleEstimator_Pivot() {
	x := []float64{0.4, 1.1, 1.6, 0.7, -0.2, -0.9, -1.4, -0.6, 0.3, -0.1, 0.8, 1.2}
	e, err := spbb.AR1(len(x), spbb.Burg)
	if err != nil {
		log.Fatal(err)
	}
	pivot, err := e.Pivot(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	p, err := pivot.PValues(0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("φ = %.2f, p = %.3f\n", pivot.Estimate, p.TwoSided)
	// Output: φ = 0.68, p = 0.007
}
