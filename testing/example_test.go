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

// exampleFit fits a model to 100 values that are simulated from it.
func exampleFit(model spectral.Model, params ...float64) *whittle.Result {
	x, err := spectral.Process{Model: model, Params: params}.Simulate(100, rand.NewPCG(1, 7))
	if err != nil {
		log.Fatal(err)
	}
	pg, err := periodogram.New(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	fit, err := whittle.Fit(pg, model, nil)
	if err != nil {
		log.Fatal(err)
	}
	return fit
}

// Does a short series have long memory?
func ExampleFDES() {
	fit := exampleFit(spectral.ARFIMA{}, 0.25)
	res, err := fdtest.FDES(context.Background(), fit, fdtest.Null{"d": 0}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("d = %.2f, p = %.3f\n", fit.Estimate[0], res.PValue)
	// Output:
	// d = 0.24, p = 0.018
}

// The null leaves out phi1, which is therefore a nuisance parameter.
func ExampleMethod_Test() {
	fit := exampleFit(spectral.ARFIMA{P: 1}, -0.3, 0.3)
	res, err := fdtest.BootstrapLR.Test(context.Background(), fit, fdtest.Null{"d": 0}, &fdtest.Options{Alternative: fdtest.Greater})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(res)
	// Output:
	// bootstrap-lr test of d = 0, against greater
	// statistic           1.469
	// df                      1
	// p-value            0.0510
	// Monte Carlo error  0.0049
}

func ExampleMethod_Interval() {
	in, err := fdtest.FDELBartlett.Interval(context.Background(), exampleFit(spectral.ARMA{P: 1}, 0.6), "phi1", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(in)
	// Output:
	// fdel-bartlett interval, 95%
	//       estimate   lower   upper
	// phi1    0.5881  0.4334  0.7182
}

func ExampleMethod_Region() {
	region, err := fdtest.LR.Region(context.Background(), exampleFit(spectral.ARFIMA{P: 1}, -0.3, 0.3), [2]string{"phi1", "d"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d outline on a grid of %d by %d\n%v", len(region.Contours), len(region.X), len(region.Y), region)
	// Output:
	// 1 outline on a grid of 51 by 51
	// lr region, 95%
	//       estimate    least  greatest
	// phi1   -0.1891  -0.5311    0.2753
	// d       0.2073  -0.1517    0.5779
}

// The lag-1 autocorrelation ρ of any stationary series solves Σ (cos ω_j - ρ) I_j = 0.
// No model is needed to test it.
func Example_ownEquations() {
	pg := exampleFit(spectral.ARMA{Q: 1}, 0.5).Periodogram // so that ρ = 0.4
	eq, err := whittle.Solve([]string{"rho"}, []float64{0}, len(pg.Freq), func(psi []float64, j int, rho []float64) {
		psi[0] = (math.Cos(pg.Freq[j]) - rho[0]) * pg.Ordinates[j]
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("rho = %.2f\n", eq.Root[0])
	for _, method := range []fdtest.Method{fdtest.FDEL, fdtest.FDESWald} {
		res, err := method.Test(context.Background(), eq, fdtest.Null{"rho": 0.2}, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: p = %.2f\n", method, res.PValue)
	}
	// Output:
	// rho = 0.43
	// fdel: p = 0.03
	// fdes-wald: p = 0.02
}

// Are the innovations independent, as most tests need? These ones are.
func ExampleClustering() {
	res, err := fdtest.Clustering(context.Background(), exampleFit(spectral.ARMA{P: 1}, 0.6), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(res)
	// Output:
	// clustering test
	// statistic   0.641
	// df              3
	// p-value    0.8871
}
