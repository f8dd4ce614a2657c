package saddlepoint

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/parallel"
)

// Curve is the normalised density of the estimate of one parameter, on a grid
// that is finest near the centre. Treat it as read-only.
type Curve struct {
	// Points holds the grid in increasing order, and Density the values there.
	// Between points the density is taken to be linear.
	Points, Density []float64

	// Mass is the integral of the density before it was normalised.
	Mass float64

	below, above []float64 // the mass on each side of each point
}

// Normalize tabulates the density of one parameter out to 100 standard errors,
// and scales it to integrate to 1. From an [Exponential] density it first
// integrates out the estimate of σ².
//
// The error is [ErrParameter] for more parameters than one; use [Draw] for those.
func Normalize(ctx context.Context, d Density) (*Curve, error) {
	normal, err := shapeOf(d)
	if err != nil {
		return nil, err
	}
	k := len(normal.mean)
	if e, ok := d.(*exponentialDensity); ok {
		k = e.k
	}
	if k != 1 {
		return nil, fault.Errorf(ErrParameter, "saddlepoint: the density has %d parameters, and a curve has one: use Draw", k)
	}
	const half, reach = 1024, 100
	c := &Curve{Points: make([]float64, 2*half+1), Density: make([]float64, 2*half+1)}
	err = parallel.Loop{N: len(c.Points), Block: blockFor(d)}.Run(ctx, func() parallel.Body {
		e, theta, z := d.NewEvaluator(), make([]float64, len(normal.mean)), make([]float64, len(normal.mean))
		return func(i int, _ *rand.Rand) {
			if ended(ctx.Done()) {
				return
			}
			clear(z)
			z[0] = math.Sinh(math.Asinh(reach) * float64(i-half) / half)
			normal.place(theta, z)
			c.Points[i] = theta[0]
			if len(theta) == 2 {
				c.Density[i] = integrateScale(ctx, e, theta, normal.root.At(1, 1))
			} else if logDensity, _ := e.At(theta); fault.Finite(logDensity) {
				c.Density[i] = math.Exp(logDensity)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	c.accumulate()
	if c.Mass = c.above[0]; !(c.Mass > 0) || !fault.Finite(c.Mass) {
		return nil, fault.Errorf(ErrNumerical, "saddlepoint: the density integrates to %v: check its normal approximation", c.Mass)
	}
	for i := range c.Points {
		c.Density[i], c.below[i], c.above[i] = c.Density[i]/c.Mass, c.below[i]/c.Mass, c.above[i]/c.Mass
	}
	return c, nil
}

// accumulate sets the mass on each side of each point.
func (c *Curve) accumulate() {
	c.below, c.above = make([]float64, len(c.Points)), make([]float64, len(c.Points))
	for i, j := 1, len(c.Points)-2; j >= 0; i, j = i+1, j-1 {
		c.below[i] = c.below[i-1] + c.area(i-1)
		c.above[j] = c.above[j+1] + c.area(j)
	}
}

// integrateScale integrates a density over its second coordinate, in which it has
// one mode, of about the given width. It overwrites theta. The trapezoidal rule
// converges so fast on such a function that a step of one width is enough.
func integrateScale(ctx context.Context, e Evaluator, theta []float64, width float64) float64 {
	start, top, sum := theta[1], math.Inf(-1), 0.0
	for _, step := range []float64{width, -width} {
		for i := 0.5; i < 200 && !ended(ctx.Done()); i++ {
			theta[1] = start + i*step
			logDensity, _ := e.At(theta)
			if !(logDensity > top-20) {
				break
			}
			top, sum = max(top, logDensity), sum+math.Exp(logDensity)
		}
	}
	return sum * width
}

// area returns the mass between points i and i+1.
func (c *Curve) area(i int) float64 {
	return (c.Density[i] + c.Density[i+1]) / 2 * (c.Points[i+1] - c.Points[i])
}

// locate returns the i for which x lies between points i and i+1, the nearest
// value to x that does so, and the density there.
func (c *Curve) locate(x float64) (i int, within, density float64) {
	i = max(0, min(sort.SearchFloat64s(c.Points, x)-1, len(c.Points)-2))
	within = max(c.Points[i], min(x, c.Points[i+1]))
	t := (within - c.Points[i]) / (c.Points[i+1] - c.Points[i])
	return i, within, (1-t)*c.Density[i] + t*c.Density[i+1]
}

// Prob returns the density at x.
func (c *Curve) Prob(x float64) float64 {
	_, within, density := c.locate(x)
	if within != x && !math.IsNaN(x) {
		return 0
	}
	return density
}

// CDF returns the probability below x.
func (c *Curve) CDF(x float64) float64 {
	i, x, density := c.locate(x)
	return min(1, c.below[i]+(c.Density[i]+density)/2*(x-c.Points[i]))
}

// Survival returns the probability above x, without the rounding of 1 - CDF.
func (c *Curve) Survival(x float64) float64 {
	i, x, density := c.locate(x)
	return min(1, c.above[i+1]+(c.Density[i+1]+density)/2*(c.Points[i+1]-x))
}

// Quantile returns the least x whose CDF reaches p, or NaN if p is outside [0, 1].
func (c *Curve) Quantile(p float64) float64 {
	if !(0 <= p && p <= 1) {
		return math.NaN()
	}
	next, _ := slices.BinarySearch(c.below, min(p, c.below[len(c.below)-1]))
	if next == 0 {
		return c.Points[0]
	}
	i := next - 1
	width := c.Points[next] - c.Points[i]
	rest, f, slope := p-c.below[i], c.Density[i], (c.Density[next]-c.Density[i])/width
	// The root of f·t + slope·t²/2 = rest, in the form that does not cancel.
	return c.Points[i] + min(width, 2*rest/(f+math.Sqrt(max(0, f*f+2*slope*rest))))
}
