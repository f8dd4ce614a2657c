package testing

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// checkFit refuses a fit that did not come from package whittle, or is debiased.
func checkFit(fit *whittle.Result) error {
	if fit == nil || fit.Model == nil || fit.Periodogram == nil || len(fit.Standardized) == 0 {
		return fault.Errorf(ErrOption, "testing: the fit is nil or incomplete: make it with whittle.Fit")
	}
	if fit.Debiased {
		return fault.Errorf(ErrModel, "testing: this test does not allow for the leakage that correlates the ordinates of a debiased fit: test the plain fit")
	}
	return nil
}

// checkRoom checks that the fit has ordinates enough for more terms.
func checkRoom(fit *whittle.Result, terms int) error {
	need := terms + 2
	for _, fixed := range fit.Fixed {
		if !fixed {
			need++
		}
	}
	if len(fit.Freq) < need {
		return fault.Errorf(ErrShort, "testing: the series has %d values, and a test of %d more terms needs at least %d: use a longer series or fewer lags",
			fit.Periodogram.Len(), terms, 2*(need+len(fit.Dropped))+1)
	}
	return nil
}

// shapeOf returns ln g at the estimate, and the directions in which the fit was
// free to move ln f.
func shapeOf(fit *whittle.Result) (logG []float64, directions [][]float64) {
	m := len(fit.Freq)
	logG, grad := make([]float64, m), make([]float64, m*len(fit.Estimate))
	fit.Model.Bind(fit.Freq).LogShape(logG, grad, fit.Estimate)
	if !fit.KnownSigma2 {
		directions = append(directions, slices.Repeat([]float64{1}, m))
	}
	for a, fixed := range fit.Fixed {
		if !fixed {
			directions = append(directions, grad[a*m:][:m])
		}
	}
	return logG, directions
}

// novelTerms returns an orthonormal basis of what the terms add to the fit's own
// directions. It overwrites them.
func novelTerms(fit *whittle.Result, terms [][]float64) [][]float64 {
	var basis [][]float64
	add := func(columns [][]float64) {
		for _, x := range columns {
			size := floats.Norm(x, 2)
			for range 2 { // the second pass removes the rounding error of the first
				for _, q := range basis {
					floats.AddScaled(x, -floats.Dot(q, x), q)
				}
			}
			if rest := floats.Norm(x, 2); rest > 1e-7*size {
				floats.Scale(1/rest, x)
				basis = append(basis, x)
			}
		}
	}
	_, directions := shapeOf(fit)
	add(directions)
	own := len(basis)
	add(terms)
	return basis[own:]
}

// extendedRatio refits with orthonormal terms added to the log spectrum.
func extendedRatio(ctx context.Context, method string, fit *whittle.Result, terms [][]float64) (*Result, error) {
	opts := &whittle.Options{
		Starts: [][]float64{slices.Concat(fit.Estimate, make([]float64, len(terms)))},
		Fixed:  make(map[string]float64), Bounds: make(map[string]spectral.Range),
	}
	if fit.KnownSigma2 {
		opts.Sigma2 = fit.Sigma2
	}
	for a, name := range fit.Names {
		if fit.Fixed[a] {
			opts.Fixed[name], opts.Bounds[name] = fit.Estimate[a], wholeLine()
		}
	}
	if eq, err := fit.Equations(); err == nil { // there are none if nothing is free
		for i, name := range eq.Names {
			opts.Bounds[name] = eq.Bounds[i]
		}
	}
	for _, term := range terms {
		floats.Scale(math.Sqrt(float64(len(term))), term) // so that its coefficient is of order 1
	}
	wider, err := whittle.FitContext(ctx, fit.Periodogram, extended{fit.Model, terms}, opts)
	if err != nil {
		return nil, err
	}
	return nestedRatio(method, fit, wider, len(terms)), nil
}

func wholeLine() spectral.Range { return spectral.Range{Lower: math.Inf(-1), Upper: math.Inf(1)} }

// extended is a model with terms added to its log shape. They are tabled at the
// frequencies of one fit, and it can be bound to those alone.
type extended struct {
	spectral.Model
	terms [][]float64
}

func (m extended) Space() (spectral.Space, error) {
	space, err := m.Model.Space()
	for i := range m.terms {
		space.Names, space.Bounds = append(space.Names, fmt.Sprint("added term ", i+1)), append(space.Bounds, wholeLine())
	}
	for i, start := range space.Starts {
		space.Starts[i] = slices.Concat(start, make([]float64, len(m.terms)))
	}
	return space, err
}

func (m extended) Bind(freq []float64) spectral.Evaluator {
	return extendedEvaluator{m.Model.Bind(freq), m.terms}
}

type extendedEvaluator struct {
	base  spectral.Evaluator
	terms [][]float64
}

func (e extendedEvaluator) LogShape(logG, grad, theta []float64) {
	k, m := len(theta)-len(e.terms), len(logG)
	if grad != nil {
		for i, term := range e.terms {
			copy(grad[(k+i)*m:], term)
		}
		grad = grad[:k*m]
	}
	e.base.LogShape(logG, grad, theta[:k])
	for i, term := range e.terms {
		floats.AddScaled(logG, theta[k+i], term)
	}
}

func (e extendedEvaluator) Hessian(dst, theta, weights []float64) {
	k := len(theta) - len(e.terms)
	block := make([]float64, k*k)
	e.base.Hessian(block, theta[:k], weights)
	clear(dst)
	for a := range k {
		copy(dst[a*len(theta):], block[a*k:][:k])
	}
}
