package whittle_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// drawn returns the periodogram of 2,000 values of a process.
func drawn(model spectral.Model, params ...float64) *periodogram.Periodogram {
	x, err := spectral.Process{Model: model, Params: params}.Simulate(2000, rand.NewPCG(1, 2))
	if err != nil {
		log.Fatal(err)
	}
	pg, err := periodogram.New(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	return pg
}

// How many cepstral coefficients does a series need beside its long memory?
func ExampleSelect() {
	pg := drawn(spectral.FEXP{K: 2}, 0.5, -0.3, 0.25)
	s, err := whittle.Select(context.Background(), pg, spectral.UpTo(spectral.FEXP{K: 4}), &whittle.SelectOptions{Criterion: whittle.BIC})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(s)
	// Output:
	// Selection by BIC
	// model      loglik       AIC       BIC
	// FEXP(0)    673.81  -1343.62  -1333.81
	// FEXP(1)    832.13  -1658.25  -1643.53
	// FEXP(2) *  869.64  -1731.27  -1711.64
	// FEXP(3)    870.82  -1731.64  -1707.10
	// FEXP(4)    870.92  -1729.85  -1700.41
}

// Is a series closer to an autoregression or to a moving average?
func ExampleProfileLambda() {
	profile, err := whittle.ProfileLambda(context.Background(), drawn(spectral.ARMA{P: 1}, 0.7), 1, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v with b1 = %.2f\n", profile.Best.Model, profile.Best.Estimate[0])
	// Output:
	// GCM(-1,1) with b1 = -0.70
}

func ExampleGPH() {
	memory, err := whittle.GPH(drawn(spectral.ARFIMA{}, 0.3), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(memory)
	// Output:
	// gph: d = 0.2768, std. err. 0.1111, from 44 ordinates
}

func ExampleLogRegression() {
	estimate, err := whittle.LogRegression(drawn(spectral.FEXP{K: 1}, 0.5, 0.25), spectral.FEXP{K: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(estimate)
	// Output:
	// Log-periodogram regression, FEXP(1)
	//     estimate  std. err.
	// c0   -0.0722     0.0406
	// c1    0.5193     0.0467
	// d     0.2480     0.0370
	// loglik 866.37, df 3.00
}

// Of 41 coefficients, how many do the data support?
func ExamplePenalized() {
	smooth, err := whittle.Penalized(context.Background(), drawn(spectral.ARMA{P: 2}, 0.9, -0.5), spectral.EXP{K: 40}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f degrees of freedom, c1 = %.2f\n", smooth.DF, smooth.Estimate[1])
	// Output:
	// 10.7 degrees of freedom, c1 = 0.90
}

func ExampleWahba() {
	smooth, err := whittle.Wahba(drawn(spectral.ARMA{P: 2}, 0.9, -0.5), spectral.EXP{K: 40}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f degrees of freedom, c1 = %.2f\n", smooth.DF, smooth.Estimate[1])
	// Output:
	// 12.7 degrees of freedom, c1 = 0.91
}

// Boosting finds a seasonal term without the terms below it.
func ExampleBoost() {
	pg := drawn(spectral.EXP{K: 12}, 0.5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.3)
	path, err := whittle.Boost(context.Background(), pg, spectral.EXP{K: 30}, nil)
	if err != nil {
		log.Fatal(err)
	}
	step, err := path.Stop(whittle.BIC)
	if err != nil {
		log.Fatal(err)
	}
	smooth, err := path.At(step)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(smooth)
	// Output:
	// Boosting, step 59, EXP(30)
	//      estimate
	// c0    -0.0736
	// c1     0.4582
	// c5    -0.0145
	// c9    -0.0435
	// c12    0.2873
	// c22    0.0148
	// loglik 871.93, df 6.19
}

func ExampleResult_Cepstrum() {
	fit, err := whittle.Fit(drawn(spectral.FEXP{K: 1}, 0.5, 0.25), spectral.FEXP{K: 1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	band, err := fit.Cepstrum(3, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(band)
	// Output:
	// at  estimate  std. err.     2.5%   97.5%
	// 0    -0.0289     0.0316  -0.0910  0.0331
	// 1     0.7493     0.0220   0.7062  0.7924
	// 2     0.1286     0.0149   0.0994  0.1577
	// 3     0.0857     0.0099   0.0663  0.1051
}
