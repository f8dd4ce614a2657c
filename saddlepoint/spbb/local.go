package spbb

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/root"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
)

// LocalRoot returns an estimator from the same equation that allows for several
// roots. Its estimate starts in the middle of the range, and moves up if Ψ is
// positive there and down if not. It stops at the first root, or at the end of the
// range. If Ψ is minus the slope of a criterion, that is the local minimum that
// descent reaches.
//
// Its tails, quantiles, masses and p-values come from integrating Skovgaard's
// density of the roots, as Paige, Trindade and Wickramasinghe recommend in their
// sections 3 and 5. Each tail takes 24 calls of [quadform.Pair.Conditional], and has
// the limits and errors of that. The estimate has masses at the ends, which make
// two-sided intervals conservative where one exceeds half of one less the level.
//
// An estimator whose equation always has one root is returned as it is.
func (e *Estimator) LocalRoot() *Estimator {
	if e == nil || e.local {
		return e
	}
	eq, ok := e.equation.(severalRoots)
	if !ok || e.n != 0 && !e.simulated {
		return e
	}
	return &Estimator{
		name: "local " + e.name, equation: descent{eq, e.support.Lower, e.support.Upper, e.n}, local: true,
		n: e.n, support: e.support, params: e.params, variance: e.variance,
	}
}

// severalRoots is an equation that need not be monotone.
type severalRoots interface {
	equation

	// observe returns Ψ on the data x, or a positive multiple of it.
	observe(x []float64) (func(t float64) (float64, error), error)
}

// descent is an equation that is solved by following the sign of Ψ from the middle of a range.
type descent struct {
	severalRoots
	lower, upper float64
	n            int
}

// at returns the point at an angle in [-π/2, π/2]. Even steps of the angle are
// finest at the ends, where a moving average has features about 1/n wide.
func (d descent) at(angle float64) float64 {
	share := (1 + math.Sin(angle)) / 2
	return min(max((1-share)*d.lower+share*d.upper, d.lower), d.upper)
}

func (d descent) solve(ctx context.Context, x []float64) (float64, error) {
	observed, err := d.observe(x)
	if err != nil {
		return 0, err
	}
	psi := func(t float64) (value float64) {
		if err == nil {
			err = ctx.Err()
		}
		if err == nil {
			value, err = observed(t)
		}
		if err != nil {
			return math.NaN()
		}
		return value
	}
	const steps, tolerance = 100, 1e-14
	last, varies := root.At(psi, d.at(0)), false
	up, stride := last.F > 0, -math.Pi/2/steps
	if up {
		stride = -stride
	}
	for i := 1.0; i <= steps && err == nil; i++ {
		next := root.At(psi, d.at(i*stride))
		if err == nil && (next.F > 0) != up {
			t, _ := root.Between(psi, last, next, tolerance*(d.upper-d.lower))
			return t, err
		}
		last, varies = next, varies || next.F != last.F
	}
	if err == nil && !varies {
		err = errFlat(last.F)
	}
	return last.X, err
}

// passage holds the chance that a descent passes a point.
type passage struct {
	// tails are those of the estimate at the point.
	tails saddlepoint.Tails

	// rough says that the chance is small, and that the integral more than halved it.
	rough bool
}

// descend returns the tails of a local root at t.
//
// Take t above the middle c. The estimate exceeds t if Ψ is positive on all of [c, t].
// Let H(s) be the least of P(Ψ(r) > 0) over r in [c, s], which bounds that chance. Let f₋ and f₊
// be the parts of the density (7) that count the roots at which Ψ falls and rises. Their
// difference is the derivative of P(Ψ ≤ 0), so H allows for all of f₋ but min(f₋, f₊).
// That remainder is integrated as a hazard, which keeps the tail positive:
//
//	P(estimate > t) = H(t) exp(-∫ min(f₋, f₊)/H ds).
//
// Below the middle the signs are reversed.
func (e *Estimator) descend(ctx context.Context, t, theta0 float64, how quadform.Inversion) (passage, error) {
	const cells = 24 // of the midpoint rule
	d := e.equation.(descent)
	width := d.upper - d.lower
	step := math.Asin(min(max(2*(t-d.lower)/width-1, -1), 1)) / cells
	up := step >= 0
	var logBound, hazard float64
	tighten := func(s float64) error {
		tails, err := e.signs(ctx, s, theta0, how)
		if up {
			logBound = min(logBound, tails.LogSurvival)
		} else {
			logBound = min(logBound, tails.LogCDF)
		}
		return err
	}
	if err := tighten(d.at(0)); err != nil {
		return passage{}, err
	}
	for i := range cells {
		angle := (float64(i) + 0.5) * step
		s := d.at(angle)
		if err := tighten(s); err != nil {
			return passage{}, err
		}
		density, err := e.turningDensity(ctx, s, theta0)
		if err != nil {
			return passage{}, err
		}
		if density > 0 {
			length := math.Abs(step) * math.Cos(angle) * width / 2
			hazard += length * math.Exp(math.Log(density)-logBound)
		}
	}
	if err := tighten(t); err != nil {
		return passage{}, err
	}
	const small = 0.1 // a larger tail decides no test at a usual level
	logTail := logBound - hazard
	rough := hazard > math.Ln2 && logTail < math.Log(small)
	return passage{saddlepoint.Tails(tail.FromLog(logTail, up)), rough}, nil
}

// turningDensity returns the smaller of the densities of falling and of rising roots at t.
func (e *Estimator) turningDensity(ctx context.Context, t, theta0 float64) (float64, error) {
	pair, err := await(ctx, e, func() (*quadform.Pair, error) { return e.equation.pair(t, theta0) })
	if err != nil {
		return 0, err
	}
	slope, err := await(ctx, e, func() (*quadform.Conditional, error) { return pair.Conditional(ctx) })
	switch {
	case errors.Is(err, ErrSingular):
		// Either Ψ is never zero, or its slope at a root has one sign.
		return 0, nil
	case errors.Is(err, ErrOption):
		return 0, fault.Errorf(ErrOption, "spbb: a local root needs data that are normal or centred and elliptical, and at most %d values "+
			"on the dense route: narrow the range until Psi has one root, and do without LocalRoot", quadform.MaxConditional)
	case err != nil:
		return 0, fmt.Errorf("spbb: the density of the roots at %.4g: %w", t, err)
	}
	return slope.Marginal * min(slope.Negative, slope.Positive), nil
}
