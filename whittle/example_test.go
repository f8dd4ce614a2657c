package whittle_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func examplePeriodogram() *periodogram.Periodogram {
	x, err := spectral.Process{Model: spectral.ARFIMA{P: 1}, Params: []float64{-0.4, 0.3}}.Simulate(500, rand.NewPCG(1, 2))
	if err != nil {
		log.Fatal(err)
	}
	pg, err := periodogram.New(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	return pg
}

// The series is simulated with φ = -0.4 and d = 0.3.
func ExampleFit() {
	fit, err := whittle.Fit(examplePeriodogram(), spectral.ARFIMA{P: 1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(fit)
	// Output:
	// Whittle fit, ARFIMA(1,d,0), n = 500
	//         estimate  std. err.
	// phi1     -0.3127     0.0527
	// d         0.2313     0.0405
	// sigma2    1.0092
	// loglik 207.74, AIC -409.47, BIC -398.92; standard errors from the observed covariance
}

// The lag-1 autocorrelation ρ solves Σ (cos ω_j - ρ) I_j = 0.
func ExampleSolve() {
	pg := examplePeriodogram()
	eq, err := whittle.Solve([]string{"rho"}, []float64{0}, len(pg.Freq), func(psi []float64, j int, rho []float64) {
		psi[0] = (math.Cos(pg.Freq[j]) - rho[0]) * pg.Ordinates[j]
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s = %.3f\n", eq.Names[0], eq.Root[0])
	// Output:
	// rho = -0.041
}
