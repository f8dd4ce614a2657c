package testing_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func lagOneRow(psi []float64, omega, ordinate float64, rho []float64) {
	psi[0] = (math.Cos(omega) - rho[0]) * ordinate
}

func yuleWalkerRow(psi []float64, omega, ordinate float64, phi []float64) {
	psi[0] = (math.Cos(omega) - phi[0] - phi[1]*math.Cos(omega)) * ordinate
	psi[1] = (math.Cos(2*omega) - phi[0]*math.Cos(omega) - phi[1]) * ordinate
}

func solveOrdinates(t *testing.T, pg *periodogram.Periodogram, row whittle.OrdinateFunc, names ...string) whittle.Equations {
	t.Helper()
	eq, err := whittle.SolveOrdinates(pg, names, make([]float64, len(names)), row)
	testkit.Must(t, err)
	return eq
}

func archSeries(n int) []float64 {
	return noise.AR(noise.ARCH(0.5), 0.5)(n, rand.New(rand.NewPCG(1, 2)))
}

// With an odd length the rows cover the whole circle, so the equation is γ(1) - ργ(0) = 0 in the
// circular autocovariances. Its copies then follow from sums over time.
func TestOwnEquationsAgreeWithSumsOverTime(t *testing.T) {
	const n, shifts, rho = 1001, 10, 0.4
	x := archSeries(n)
	floats.AddConst(-floats.Sum(x)/n, x)
	var sum, squares float64
	for r := range shifts + 1 {
		var re, im float64
		for i, v := range x {
			product := v * (x[(i+n-1)%n] - rho*v)
			sin, cos := math.Sincos(2 * math.Pi * float64(r*i) / n)
			re, im = re+product*cos, im+product*sin
		}
		if r == 0 {
			sum = re
		} else {
			squares += re*re + im*im
		}
	}
	want := sum / math.Sqrt(squares/shifts)
	const tol = 1e-6 // the weight at frequency 0 is copied from its neighbour
	for _, scale := range []float64{1, 1e-60, 1e80, 1e200} {
		scaled := floats.ScaleTo(make([]float64, n), scale, x)
		eq := solveOrdinates(t, transformed(t, scaled), lagOneRow, "rho")
		r := mustTest(t, fdtest.OrthogonalScore, eq, fdtest.Null{"rho": rho}, nil)
		testkit.Close(t, fmt.Sprint("t at the scale ", scale), r.Statistic, want, tol)
	}
}

func TestOwnEquationsMayBeWrittenInAnyOrderAndUnits(t *testing.T) {
	pg := transformed(t, archSeries(250))
	rewritten := func(psi []float64, omega, ordinate float64, phi []float64) {
		yuleWalkerRow(psi, omega, ordinate, phi)
		psi[0], psi[1] = -1e20*psi[1], psi[0]+psi[1]
	}
	plain, other := solveOrdinates(t, pg, yuleWalkerRow, "a", "b"), solveOrdinates(t, pg, rewritten, "a", "b")
	for _, null := range []fdtest.Null{{"a": 0.3}, {"b": 0.1}, {"a": 0.3, "b": 0.1}} {
		got, want := mustTest(t, fdtest.OrthogonalScore, other, null, nil), mustTest(t, fdtest.OrthogonalScore, plain, null, nil)
		testkit.Close(t, fmt.Sprint("the statistic of ", null), got.Statistic, want.Statistic, 1e-6)
	}
	// These equations are linear in the parameters too, so one step reaches the root.
	s, err := orthogonal.StepUnder(plain, fdtest.Null{"a": 0.3}, nil)
	testkit.Must(t, err)
	testkit.CloseAll(t, "steps", s.Estimate, []float64{plain.Root[0] - 0.3, 0}, 1e-7)
	_, err = orthogonal.StepUnder(plain, fdtest.Null{"c": 0}, nil)
	testkit.Is(t, "an unknown name", err, fdtest.ErrParameter)

	in, err := fdtest.OrthogonalScore.Interval(t.Context(), plain, "a", nil)
	testkit.Must(t, err)
	for _, end := range []float64{in.Lower, in.Upper} {
		testkit.Close(t, "p at an end", mustTest(t, fdtest.OrthogonalScore, plain, fdtest.Null{"a": end}, nil).PValue, 0.05, 1e-4)
	}
}

func TestOnlyLinearEquationsHaveTheOrthogonalScore(t *testing.T) {
	x := archSeries(200)
	pg, null := transformed(t, x), fdtest.Null{"rho": 0.4}
	usual := []fdtest.Method{
		fdtest.FDESWald, fdtest.FDESFDET, fdtest.FDESFDEL, fdtest.Wald, fdtest.FDET, fdtest.FDEL, fdtest.FDELBartlett,
	}
	checkTaken(t, "linear equations", solveOrdinates(t, pg, lagOneRow, "rho"), null,
		append(slices.Clone(usual), fdtest.OrthogonalScore)...)
	for name, bend := range map[string]func(float64) float64{
		"root":    math.Sqrt,
		"log":     func(v float64) float64 { return 10 + math.Log(v) },
		"clipped": func(v float64) float64 { return min(v, 2*floats.Max(pg.Ordinates)) },
	} {
		row := func(psi []float64, omega, ordinate float64, rho []float64) {
			lagOneRow(psi, omega, bend(ordinate), rho)
		}
		eq := solveOrdinates(t, pg, row, "rho")
		checkTaken(t, name+" ordinates", eq, fdtest.Null{"rho": eq.Root[0]}, usual...)
	}
	tapered, err := periodogram.New(x, &periodogram.Options{Taper: periodogram.Hamming{}})
	testkit.Must(t, err)
	eq := solveOrdinates(t, tapered, lagOneRow, "rho")
	testkit.Close(t, "kappa", eq.Kappa, tapered.Kappa, 0)
	checkTaken(t, "tapered equations", eq, null, usual...)

	_, err = whittle.SolveOrdinates(nil, []string{"rho"}, []float64{0}, lagOneRow)
	testkit.Is(t, "no periodogram", err, whittle.ErrOption)
	_, err = whittle.SolveOrdinates(pg, []string{"rho"}, []float64{0}, nil)
	testkit.Is(t, "no row", err, whittle.ErrModel)
}

func TestOwnEquationsHoldTheirLevelUnderARCH(t *testing.T) {
	testkit.Long(t)
	const series = 2000
	rates := func(n int, arch, phi float64, row whittle.OrdinateFunc, names ...string) (rejected, warned int) {
		rng := rand.New(rand.NewPCG(2017, 1))
		for range series {
			eq := solveOrdinates(t, transformed(t, noise.AR(noise.ARCH(arch), phi)(n, rng)), row, names...)
			r := mustTest(t, fdtest.OrthogonalScore, eq, fdtest.Null{names[0]: phi}, nil)
			if r.PValue <= 0.05 {
				rejected++
			}
			warned += len(r.Warnings)
		}
		t.Logf("%v, n = %d, ARCH(%v), phi = %v: %d rejected, %d warned", names, n, arch, phi, rejected, warned)
		return rejected, warned
	}
	for _, c := range [][2]float64{{0, 0.5}, {0.5, 0}, {0.5, 0.5}, {0.5, -0.5}, {0.8, 0.5}} {
		rejected, _ := rates(250, c[0], c[1], lagOneRow, "rho")
		testkit.Rate(t, fmt.Sprint("size with ARCH and phi ", c), rejected, series, 0.03, 0.07)
	}
	rejected, _ := rates(250, 0.5, 0.5, yuleWalkerRow, "phi1", "phi2")
	testkit.Rate(t, "size with a nuisance parameter", rejected, series, 0.03, 0.07)
	rates(250, 0.5, 0.8, lagOneRow, "rho")
	for _, n := range []int{250, 1000} {
		_, warned := rates(n, 0.5, 0.9, lagOneRow, "rho")
		testkit.Rate(t, "warnings beside a sharp peak", warned, series, 0.9, 1)
	}
}
