package spbb

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/finitediff"
	"github.com/fdinfer/fdinfer/internal/root"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
	"github.com/fdinfer/fdinfer/spectral"
)

// Equation is a user's own quadratic estimating equation. An estimator may be
// shared between goroutines if these functions may.
type Equation struct {
	// Psi returns the estimating function at t. It must be positive below the
	// estimate and negative above: negate it if need be.
	Psi func(t float64) quadform.Quadratic

	// Slope returns the derivative of Psi in t. Only densities use it. If it is
	// nil they use central differences.
	Slope func(t float64) quadform.Quadratic

	// Data returns the law of the data when the true value is θ₀. Replace any
	// nuisance parameters by their maximum likelihood estimates given θ₀. A scale
	// may be set to 1 if Psi is homogeneous and the data have mean zero.
	Data func(theta0 float64) (quadform.Data, error)

	// Range holds the true value and the estimate. Its ends are finite, and the
	// functions must be defined at them.
	Range spectral.Range
}

// New returns the estimator that solves eq. Each tail takes O(n³) time, for at
// most [quadform.MaxDense] values.
//
// Its estimate is the root in eq.Range, or the end that the root lies beyond.
// If a grid of 33 points shows several roots, or one at which Psi rises,
// [Estimator.Estimate] returns [ErrOption]. For an equation that is not monotone,
// call [Estimator.LocalRoot] on the result.
func New(eq Equation) (*Estimator, error) {
	if eq.Psi == nil || eq.Data == nil {
		return nil, fault.Errorf(ErrOption, "spbb: the equation is incomplete: set Psi and Data")
	}
	if width := eq.Range.Upper - eq.Range.Lower; !(width > 0) || math.IsInf(width, 0) {
		return nil, fault.Errorf(ErrOption, "spbb: the range is %v and must have finite ends, in increasing order", eq.Range)
	}
	return &Estimator{name: "root of the estimating equation", equation: custom(eq), support: eq.Range, params: eq.Range}, nil
}

type custom Equation

func (c custom) law(t, theta0 float64) (quadform.Law, error) {
	data, err := c.Data(theta0)
	if err != nil {
		return nil, err
	}
	return quadform.New(c.Psi(t), data)
}

func (c custom) pair(t, theta0 float64) (*quadform.Pair, error) {
	data, err := c.Data(theta0)
	if err != nil {
		return nil, err
	}
	slope, err := c.slope(t)
	if err != nil {
		return nil, err
	}
	return quadform.NewPair(c.Psi(t), slope, data)
}

func (c custom) slope(t float64) (quadform.Quadratic, error) {
	if c.Slope != nil {
		return c.Slope(t), nil
	}
	// A, B and C are differenced as one vector. That also copies them, as Psi may hand
	// out the same storage each time.
	centre := c.Psi(t)
	dims, linear := size(centre.A), len(centre.B)
	cells := dims[0] * dims[1]
	resized := false
	coefficients := func(dst []float64, t float64) bool {
		if t < c.Range.Lower || t > c.Range.Upper {
			return false
		}
		psi := c.Psi(t)
		if size(psi.A) != dims || len(psi.B) != linear {
			resized = true
			return false
		}
		if cells > 0 {
			mat.NewDense(dims[0], dims[1], dst[:cells]).Copy(psi.A)
		}
		copy(dst[cells:], psi.B)
		dst[cells+linear] = psi.C
		return true
	}
	const relativeStep = 5e-6 // near the cube root of the rounding error
	width := c.Range.Upper - c.Range.Lower
	h := min(relativeStep*max(min(width, 1), math.Abs(t)), width/2)
	all, work := make([]float64, cells+linear+1), make([]float64, cells+linear+1)
	if !finitediff.Vector(all, work, coefficients, t, h, finitediff.TwoPoint) || resized {
		return quadform.Quadratic{}, fault.Errorf(ErrOption,
			"spbb: the sizes of Psi change near %v: keep them fixed, or set Slope", t)
	}
	slope := quadform.Quadratic{C: all[cells+linear]}
	if cells > 0 {
		slope.A = mat.NewDense(dims[0], dims[1], all[:cells])
	}
	if linear > 0 {
		slope.B = all[cells:][:linear]
	}
	return slope, nil
}

func size(a mat.Matrix) (dims [2]int) {
	if !fault.IsNil(a) {
		dims[0], dims[1] = a.Dims()
	}
	return dims
}

func (c custom) solve(ctx context.Context, y []float64) (float64, error) {
	var failure error
	psi := func(t float64) float64 {
		if failure = cmp.Or(failure, ctx.Err()); failure != nil {
			return math.NaN()
		}
		value, err := c.Psi(t).At(y)
		if err != nil {
			failure = err
			return math.NaN()
		}
		return value
	}
	grid := floats.Span(make([]float64, 33), c.Range.Lower, c.Range.Upper)
	grid[32] = c.Range.Upper
	last := root.At(psi, grid[0])
	estimate, varies := last.X, false
	for _, t := range grid[1:] {
		next := root.At(psi, t)
		switch {
		case last.F <= 0 && next.F > 0:
			return 0, fault.Errorf(ErrOption, "spbb: Psi rises through zero near %.4g: it must fall through one root, "+
				"so negate it, narrow the range, or allow several roots with Estimator.LocalRoot", t)
		case next.F > 0:
			estimate = t
		case last.F > 0:
			estimate, _ = root.Between(psi, last, next, 1e-14*(t-last.X))
		}
		if failure != nil {
			return 0, failure
		}
		last, varies = next, varies || next.F != last.F
	}
	if !varies {
		return 0, errFlat(last.F)
	}
	return estimate, nil
}

func errFlat(value float64) error {
	return fault.Errorf(ErrConstant, "spbb: Psi is %v at every t: the data say nothing about the parameter", value)
}

func (c custom) observe(y []float64) (func(float64) (float64, error), error) {
	psi := func(t float64) (float64, error) { return c.Psi(t).At(y) }
	_, err := psi(c.Range.Lower) // a fault in the data shows at any t
	return psi, err
}
