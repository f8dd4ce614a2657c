// Package root solves equations in one unknown, for which gonum exports nothing.
package root

import "math"

const epsilon = 0x1p-52

// Point is an argument and the value of a function there.
type Point struct{ X, F float64 }

// At evaluates f at x.
func At(f func(float64) float64, x float64) Point { return Point{x, f(x)} }

// Between returns a point within tol, plus rounding error, of a change of sign
// of f between a and b. These are finite, and may come in either order. f may
// jump, and may be infinite.
//
// It reports false if a.F and b.F have the same sign or if f gives NaN, which
// is how a caller abandons the search after an error.
//
// The method is that of Chandrupatla (1997): inverse quadratic interpolation
// where the last three points allow it, and bisection elsewhere.
func Between(f func(float64) float64, a, b Point, tol float64) (x float64, ok bool) {
	switch {
	case a.F == 0:
		return a.X, true
	case b.F == 0:
		return b.X, true
	case !(a.F < 0 && b.F > 0 || a.F > 0 && b.F < 0):
		return math.NaN(), false
	}
	// a is the newest point, b brackets the root with it, and c was dropped last.
	for share := 0.5; ; {
		next, c := At(f, (1-share)*a.X+share*b.X), a
		if math.IsNaN(next.F) {
			return math.NaN(), false
		}
		if (next.F > 0) != (a.F > 0) {
			b, c = a, b
		}
		a = next
		best := a
		if math.Abs(b.F) < math.Abs(a.F) {
			best = b
		}
		least := (2*epsilon*math.Abs(best.X) + tol/2 + 0x1p-1022) / math.Abs(b.X-a.X)
		if best.F == 0 || !(least < 0.5) {
			return best.X, true
		}
		share = min(max(interpolate(a, b, c), least), 1-least)
	}
}

// interpolate returns the share of the way from a to b at which the inverse
// parabola through the three points is zero, or 1/2 if it is not monotone.
func interpolate(a, b, c Point) float64 {
	xi, phi := (a.X-b.X)/(c.X-b.X), (a.F-b.F)/(c.F-b.F)
	if !(phi*phi < xi && (1-phi)*(1-phi) < 1-xi) {
		return 0.5
	}
	return a.F/(b.F-a.F)*(c.F/(b.F-c.F)) + (c.X-a.X)/(b.X-a.X)*(a.F/(c.F-a.F))*(b.F/(c.F-b.F))
}

// Bracket walks from start towards limit, which may be infinite, until f is
// zero or changes sign, and returns the last two points for [Between]. The
// first stride has the positive length step, and each is twice the one before.
//
// It reports false if it reaches limit first, or if f gives NaN. far is then
// the last point tried.
func Bracket(f func(float64) float64, start Point, step, limit float64) (near, far Point, ok bool) {
	near, far = start, start
	for ; !math.IsNaN(far.F); step *= 2 {
		if far.F == 0 || (far.F > 0) != (start.F > 0) {
			return near, far, true
		}
		x := limit
		if step < math.Abs(limit-far.X) {
			x = far.X + math.Copysign(step, limit-far.X)
		}
		if far.X == limit || !(step > 0 && math.Abs(x) <= math.MaxFloat64) {
			break
		}
		near, far = far, At(f, x)
	}
	return near, far, false
}
