package testing_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
)

// band is the range in which a method should reject a true null at the 5% level.
type band struct {
	method    fdtest.Method
	draws     int
	low, high float64
}

func checkSizes(t *testing.T, process spectral.Process, n, series int, taper periodogram.Taper, null fdtest.Null, bands ...band) {
	t.Helper()
	simulator, err := spectral.NewSimulator(process, n)
	testkit.Must(t, err)
	rejected := make([]int, len(bands))
	for i := range uint64(series) {
		fit := fitSeries(t, simulator.Draw(nil, rand.NewPCG(i, 2)), &periodogram.Options{Taper: taper}, process.Model, nil)
		for b, band := range bands {
			if mustTest(t, band.method, fit, null, &fdtest.Options{Draws: band.draws, Seed: i}).PValue <= 0.05 {
				rejected[b]++
			}
		}
	}
	for b, band := range bands {
		testkit.Rate(t, fmt.Sprintf("%v, %v %v, n = %d, taper %T", band.method, process.Model, process.Params, n, taper), rejected[b], series, band.low, band.high)
	}
}

func TestSizeOfOneParameter(t *testing.T) {
	testkit.Long(t)
	noise, null := spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0}}, fdtest.Null{"d": 0}
	checkSizes(t, noise, 100, 4000, nil, null,
		band{fdtest.FDESWald, 2000, 0.05, 0.08}, band{fdtest.Saddlepoint, 0, 0.04, 0.065}, band{fdtest.LR, 0, 0.04, 0.065})
	checkSizes(t, noise, 100, 4000, periodogram.Hann{}, null,
		band{fdtest.FDESWald, 2000, 0.03, 0.07}, band{fdtest.Saddlepoint, 0, 0.03, 0.07}, band{fdtest.LR, 0, 0.03, 0.07}, band{fdtest.BootstrapLR, 199, 0.03, 0.07})
}

func TestSizeOfTheBootstrapWithAnARPart(t *testing.T) {
	testkit.Long(t)
	for _, c := range []struct {
		n      int
		params []float64
	}{{100, []float64{0.3, 0}}, {250, []float64{0.3, 0.2}}, {250, []float64{0.1, 0.2, 0}}} {
		p := len(c.params) - 1
		checkSizes(t, spectral.Process{Model: spectral.ARFIMA{P: p}, Params: c.params}, c.n, 4000, nil, fdtest.Null{"d": c.params[p]}, band{fdtest.BootstrapLR, 99, 0.03, 0.065})
	}
}

// The references are from an independent implementation, on 10,000 series each.
func TestCoverageOfEmpiricalLikelihood(t *testing.T) {
	testkit.Long(t)
	for _, c := range []struct{ phi, corrected, raw float64 }{{0.3, 0.950, 0.915}, {0.7, 0.946, 0.877}, {0.9, 0.934, 0.805}} {
		checkSizes(t, spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{c.phi}}, 50, 10_000, nil, fdtest.Null{"phi1": c.phi},
			band{fdtest.FDELBartlett, 0, 1 - c.corrected - 0.012, 1 - c.corrected + 0.012}, band{fdtest.FDEL, 0, 1 - c.raw - 0.02, 1 - c.raw + 0.02})
	}
}
