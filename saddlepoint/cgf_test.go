package saddlepoint_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// gammaCGF is a user's own CGF, that of a gamma variable of this shape.
type gammaCGF float64

func (gammaCGF) Dim() int { return 1 }

func (a gammaCGF) Eval(grad, hess, v []float64) float64 {
	if v[0] >= 1 {
		return math.Inf(1)
	}
	grad[0], hess[0] = float64(a)/(1-v[0]), float64(a)/(1-v[0])/(1-v[0])
	return -float64(a) * math.Log1p(-v[0])
}

// The saddlepoint density of a gamma variable is its true density, with
// Stirling's formula in place of Γ.
func TestSolveGamma(t *testing.T) {
	const a = 3.5
	var solver saddlepoint.Solver
	for _, x := range []float64{1e-6, 0.2, a, 9, 1e4} {
		s, err := solver.Solve(gammaCGF(a), []float64{x})
		testkit.Must(t, err)
		testkit.Close(t, "saddlepoint", s.Point[0], 1-a/x, 1e-10)
		stirling := math.Log(2*math.Pi)/2 + (a-0.5)*math.Log(a) - a
		testkit.Close(t, "log density", s.LogDensity(), (a-1)*math.Log(x)-x-stirling, 1e-10)
	}
	_, err := solver.Solve(gammaCGF(a), []float64{-1})
	testkit.Is(t, "a value outside the support", err, saddlepoint.ErrNumerical)
	_, err = solver.Solve(gammaCGF(a), []float64{math.NaN()})
	testkit.Is(t, "NaN", err, saddlepoint.ErrNonFinite)
	_, err = solver.Solve(gammaCGF(a), []float64{1, 2})
	testkit.Is(t, "two components", err, saddlepoint.ErrOption)
}

func rowsCGF(k int, rows ...float64) *saddlepoint.EmpiricalCGF {
	c := saddlepoint.NewEmpiricalCGF(len(rows)/k, k)
	copy(c.Rows, rows)
	return c
}

func TestSolveEmpirical(t *testing.T) {
	var solver saddlepoint.Solver
	for _, scale := range []float64{1, 1e-80, 1e80} {
		c := rowsCGF(1, -scale, 3*scale)
		s, err := solver.Solve(c, nil)
		testkit.Must(t, err)
		testkit.CloseAll(t, "weights", c.Weights(nil), []float64{0.75, 0.25}, 1e-12)
		testkit.Close(t, "divergence from equal weights", s.Legendre, 0.75*math.Log(1.5)+0.25*math.Log(0.5), 1e-12)
	}
	for _, c := range []*saddlepoint.EmpiricalCGF{
		rowsCGF(1, -5, -4, -3, -2, -1), rowsCGF(1, 1000, 1000.001, 1000.003), rowsCGF(2, 2, -1, 1, 3, -1, 2, 1, 0.5),
	} {
		if s, err := solver.Solve(c, nil); err != nil || s.Point != nil || !math.IsInf(s.Legendre, 1) {
			t.Errorf("rows %v, whose hull leaves out zero, give %+v, %v", c.Rows, s, err)
		}
	}
	_, err := solver.Solve(rowsCGF(2, 1, -2, 3, 2, -4, 6), nil)
	testkit.Is(t, "dependent columns", err, saddlepoint.ErrSingular)
}

func TestCGFDerivatives(t *testing.T) {
	const m, k = 23, 4
	exponential := saddlepoint.NewExponentialCGF(m, k)
	copy(exponential.X, testkit.Normal(m*k, 1))
	for j := range m {
		exponential.Rho[j] = 0.5 + float64(j)/m
	}
	for name, c := range map[string]saddlepoint.CGF{"empirical": rowsCGF(k, testkit.Normal(m*k, 2)...), "exponential": exponential} {
		v, grad, hess := []float64{0.05, -0.1, 0.02, 0.07}, make([]float64, k), make([]float64, k*k)
		testkit.Close(t, name+" at zero", c.Eval(grad, hess, make([]float64, k)), 0, 1e-15)
		c.Eval(grad, hess, v)
		for a := range k {
			const h = 1e-5
			above, below, spare := make([]float64, k), make([]float64, k), make([]float64, k*k)
			v[a] += h
			rise := c.Eval(above, spare, v)
			v[a] -= 2 * h
			rise -= c.Eval(below, spare, v)
			v[a] += h
			testkit.Close(t, name+" gradient", grad[a], rise/(2*h), 1e-7)
			floats.Sub(above, below)
			floats.Scale(1/(2*h), above)
			testkit.CloseAll(t, name+" Hessian", hess[a*k:][:k], above, 1e-6)
		}
	}
	testkit.Close(t, "beyond overflow", rowsCGF(1, -1, 3).Eval(make([]float64, 1), make([]float64, 1), []float64{1000}), 3000-math.Ln2, 1e-15)
}
