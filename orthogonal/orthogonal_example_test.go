package orthogonal_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// volatile returns the periodogram of 1000 values of an AR(1) series whose
// innovations are ARCH: uncorrelated, but with large values in clusters.
func volatile(phi float64, seed uint64) *periodogram.Periodogram {
	rng := rand.New(rand.NewPCG(seed, 0))
	x := make([]float64, 1000)
	var e, last float64
	for t := range x {
		e = rng.NormFloat64() * math.Sqrt(1+0.5*e*e)
		last = phi*last + e
		x[t] = last
	}
	pg, err := periodogram.New(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	return pg
}

// How well is an autoregressive coefficient known when the noise is ARCH?
func ExampleSandwich() {
	fit, err := whittle.Fit(volatile(0.5, 1), spectral.ARMA{P: 1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	s, err := orthogonal.Sandwich(fit, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("phi1 = %.2f\n", s.Estimate[0])
	fmt.Printf("standard error for independent noise: %.3f\n", fit.StdErr[0])
	fmt.Printf("standard error from the orthogonal sample: %.3f\n", s.StdErr(0))
	// Output:
	// phi1 = 0.48
	// standard error for independent noise: 0.028
	// standard error from the orthogonal sample: 0.036
}

// Any weighted periodogram gets a standard error, here the variance that comes
// from cycles longer than 10 steps, beside two ready-made weights.
func ExampleWeighted() {
	slow := orthogonal.WeightFunc(func(omega float64) complex128 {
		if 0 < omega && omega < 2*math.Pi/10 {
			return 4 * math.Pi
		}
		return 0
	})
	s, err := orthogonal.Weighted(volatile(0.5, 1), []orthogonal.Weight{
		slow, orthogonal.Autocovariance{Lag: 1}, orthogonal.Density{Freq: 1},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(s)
	// Output:
	// Orthogonal sample, 20 degrees of freedom
	//         estimate  std. err.
	// A1        1.1989     0.1516
	// gamma1    1.2455     0.1858
	// f(1)      0.6154     0.1196
}

func ExampleMean() {
	s, err := orthogonal.Mean(volatile(0.5, 1), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(s)
	// Output:
	// Orthogonal sample, 10 degrees of freedom
	//       estimate  std. err.
	// mean    0.0207     0.0833
}

func ExamplePortmanteau() {
	d, err := orthogonal.Portmanteau(volatile(0, 1), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(d)
	// Output:
	// Sum of 5 squares: 0.44598, against 40 copies
	// rule       p-value
	// rank        0.6098
	// smooth      0.6301
	// empirical   0.6000
	// quantile    0.6141
}

// Is white noise, or an AR(1), enough for this series?
func ExampleGoodnessOfFit() {
	for _, model := range []spectral.ARMA{{}, {P: 1}} {
		fit, err := whittle.Fit(volatile(0.5, 1), model, nil)
		if err != nil {
			log.Fatal(err)
		}
		d, err := orthogonal.GoodnessOfFit(fit, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: p = %.3f\n", model, d.PValue(orthogonal.Rank))
	}
	// Output:
	// ARMA(0,0): p = 0.024
	// ARMA(1,0): p = 0.585
}

func ExampleCompare() {
	c, err := orthogonal.Compare(volatile(0.5, 1), volatile(0.1, 2), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(c)
	// Output:
	// Distance between spectra: 0.30583, against a mean of 0.047861 in 34 copies; t = 3.637 at the power 0.25
}

func ExampleSelectShifts() {
	s, err := orthogonal.SelectShifts(volatile(0.5, 1), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("shifts:", s.Shifts)
	// Output:
	// shifts: 16
}
