package finitediff

import (
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// Curvature gives a function of k variables its gradient and Hessian, from k(k+1) more of its
// values. The function should be scaled as a log-likelihood for one observation is. It may be
// infinite outside its domain, and steep towards the edge. A NaN says that it has been cancelled.
type Curvature struct {
	// Skip marks the variables whose derivatives are not wanted, and are given as zero.
	Skip []bool

	f     func(x []float64) float64
	x     []float64
	value float64
	// step holds the signed step in each variable, and ahead and behind the values a step either way.
	step, ahead, behind []float64
}

// NewCurvature returns that of f.
func NewCurvature(k int, f func(x []float64) float64) *Curvature {
	return &Curvature{
		Skip: make([]bool, k), f: f, x: make([]float64, k),
		step: make([]float64, k), ahead: make([]float64, k), behind: make([]float64, k),
	}
}

// Value returns the function at x.
func (c *Curvature) Value(x []float64) float64 {
	copy(c.x, x)
	c.value = c.f(c.x)
	return c.value
}

// Derivatives sets the gradient and the Hessian at the x last given to Value. They hold NaN if the
// function is not defined on either side of it.
func (c *Curvature) Derivatives(grad, hess []float64) {
	k := len(c.x)
	clear(grad)
	clear(hess)
	for a := range k {
		if c.Skip[a] {
			continue
		}
		grad[a], hess[a*k+a] = c.along(a)
		if math.IsNaN(grad[a]) {
			return
		}
		for b := range a {
			if !c.Skip[b] {
				hess[a*k+b] = c.across(a, b)
				hess[b*k+a] = hess[a*k+b]
			}
		}
	}
}

// at returns the function with one variable moved.
func (c *Curvature) at(a int, step float64) float64 {
	x := c.x[a]
	c.x[a] += step
	value := c.f(c.x)
	c.x[a] = x
	return value
}

// along returns the two derivatives in one variable, and records its step.
func (c *Curvature) along(a int) (first, second float64) {
	const (
		usualStep = 5e-5
		// A second difference above this shows that the step is long beside the function's own
		// scale. One near it is still 10⁸ times the rounding error.
		greatestBend = 3e-7
		tries        = 5
	)
	h := usualStep * max(1, math.Abs(c.x[a]))
	for range tries {
		near, opposite := c.at(a, h), c.at(a, -h)
		if math.IsNaN(opposite) {
			return opposite, opposite
		}
		if !fault.Finite(near) {
			near, opposite, h = opposite, near, -h
		}
		bend := near - 2*c.value + opposite
		first = (near - opposite) / (2 * h)
		if !fault.Finite(opposite) {
			bend = c.at(a, 2*h) - 2*near + c.value
			first = (near - c.value - bend/2) / h
		}
		c.step[a], c.ahead[a], c.behind[a], second = h, near, opposite, bend/(h*h)
		switch {
		case !fault.Finite(bend):
			first, second, h = math.NaN(), math.NaN(), h/16
		case math.Abs(bend) > greatestBend:
			h *= math.Sqrt(greatestBend / 4 / math.Abs(bend))
		default:
			return first, second
		}
	}
	return first, second
}

// across returns the mixed derivative, as the mean of the differences over the corner ahead and the
// corner behind, of those that are in the domain. With neither, it is 0.
func (c *Curvature) across(a, b int) float64 {
	var sum, corners float64
	for _, side := range [...]struct {
		sign   float64
		values []float64
	}{{1, c.ahead}, {-1, c.behind}} {
		x := c.x[b]
		c.x[b] += side.sign * c.step[b]
		difference := c.at(a, side.sign*c.step[a]) - side.values[a] - side.values[b] + c.value
		if c.x[b] = x; fault.Finite(difference) {
			sum, corners = sum+difference, corners+1
		}
	}
	return sum / max(1, corners) / (c.step[a] * c.step[b])
}
