package testing_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// Does short memory describe a series that has long memory?
func ExamplePortmanteau_GoodnessOfFit_beran() {
	x, err := spectral.Process{Model: spectral.FGN{}, Params: []float64{0.9}}.Simulate(2000, nil)
	if err != nil {
		log.Fatal(err)
	}
	pg, err := periodogram.New(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, model := range []spectral.Model{spectral.ARMA{Q: 1}, spectral.FGN{}} {
		fit, err := whittle.Fit(pg, model, nil)
		if err != nil {
			log.Fatal(err)
		}
		r, err := fdtest.Beran.GoodnessOfFit(context.Background(), fit, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v is rejected: %v\n", model, r.PValue < 0.05)
	}
	// Output:
	// ARMA(0,1) is rejected: true
	// fGn is rejected: false
}
