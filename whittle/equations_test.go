package whittle_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func TestScoreJacobianMatchesDifferences(t *testing.T) {
	model := spectral.ARFIMA{P: 2, Q: 1}
	pg := simulated(t, model, []float64{0.5, -0.3, 0.2, 0.4}, 150, 1)
	for _, opts := range []whittle.Options{{}, {Sigma2: 1.3}, {Uncentred: true}, {Fixed: map[string]float64{"phi2": -0.2}}} {
		eq, err := mustFit(t, pg, model, &opts).Equations()
		testkit.Must(t, err)
		k, m, score := len(eq.Root), eq.Len, eq.NewScore()
		rows, jacobian := make([]float64, k*m), make([]float64, k*k)
		weights := testkit.Normal(m, 2)
		sums := func(theta, weights []float64) []float64 {
			if !score.Rows(rows, theta) {
				t.Fatalf("%v is refused", theta)
			}
			out := make([]float64, k)
			for a := range out {
				out[a] = floats.Dot(weights, rows[a*m:][:m])
			}
			return out
		}
		testkit.CloseAll(t, "score at the root", sums(eq.Root, slices.Repeat([]float64{1}, m)), make([]float64, k), 1e-7)
		theta := []float64{0.2, 0.1, 0.3, -0.1}[:k]
		sums(theta, weights)
		score.Jacobian(jacobian, weights)
		for b := range k {
			const h = 1e-6
			up, down := slices.Clone(theta), slices.Clone(theta)
			up[b], down[b] = up[b]+h, down[b]-h
			for a, v := range floats.SubTo(make([]float64, k), sums(up, weights), sums(down, weights)) {
				testkit.Close(t, "Jacobian", jacobian[a*k+b], v/(2*h), 1e-6)
			}
		}
		if theta[0] = 1.9; score.Rows(rows, theta) {
			t.Error("a point outside the stationary region is accepted")
		}
	}
}

func TestSolveMeanAndVariance(t *testing.T) {
	x := testkit.Normal(200, 4)
	eq, err := whittle.Solve([]string{"mean", "sd"}, []float64{0.8, 3}, len(x), func(psi []float64, j int, p []float64) {
		psi[0], psi[1] = x[j]-p[0], 1e9*((x[j]-p[0])*(x[j]-p[0])-math.Pow(math.Sqrt(p[1]), 4))
	})
	testkit.Must(t, err)
	mean, sd := stat.PopMeanStdDev(x, nil)
	testkit.CloseAll(t, "root", eq.Root, []float64{mean, sd}, 1e-9)
	cov, err := eq.Sandwich()
	testkit.Must(t, err)
	testkit.Close(t, "variance of the mean", cov.At(0, 0), sd*sd/200, 1e-9)
	testkit.Close(t, "variance of the sd", cov.At(1, 1), (stat.Moment(4, x, nil)-math.Pow(sd, 4))/(4*sd*sd*200), 1e-9)

	eq.Root[0]++
	_, err = eq.Sandwich()
	testkit.Is(t, "not a root", err, whittle.ErrModel)
}

func TestSolveErrors(t *testing.T) {
	one := []string{"a"}
	for _, c := range []struct {
		name  string
		names []string
		m     int
		row   whittle.RowFunc
		want  error
	}{
		{"no root", one, 9, func(psi []float64, _ int, p []float64) { psi[0] = 1 + p[0]*p[0] }, whittle.ErrNumerical},
		{"bad start", one, 9, func(psi []float64, _ int, p []float64) { psi[0] = math.Log(-p[0]) }, whittle.ErrRegion},
		{"one row", one, 1, func([]float64, int, []float64) {}, whittle.ErrShort},
		{"no function", one, 9, nil, whittle.ErrModel},
		{"no names", nil, 9, func([]float64, int, []float64) {}, whittle.ErrModel},
	} {
		_, err := whittle.Solve(c.names, []float64{1}, c.m, c.row)
		testkit.Is(t, c.name, err, c.want)
	}
}
