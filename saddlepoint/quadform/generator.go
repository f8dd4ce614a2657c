package quadform

import (
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/root"
)

// Generator describes an elliptical density that is proportional to g(z), where
// z = (y - Mean)'Cov⁻¹(y - Mean). It returns ln g(z), up to a constant, and the
// first two derivatives of that in z.
//
// If g continues to negative z, as (1 + z/ν)^-a does down to -ν, it must return
// that continuation. Where there is none it returns a NaN or an infinity, as
// math.Log and math.Sqrt do.
type Generator func(z float64) (logG, first, second float64)

// SaddlepointWeight approximates the weight of an elliptical law in n dimensions
// from its density: Remark 2 of Paige, Trindade and Wickramasinghe.
//
// By their equation (14), g(2s) is the Laplace transform of t^(n/2) w(t). The
// saddlepoint density inverts that transform, and the result is scaled to integrate
// to 1. It is exact for the multivariate t law and for Laplace-B.
//
// The error is [ErrOption] unless ln g falls and is strictly convex, as it is for
// every mixture of normal laws, or if the weight has no finite integral. It is
// [ErrNumerical] if the weight is too rough to integrate.
func SaddlepointWeight(n int, g Generator) (*Weight, error) {
	if n < 1 || g == nil {
		return nil, fault.Errorf(ErrOption, "quadform: the weight needs a generator and a positive dimension, which is %d", n)
	}
	if err := g.check(); err != nil {
		return nil, err
	}
	// logDensity is that of ln T, up to a constant.
	logDensity := func(u float64) float64 {
		t := math.Exp(u)
		z := g.saddlepoint(t)
		logG, _, second := g(z)
		value := logG + z*t/2 - math.Log(second)/2 + (1-float64(n)/2)*u
		if !fault.Finite(z) || !fault.Finite(value) {
			return math.Inf(-1)
		}
		return value
	}
	peak := math.Inf(-1)
	for u := float64(-weightReach); u <= weightReach; u += panelWidth / 4 {
		peak = max(peak, logDensity(u))
	}
	const negligible = -14 // the logarithm of about 1e-6
	if edge := max(logDensity(-weightReach), logDensity(weightReach)); !(edge-peak < negligible) {
		return nil, fault.Errorf(ErrOption, "quadform: the generator gives no weight with a finite integral in %d dimensions: "+
			"check the dimension and the derivatives, or give the weight to NewWeight", n)
	}
	return tabulate(func(u float64) float64 { return math.Exp(logDensity(u) - peak) })
}

// check looks for a sign that g is not the generator of a normal mixture.
func (g Generator) check() error {
	const reach = 10 // of ln z
	for v := -float64(reach); v <= reach; v += panelWidth {
		z := math.Exp(v)
		if _, first, second := g(z); first >= 0 || second <= 0 {
			return fault.Errorf(ErrOption, "quadform: at z = %.4g, ln g has the derivatives %.4g and %.4g, and a normal mixture has a negative "+
				"and a positive one: use Normal, which is exact for the sign of a centred, homogeneous quadratic", z, first, second)
		}
	}
	return nil
}

// saddlepoint returns the z at which -2 (ln g)′ is t, or NaN if there is none.
// That function falls. The search is in ln |z|, since z may be of any size.
func (g Generator) saddlepoint(t float64) float64 {
	// The tolerance is on ln(-2 (ln g)′/t). A search that ends on an edge of the domain misses it.
	const reach, tolerance = 700, 1e-6
	for _, sign := range [...]float64{1, -1} {
		gap := func(v float64) float64 {
			logG, first, _ := g(sign * math.Exp(v))
			if !fault.Finite(logG) || !(first < 0) {
				return math.Inf(-1)
			}
			return sign * math.Log(-2*first/t)
		}
		start := root.At(gap, 0)
		near, far, ok := root.Bracket(gap, start, 1, math.Copysign(reach, start.F))
		if !ok {
			continue
		}
		if v, ok := root.Between(gap, near, far, 0); ok && math.Abs(gap(v)) < tolerance {
			return sign * math.Exp(v)
		}
	}
	return math.NaN()
}
