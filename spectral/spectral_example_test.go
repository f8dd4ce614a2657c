package spectral_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/spectral"
)

// Two processes agree at lag 1. How much does each remember at lag 50?
func ExampleProcess_Autocovariances() {
	for _, p := range []spectral.Process{
		{Model: spectral.ARMA{P: 1}, Params: []float64{2.0 / 3}},
		{Model: spectral.ARFIMA{}, Params: []float64{0.4}},
	} {
		gamma, err := p.Autocovariances(50)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: correlation %.2f at lag 1, %.2f at lag 50\n", p.Model, gamma[1]/gamma[0], gamma[50]/gamma[0])
	}
	// Output:
	// ARMA(1,0): correlation 0.67 at lag 1, 0.00 at lag 50
	// ARFIMA(0,d,0): correlation 0.67 at lag 1, 0.31 at lag 50
}

// How uncertain is the mean of 100 values with long memory? For white noise its
// standard deviation would be 0.1.
func ExampleSimulator() {
	sim, err := spectral.NewSimulator(spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0.3}}, 100)
	if err != nil {
		log.Fatal(err)
	}
	src, x, means := rand.NewPCG(1, 2), make([]float64, 100), make([]float64, 5000)
	for i := range means {
		means[i] = stat.Mean(sim.Draw(x, src), nil)
	}
	fmt.Printf("standard deviation of the mean: %.1f\n", stat.StdDev(means, nil))
	// Output:
	// standard deviation of the mean: 0.4
}

// A model of one's own needs only its log shape: here, a yearly echo in
// quarterly data.
func ExampleCustom() {
	echo := spectral.Custom{
		Name:   "seasonal AR",
		Params: []spectral.Parameter{{Name: "echo", Bounds: spectral.Range{Lower: -0.99, Upper: 0.99}}},
		LogShape: func(omega float64, theta []float64) float64 {
			return -math.Log(1 - 2*theta[0]*math.Cos(4*omega) + theta[0]*theta[0])
		},
	}
	gamma, err := spectral.Process{Model: echo, Params: []float64{0.5}}.Autocovariances(8)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("correlation after one year %.2f, after two %.2f\n", gamma[4]/gamma[0], gamma[8]/gamma[0])
	// Output:
	// correlation after one year 0.50, after two 0.25
}
