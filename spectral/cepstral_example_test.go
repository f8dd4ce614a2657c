package spectral_test

import (
	"fmt"
	"log"
	"math"

	"github.com/fdinfer/fdinfer/spectral"
)

// The cepstrum of a persistent yearly cycle, in monthly data, dies out slowly.
func ExampleProcess_Cepstrum() {
	cycle := spectral.Process{Model: spectral.FEXP{Pole: 2 * math.Pi / 12}, Params: []float64{0.3}}
	c, err := cycle.Cepstrum(24)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("lag 6: %.3f, lag 12: %.3f, lag 24: %.3f\n", c[6], c[12], c[24])
	// Output: lag 6: -0.100, lag 12: 0.050, lag 24: 0.025
}

// How should a missing value of an autoregression be filled in?
func ExampleProcess_Interpolator() {
	weights, variance, err := spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{0.5}}.Interpolator(1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f of each neighbour, with error variance %.2f\n", weights[1], variance)
	// Output: 0.40 of each neighbour, with error variance 0.80
}

// A unit root makes GCM(λ,1) fractional noise, with d = -1/λ.
func ExampleGCM() {
	rho := func(model spectral.Model, param float64) float64 {
		partials, err := spectral.Process{Model: model, Params: []float64{param}}.PartialAutocorrelations(1)
		if err != nil {
			log.Fatal(err)
		}
		return partials[0]
	}
	fmt.Printf("%.4f %.4f\n", rho(spectral.GCM{Lambda: -2.5, K: 1}, -1), rho(spectral.ARFIMA{}, 0.4))
	// Output: 0.6667 0.6667
}

func ExampleUpTo() {
	fmt.Println(spectral.UpTo(spectral.ARFIMA{P: 1, Q: 1}))
	// Output: [ARFIMA(0,d,0) ARFIMA(0,d,1) ARFIMA(1,d,0) ARFIMA(1,d,1)]
}
