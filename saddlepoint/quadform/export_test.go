package quadform

import "math"

// Saddlepoint returns the two-dimensional saddlepoint at (0, v).
func (c *Conditional) Saddlepoint(v float64) []float64 {
	at, _, _ := c.locateValue(v)
	return []float64{math.Ldexp(at.s[0], -c.exponents[0]), math.Ldexp(at.s[1], -c.exponents[1])}
}
