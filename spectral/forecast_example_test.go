package spectral_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fdinfer/fdinfer/spectral"
)

func ExampleDifference() {
	y, err := spectral.Difference([]float64{1, 2, 3, 4}, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(y)
	// Output: [1 1.5 1.875 2.1875]
}

func ExampleFGN() {
	gamma, err := spectral.Process{Model: spectral.FGN{}, Params: []float64{0.9}}.Autocovariances(1000)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("correlation %.2f at lag 1, and still %.2f at lag 1000\n", gamma[1]/gamma[0], gamma[1000]/gamma[0])
	// Output: correlation 0.74 at lag 1, and still 0.18 at lag 1000
}

// An autoregression returns to its mean by half of the gap at each step.
func ExampleProcess_Forecast() {
	p, mean := spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{0.5}}, 10.0
	f, err := p.Forecast(context.Background(), []float64{9, 11, 14}, 3, &spectral.ForecastOptions{Mean: &mean})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("forecasts %.2f, standard errors %.2f\n", f.Estimate, f.StdErr)
	// Output: forecasts [12.00 11.00 10.50], standard errors [1.00 1.12 1.15]
}
