package saddlepoint_test

import (
	"math"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/whittle"
)

// The rows x_j² - θ² have a second root at minus the estimate, where the slope has the other sign.
func TestAllRootsMirrorsAnEvenEquation(t *testing.T) {
	x := testkit.Normal(20, 1)
	eq, err := whittle.Solve([]string{"scale"}, []float64{1}, len(x), func(psi []float64, j int, theta []float64) {
		psi[0] = x[j]*x[j] - theta[0]*theta[0]
	})
	testkit.Must(t, err)
	printed, err := saddlepoint.EmpiricalAllRoots(eq)
	testkit.Must(t, err)

	at := func(d saddlepoint.Density, theta float64) float64 {
		logDensity, _ := d.NewEvaluator().At([]float64{theta})
		return logDensity
	}
	for _, share := range []float64{0.7, 1, 1.2} {
		theta := share * eq.Root[0]
		want := at(empirical(t, eq), theta)
		testkit.CloseAll(t, "all roots", []float64{at(printed, theta), at(printed, -theta)}, []float64{want, want}, 1e-6)
		testkit.Close(t, "the default at the other root", at(empirical(t, eq), -theta), math.Inf(-1), 0)
	}
}

// The density has a kink where det M is zero, which the table must not smooth over.
func TestTableFollowsTheDensityOfAllRoots(t *testing.T) {
	printed, err := saddlepoint.EmpiricalAllRoots(inputs{Data: "nile_flow.csv", P: 1}.fit(t, false))
	testkit.Must(t, err)
	if shifts := tableShifts(t, printed, 4000, 4); slices.Max(shifts) > 0.25 {
		t.Errorf("the table moves the tails by %.2f of their errors; want under a quarter", shifts)
	}
}
