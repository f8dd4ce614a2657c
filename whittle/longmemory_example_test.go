package whittle_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// persistent returns the periodogram of 1,000 values with memory d.
func persistent(d float64) *periodogram.Periodogram {
	x, err := spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{d}}.Simulate(1000, nil)
	if err != nil {
		log.Fatal(err)
	}
	pg, err := periodogram.New(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	return pg
}

// Beyond d = 1 only the exact estimator follows the truth.
func ExampleExactLocalWhittle() {
	pg := persistent(1.4)
	plain, err := whittle.LocalWhittle(pg, nil)
	if err != nil {
		log.Fatal(err)
	}
	exact, err := whittle.ExactLocalWhittle(pg, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("plain %.2f, exact %.2f ± %.2f, from %d ordinates\n", plain.D, exact.D, exact.StdErr, exact.Bandwidth)
	// Output: plain 0.99, exact 1.38 ± 0.06, from 89 ordinates
}

func ExampleResult_Forecast() {
	fit, err := whittle.Fit(persistent(0.3), spectral.ARFIMA{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	f, err := fit.Forecast(context.Background(), 12, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("next: %.1f to %.1f; in 12 steps: %.1f to %.1f\n", f.Lower[0], f.Upper[0], f.Lower[11], f.Upper[11])
	// Output: next: -1.7 to 2.2; in 12 steps: -1.8 to 2.4
}
