// Arch shows a classical test mistaking volatility for correlation.
//
// ARCH noise is uncorrelated, so a test of white noise at the 5% level should
// reject one such series in twenty. Box-Pierce rejects far more, and more still
// as the series grows. The orthogonal test does not.
//
//	go run ./examples/arch
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/testing"
)

func main() {
	rng := rand.New(rand.NewPCG(1, 0))

	boxPierce, orthogonal := pValues(arch(500, rng))
	fmt.Println("One series of 500 values of ARCH(0.8) white noise")
	fmt.Printf("  Box-Pierce  p = %.3f\n  orthogonal  p = %.3f\n", boxPierce, orthogonal)

	const series = 2000
	fmt.Printf("\nFalse rejections at the 5%% level, in %d such series\n", series)
	fmt.Println("     n  Box-Pierce  orthogonal")
	for _, n := range []int{100, 500, 2000} {
		var classical, robust float64
		for range series {
			boxPierce, orthogonal := pValues(arch(n, rng))
			if boxPierce <= 0.05 {
				classical++
			}
			if orthogonal <= 0.05 {
				robust++
			}
		}
		fmt.Printf("%6d %10.0f%% %10.0f%%\n", n, 100*classical/series, 100*robust/series)
	}
}

// arch returns n values whose variance grows with the square of the one before.
func arch(n int, rng *rand.Rand) []float64 {
	const burnIn = 200
	x := make([]float64, burnIn+n)
	for t := 1; t < len(x); t++ {
		x[t] = rng.NormFloat64() * math.Sqrt(1+0.8*x[t-1]*x[t-1])
	}
	return x[burnIn:]
}

// pValues tests the first five autocorrelations of x in both ways.
func pValues(x []float64) (boxPierce, orthogonal float64) {
	pg, err := periodogram.New(x, nil)
	if err != nil {
		log.Fatal(err)
	}
	pValue := func(test testing.Portmanteau) float64 {
		res, err := test.Test(context.Background(), pg, nil)
		if err != nil {
			log.Fatal(err)
		}
		return res.PValue
	}
	return pValue(testing.BoxPierce), pValue(testing.OrthogonalPortmanteau)
}
