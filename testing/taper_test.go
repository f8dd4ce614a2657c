package testing_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
)

func TestTestsHoldTheirLevelWithEachWindow(t *testing.T) {
	testkit.Long(t)
	const series, n, phi = 2000, 250, 0.5
	for _, taper := range []periodogram.Taper{
		periodogram.Hamming{}, periodogram.Bartlett{}, periodogram.Blackman{}, periodogram.FlatTop{},
	} {
		rng := rand.New(rand.NewPCG(1, 2))
		methods := []fdtest.Method{fdtest.LR, fdtest.FDELBartlett, fdtest.WildLR}
		rejected, inadequate := make([]int, len(methods)), 0
		for range series {
			x := noise.AR(noise.Normal, phi)(n, rng)
			fit := fitSeries(t, x, &periodogram.Options{Taper: taper}, spectral.ARMA{P: 1}, nil)
			opts := &fdtest.Options{Draws: 19, Seed: rng.Uint64(), Workers: 1}
			for i, m := range methods {
				if mustTest(t, m, fit, fdtest.Null{"phi1": phi}, opts).PValue <= 0.05 {
					rejected[i]++
				}
			}
			checks, err := fdtest.CheckFit(t.Context(), fit, nil)
			testkit.Must(t, err)
			if !checks.Adequate {
				inadequate++
			}
		}
		for i, m := range methods {
			testkit.Rate(t, fmt.Sprintf("%v with %T", m, taper), rejected[i], series, 0.03, 0.07)
		}
		testkit.Rate(t, fmt.Sprintf("failed checks with %T", taper), inadequate, series, 0, 0.03)
	}
}
