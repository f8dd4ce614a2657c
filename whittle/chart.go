package whittle

import (
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/newton"
	"github.com/fdinfer/fdinfer/spectral"
)

// chart presents the objective in coordinates in which the admissible region is
// a box: each polynomial is given by its partial autocorrelations.
type chart struct {
	objective   newton.Objective
	polynomials []spectral.Polynomial

	// limits holds the bounds on coefficients that the box cannot express. They
	// enter the objective as a penalty of the given stiffness.
	limits    []limit
	stiffness float64

	at, point             []float64 // the last point, in the box and as θ
	moved, slope, shifted []float64
	jacobian              []float64
}

// limit is a range for a coefficient, with its Lagrange multiplier.
type limit struct {
	spectral.Range
	index      int
	multiplier float64
}

func (l limit) nearest(x float64) float64 { return max(l.Lower, min(x, l.Upper)) }

func newChart(objective newton.Objective, k int, polynomials []spectral.Polynomial) *chart {
	return &chart{
		objective: objective, polynomials: polynomials,
		at: make([]float64, k), point: make([]float64, k),
		moved: make([]float64, k), slope: make([]float64, k), shifted: make([]float64, k), jacobian: make([]float64, k*k),
	}
}

// setBox translates bounds on θ. It returns false if they plainly leave nothing.
func (c *chart) setBox(lower, upper []float64, bounds []spectral.Range) bool {
	c.limits = c.limits[:0]
	for a, r := range bounds {
		lower[a], upper[a] = r.Lower, r.Upper
	}
	for _, p := range c.polynomials {
		lo, hi := p.Of(lower), p.Of(upper)
		if slices.Equal(lo, hi) {
			if !p.Partials(lo, upper) {
				return false
			}
			copy(hi, lo)
			continue
		}
		last := p.Order - 1
		for i := range last {
			if !math.IsInf(lo[i], -1) || !math.IsInf(hi[i], 1) {
				c.limits = append(c.limits, limit{Range: bounds[p.First+i], index: p.First + i})
			}
			lo[i], hi[i] = -p.Limit, p.Limit
		}
		// The last coefficient is the last partial autocorrelation, but for its sign.
		if p.Sign > 0 {
			lo[last], hi[last] = -hi[last], -lo[last]
		}
		if lo[last] < hi[last] {
			lo[last], hi[last] = max(lo[last], -p.Limit), min(hi[last], p.Limit)
		} else if math.Abs(lo[last]) >= 1 {
			return false
		}
		if lo[last] > hi[last] {
			return false
		}
	}
	return true
}

// toBox sets u from theta, and reports whether its polynomials are stable.
func (c *chart) toBox(u, theta []float64) bool {
	copy(u, theta)
	for _, p := range c.polynomials {
		if !p.Partials(p.Of(u), theta) {
			return false
		}
	}
	return true
}

func (c *chart) fromBox(theta, u []float64) {
	copy(theta, u)
	for _, p := range c.polynomials {
		if p.Order == 1 {
			theta[p.First] = 0 - p.Sign*u[p.First]
		} else {
			p.SetPartials(theta, p.Of(u))
		}
	}
}

// excess is how far a limit's coefficient, shifted by its multiplier, is out of range.
func (c *chart) excess(l limit) float64 {
	x := c.point[l.index] + l.multiplier/c.stiffness
	return x - l.nearest(x)
}

func (c *chart) resetPenalty() {
	c.stiffness = 100
	for i := range c.limits {
		c.limits[i].multiplier = 0
	}
}

// updateMultipliers returns how far point is from meeting the limits.
func (c *chart) updateMultipliers() (violation float64) {
	for i, l := range c.limits {
		excess := c.excess(l)
		violation = max(violation, math.Abs(excess-l.multiplier/c.stiffness))
		c.limits[i].multiplier = c.stiffness * excess
	}
	return violation
}

// Value implements [newton.Objective].
func (c *chart) Value(u []float64) float64 {
	copy(c.at, u)
	c.fromBox(c.point, u)
	value := c.objective.Value(c.point)
	for _, l := range c.limits {
		excess := c.excess(l)
		value += c.stiffness * excess * excess / 2
	}
	return value
}

// Derivatives implements [newton.Objective].
func (c *chart) Derivatives(grad, hess []float64) {
	c.objective.Derivatives(grad, hess)
	for _, l := range c.limits {
		if excess := c.excess(l); excess != 0 || l.Lower == l.Upper {
			grad[l.index] += c.stiffness * excess
			hess[l.index*(len(grad)+1)] += c.stiffness
		}
	}
	for _, p := range c.polynomials {
		c.chain(grad, hess, p)
	}
}

// chain changes the derivatives in one polynomial from its coefficients to its
// partial autocorrelations. The coefficients are linear in each of those, so
// differences with a step of 1 are exact derivatives.
func (c *chart) chain(grad, hess []float64, p spectral.Polynomial) {
	k, n := len(grad), p.Order
	if n == 1 {
		// The coefficient is the partial autocorrelation, but for its sign.
		if a := p.First; p.Sign > 0 {
			grad[a] = -grad[a]
			for b := range k {
				hess[a*k+b] = -hess[a*k+b]
				hess[b*k+a] = -hess[b*k+a]
			}
		}
		return
	}
	jacobian, slope := c.jacobian[:n*n], c.slope[:n]
	copy(slope, p.Of(grad))
	for i := range n {
		copy(jacobian[i*n:], c.difference(p, i, -1))
	}
	c.transform(grad[p.First:], 1, n)
	for a := range k {
		c.transform(hess[a*k+p.First:], 1, n)
	}
	for a := range k {
		c.transform(hess[p.First*k+a:], k, n)
	}
	for i := range n {
		for j := range i {
			curve := -grad[p.First+i] - grad[p.First+j]
			for l, v := range c.difference(p, i, j) {
				curve += slope[l] * v
			}
			hess[(p.First+i)*k+p.First+j] += curve
			hess[(p.First+j)*k+p.First+i] += curve
		}
	}
}

// difference returns the change in the coefficients when partial autocorrelations
// i and, unless it is negative, j each rise by 1.
func (c *chart) difference(p spectral.Polynomial, i, j int) []float64 {
	moved := p.Of(c.moved)
	copy(moved, p.Of(c.at))
	moved[i]++
	if j >= 0 {
		moved[j]++
	}
	p.SetPartials(c.moved, moved)
	for l, v := range p.Of(c.point) {
		moved[l] -= v
	}
	return moved
}

// transform multiplies n entries of x, a stride apart, by the Jacobian.
func (c *chart) transform(x []float64, stride, n int) {
	for i := range n {
		var sum float64
		for l, v := range c.jacobian[i*n:][:n] {
			sum += v * x[l*stride]
		}
		c.shifted[i] = sum
	}
	for i, v := range c.shifted[:n] {
		x[i*stride] = v
	}
}
