package testing_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// returns gives the periodogram of 500 values of an AR(1) series with ARCH innovations.
func returns(phi float64, seed uint64) *periodogram.Periodogram {
	rng, x := rand.New(rand.NewPCG(seed, 0)), make([]float64, 501)
	for t := 1; t < len(x); t++ {
		shock := x[t-1] - phi*x[max(t-2, 0)]
		x[t] = phi*x[t-1] + rng.NormFloat64()*math.Sqrt(1+0.7*shock*shock)
	}
	pg, err := periodogram.New(x[1:], nil)
	if err != nil {
		log.Fatal(err)
	}
	return pg
}

// These returns are white noise, but Ljung-Box takes their changing volatility
// for correlation.
func ExamplePortmanteau_Test() {
	for _, test := range []fdtest.Portmanteau{fdtest.LjungBox, fdtest.OrthogonalPortmanteau} {
		res, err := test.Test(context.Background(), returns(0, 1), nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: p = %.3f\n", test, res.PValue)
	}
	// Output:
	// ljung-box: p = 0.018
	// orthogonal: p = 0.317
}

func ExamplePortmanteau_GoodnessOfFit() {
	fit, err := whittle.Fit(returns(0.5, 2), spectral.ARMA{P: 1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	res, err := fdtest.OrthogonalPortmanteau.GoodnessOfFit(context.Background(), fit, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(res)
	// Output:
	// orthogonal test
	// statistic        7.645
	// p-value         0.2439
	// smooth p-value  0.2591
}

func ExampleMean() {
	res, err := fdtest.Mean(context.Background(), returns(0.5, 2), 0, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(res)
	// Output:
	// orthogonal test of mean = 0
	// statistic  -1.515
	// df             10
	// p-value    0.1608
}

func ExampleWeightedInterval() {
	in, err := fdtest.WeightedInterval(context.Background(), returns(0.5, 2), orthogonal.Density{Freq: math.Pi / 2}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(in)
	// Output:
	// orthogonal interval, 95%
	//           estimate   lower   upper
	// f(1.571)    0.6002  0.3063  1.1760
}

// Are the autocovariances at lags 2 and 3 both zero, as they would be in an MA(1)?
func ExampleHotelling() {
	s, err := orthogonal.Autocovariances(returns(0.8, 1), nil)
	if err != nil {
		log.Fatal(err)
	}
	res, err := fdtest.Hotelling(context.Background(), s, fdtest.Null{"gamma2": 0, "gamma3": 0})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(res)
	// Output:
	// hotelling test of gamma2 = 0, gamma3 = 0
	// statistic    10.479
	// df            2, 19
	// p-value    8.57e-04
}

func ExampleEqualSpectra() {
	res, err := fdtest.EqualSpectra(context.Background(), returns(0.5, 1), returns(0, 2), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(res)
	// Output:
	// equal-spectra test
	// statistic   2.551
	// df             23
	// p-value    0.0089
}
