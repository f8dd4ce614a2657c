package spbb

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
)

// conditionalSquares is Ψ(t) = -dS/dt for an MA(1), where S = Σ e_i² and
// e_i = x_i - te_{i-1}. With f = -de/dt, Ψ = 2 Σ e_i f_i, and f obeys the same
// recursion with e_{i-1} in place of x_i.
type conditionalSquares struct {
	n, terms int
	trend    periodogram.Trend
}

// filters returns the matrices that take x to e, to f and to g = -(df/dt)/2.
func (c conditionalSquares) filters(t float64) (e, f, g *mat.Dense) {
	n, times := c.n, centred(c.n)
	spread := floats.Dot(times, times)
	e, f, g = mat.NewDense(n, n, nil), mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for i := range n {
		row := e.RawRowView(i)
		row[i] = 1
		if c.terms > 0 {
			floats.AddConst(-1/float64(n), row)
		}
		if c.terms > 1 {
			floats.AddScaled(row, -times[i]/spread, times)
		}
		if i > 0 {
			floats.AddScaled(row, -t, e.RawRowView(i-1))
			floats.AddScaledTo(f.RawRowView(i), e.RawRowView(i-1), -t, f.RawRowView(i-1))
			floats.AddScaledTo(g.RawRowView(i), f.RawRowView(i-1), -t, g.RawRowView(i-1))
		}
	}
	return e, f, g
}

// crossProduct returns scale·a'b.
func crossProduct(scale float64, a, b *mat.Dense) *mat.Dense {
	var product mat.Dense
	product.Mul(a.T(), b)
	product.Scale(scale, &product)
	return &product
}

func (c conditionalSquares) data(theta0 float64) quadform.Normal {
	cov := mat.NewSymDense(c.n, nil)
	for i := range c.n {
		cov.SetSym(i, i, 1+theta0*theta0)
		if i > 0 {
			cov.SetSym(i-1, i, theta0)
		}
	}
	return quadform.Normal{Cov: cov}
}

func (c conditionalSquares) law(t, theta0 float64) (quadform.Law, error) {
	e, f, _ := c.filters(t)
	return quadform.New(quadform.Quadratic{A: crossProduct(2, e, f)}, c.data(theta0))
}

func (c conditionalSquares) pair(t, theta0 float64) (*quadform.Pair, error) {
	e, f, g := c.filters(t)
	slope := crossProduct(-2, f, f)
	slope.Add(slope, crossProduct(-4, e, g))
	return quadform.NewPair(quadform.Quadratic{A: crossProduct(2, e, f)}, quadform.Quadratic{A: slope}, c.data(theta0))
}

func (c conditionalSquares) solve(ctx context.Context, x []float64) (float64, error) {
	x, err := residuals(x, c.trend)
	if err != nil {
		return 0, err
	}
	psi := func(t float64) float64 { value, _ := conditionalSums(x, t); return value }
	return bestRoot(ctx, c.n, psi, func(t float64) float64 { _, value := conditionalSums(x, t); return value }), nil
}

func (c conditionalSquares) observe(x []float64) (func(float64) (float64, error), error) {
	x, err := residuals(x, c.trend)
	return func(t float64) (float64, error) {
		psi, _ := conditionalSums(x, t)
		return psi, nil
	}, err
}

// conditionalSums returns Ψ(t) and S(t) for a series less its trend.
func conditionalSums(x []float64, t float64) (psi, squares float64) {
	var e, f float64
	for _, v := range x {
		e, f = v-t*e, e-t*f
		psi += 2 * e * f
		squares += e * e
	}
	return psi, squares
}
