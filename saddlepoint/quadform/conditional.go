package quadform

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/root"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// MaxConditional is the longest vector for which a pair from [NewPair] gives a
// conditional law. That takes over a thousand steps of O(n³) each. There is no
// limit, and a step is O(n), if one rotation makes both quadratics sums of squares.
const MaxConditional = 150

// Conditional is the double-saddlepoint law of V given U = 0 (Skovgaard, 1987).
type Conditional struct {
	// Marginal is the saddlepoint density of U at 0.
	Marginal float64

	// Mass is the integral of [Conditional.Density], which is only roughly 1.
	Mass float64

	// Negative and Positive are the means of max(-V, 0) and max(V, 0) under
	// that density divided by Mass. Their sum is Skovgaard's (1990) Jacobian.
	Negative, Positive float64

	// Centre and Spread are the mean and standard deviation, to first order.
	Centre, Spread float64

	joint     saddlepoint.CGF
	exponents [2]int

	// knots lie along the curve in order, out to a negligible density on each
	// side. origin is the one at s₂ = 0.
	knots  []knot
	origin knot
}

// UnmarshalJSON implements [json.Unmarshaler]. The keys are the names of the fields, and
// the error is [ErrOption]. The JSON does not hold the law itself, so the other methods of
// a decoded value return that error too.
func (c *Conditional) UnmarshalJSON(data []byte) error {
	type fields Conditional
	return report.Decode(data, c, "conditional law", []string{"Marginal", "Mass"}, func(s fields) string {
		*c = Conditional(s)
		return ""
	})
}

// knot is a point of the curve on which ∂K/∂s₁ = 0.
type knot struct {
	s        [2]float64
	k        float64 // K(s)
	v        float64 // ∂K/∂s₂
	k11      float64 // ∂²K/∂s₁²
	drift    float64 // ds₁/ds₂
	variance float64 // dv/ds₂, which is det K″/k11
}

// section is the CGF of U with s₂ held, and with its origin moved to s₁.
type section struct {
	joint saddlepoint.CGF
	s     [2]float64

	// The last evaluation.
	at, grad [2]float64
	hess     [4]float64
	k        float64
}

func (*section) Dim() int { return 1 }

func (c *section) Eval(grad, hess, v []float64) float64 {
	c.at = [2]float64{c.s[0] + v[0], c.s[1]}
	c.k = c.joint.Eval(c.grad[:], c.hess[:], c.at[:])
	grad[0], hess[0] = c.grad[0], c.hess[0]
	return c.k
}

var errCurve = fault.Errorf(ErrNumerical, "quadform: the conditional law was lost to rounding error: V is nearly a function of U")

// follow returns the point of the curve at s₂, starting along the tangent at from.
func (c *Conditional) follow(from knot, s2 float64) (knot, error) {
	line := &section{joint: c.joint, s: [2]float64{from.s[0] + from.drift*(s2-from.s[1]), s2}}
	if _, _, err := solve(line, 0); err != nil {
		return knot{}, errCurve
	}
	drift := -line.hess[1] / line.hess[0]
	next := knot{s: line.at, k: line.k, v: line.grad[1], k11: line.hess[0], drift: drift, variance: line.hess[3] + drift*line.hess[1]}
	if !(next.variance > 1e-13*line.hess[3]) {
		return knot{}, errCurve
	}
	return next, nil
}

// advance returns the next knot in the direction of sign. The strip holds every
// point within 1/√2 in the metric of K″, so this step stays inside it.
func (c *Conditional) advance(from knot, sign float64) (knot, error) {
	return c.follow(from, from.s[1]+sign*0.5/math.Sqrt(from.variance))
}

// between returns the point from a to b at which gap is zero.
func (c *Conditional) between(a, b knot, gap func(knot) float64) (knot, error) {
	s2, ok := root.Between(func(s2 float64) float64 {
		at, err := c.follow(c.inner(a, b), s2)
		if err != nil {
			return math.NaN()
		}
		return gap(at)
	}, root.Point{X: a.s[1], F: gap(a)}, root.Point{X: b.s[1], F: gap(b)}, 1e-13*math.Abs(b.s[1]-a.s[1]))
	if !ok {
		return knot{}, errCurve
	}
	return c.follow(c.inner(a, b), s2)
}

// inner returns the one of two neighbouring knots from which the other was reached.
func (c *Conditional) inner(a, b knot) knot {
	if math.Abs(a.s[1]) < math.Abs(b.s[1]) {
		return a
	}
	return b
}

// deviance returns ω²/2.
func (c *Conditional) deviance(at knot) float64 { return max(0, c.origin.k-at.k+at.s[1]*at.v) }

func (c *Conditional) density(at knot) float64 {
	return math.Exp(-c.deviance(at)-tail.LogRoot2Pi) * math.Sqrt(c.origin.k11/at.k11/at.variance)
}

// Conditional returns the law of V given U = 0. It integrates along the curve
// of saddlepoints, and needs no simulation.
//
// For centred, homogeneous quadratics in elliptical data it is the law for
// normal data: Marginal times a mean of V is the same under both.
//
// The error is [ErrSingular] if U cannot be 0 or V is a function of U,
// [ErrOption] for other data that are not normal or for a dense pair beyond
// [MaxConditional], [ErrNumerical], or that of ctx.
func (p *Pair) Conditional(ctx context.Context) (*Conditional, error) {
	switch {
	case p == nil || p.daniels == nil:
		return nil, errNoPair
	case p.joint == nil:
		return nil, p.refusal
	case !(p.bounds.lower < 0 && 0 < p.bounds.upper):
		return nil, fault.Errorf(ErrSingular, "quadform: U has no density at 0, so nothing can be conditioned on that")
	}
	c := &Conditional{joint: p.joint, exponents: p.exponents}
	var err error
	if c.origin, err = c.follow(knot{}, 0); err != nil {
		return nil, fault.Errorf(ErrSingular, "quadform: V given U = 0 has no density, since V is a function of U or U is rarely near 0: use Daniels' density")
	}
	c.knots = []knot{c.origin}
	for _, sign := range [...]float64{-1, 1} {
		slices.Reverse(c.knots)
		if err := c.sweep(ctx, sign); err != nil {
			return nil, err
		}
	}
	c.Marginal = math.Ldexp(math.Exp(c.origin.k-tail.LogRoot2Pi)/math.Sqrt(c.origin.k11), -c.exponents[0])
	c.Negative, c.Positive = c.restore(c.Negative/c.Mass), c.restore(c.Positive/c.Mass)
	c.Centre, c.Spread = c.restore(c.origin.v), c.restore(math.Sqrt(c.origin.variance))
	return c, nil
}

// restore converts a value of the joint CGF's second variable to one of V.
func (c *Conditional) restore(v float64) float64 { return math.Ldexp(v, c.exponents[1]) }

// sweep appends the knots on one side of the origin, and adds up the integrals
// between them. It puts a knot at v = 0, where |v| has its kink.
func (c *Conditional) sweep(ctx context.Context, sign float64) error {
	var nodes, weights [6]float64
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	for from, crossed := c.origin, false; c.deviance(from) < 25; {
		if err := ctx.Err(); err != nil {
			return err
		}
		to, err := c.advance(from, sign)
		if err == nil && !crossed && from.v*to.v < 0 {
			crossed = true
			to, err = c.between(from, to, func(at knot) float64 { return at.v })
		}
		if err != nil || len(c.knots) > 2000 {
			if c.deviance(from) > 14 {
				return nil // what is left weighs about 1e-6
			}
			return errCurve
		}
		length := to.s[1] - from.s[1]
		for i, node := range nodes {
			if err := ctx.Err(); err != nil {
				return err
			}
			at, err := c.follow(from, from.s[1]+node*length)
			if err != nil {
				return err
			}
			mass := weights[i] * math.Abs(length) * c.density(at) * at.variance
			c.Mass += mass
			c.Negative += mass * max(-at.v, 0)
			c.Positive += mass * max(at.v, 0)
		}
		c.knots, from = append(c.knots, to), to
	}
	return nil
}

// locate returns the point of the curve at which an increasing gap is zero.
// Beyond the knots side is -1 or 1.
func (c *Conditional) locate(gap func(knot) float64) (at knot, side int, err error) {
	if c == nil || c.joint == nil {
		return knot{}, 0, fault.Errorf(ErrOption,
			"quadform: the conditional law is empty or decoded: make it with Pair.Conditional")
	}
	switch i := sort.Search(len(c.knots), func(i int) bool { return gap(c.knots[i]) >= 0 }); i {
	case 0:
		return c.knots[0], -1, nil
	case len(c.knots):
		return c.knots[i-1], 1, nil
	default:
		at, err = c.between(c.knots[i-1], c.knots[i], gap)
		return at, 0, err
	}
}

func (c *Conditional) locateValue(v float64) (at knot, side int, err error) {
	if math.IsNaN(v) {
		return knot{}, 0, fault.Errorf(ErrNonFinite, "quadform: the point is NaN and must be a number")
	}
	return c.locate(func(at knot) float64 { return c.restore(at.v) - v })
}

// Density returns the double-saddlepoint density at v, equation (9) of Paige,
// Trindade and Wickramasinghe. Divide by Mass to normalise it. It is 0 outside
// the support, and beyond the points at which it falls to about 1e-11 of its peak.
func (c *Conditional) Density(v float64) (float64, error) {
	at, side, err := c.locateValue(v)
	if err != nil || side != 0 {
		return 0, err
	}
	return math.Ldexp(c.density(at), -c.exponents[1]), nil
}

// CDF returns Skovgaard's approximation to P(V ≤ v | U = 0). It is 0 or 1
// wherever the density is 0.
func (c *Conditional) CDF(v float64) (float64, error) {
	at, side, err := c.locateValue(v)
	if err != nil || side != 0 {
		return float64(max(side, 0)), err
	}
	return c.cdf(at), nil
}

// Quantile returns the v at which [Conditional.CDF] is p, for p in (0, 1).
func (c *Conditional) Quantile(p float64) (float64, error) {
	if !(0 < p && p < 1) {
		return 0, fault.Errorf(ErrOption, "quadform: the probability is %v and must be between 0 and 1", p)
	}
	at, _, err := c.locate(func(at knot) float64 { return c.cdf(at) - p })
	if err != nil {
		return 0, err
	}
	return c.restore(at.v), nil
}

// roots returns ω and the u that goes with it in the Lugannani-Rice formula.
func (c *Conditional) roots(at knot) (w, u float64) {
	return math.Copysign(math.Sqrt(2*c.deviance(at)), at.s[1]), at.s[1] * math.Sqrt(at.variance*at.k11/c.origin.k11)
}

func (c *Conditional) cdf(at knot) float64 {
	w, u := c.roots(at)
	correction := 1/w - 1/u
	// That difference cancels near the origin. It is smooth in s₂, so there it
	// comes from the cubic through two points on each side.
	step := 0.01 / math.Sqrt(c.origin.variance)
	if x := at.s[1] / step; math.Abs(x) < 1 {
		nodes := [...]float64{-2, -1, 1, 2}
		correction = 0
		for _, node := range nodes {
			near, _ := c.follow(c.origin, node*step) // inside the first step of the sweep
			w, u := c.roots(near)
			term := 1/w - 1/u
			for _, other := range nodes {
				if other != node {
					term *= (x - other) / (node - other)
				}
			}
			correction += term
		}
		w = u / (1 + correction*u)
	}
	tails, _ := tail.LugannaniRice(w, u, correction)
	return tails.CDF
}
