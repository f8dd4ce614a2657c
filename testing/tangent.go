package testing

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// tangent is the model of a fit's innovations when its free parameters are out by a small step δ:
//
//	ln g = Σ δ_a z_a,  where z is the gradient of the fit's own ln g at the estimate.
type tangent struct{ fit *whittle.Result }

func (m tangent) String() string { return fmt.Sprintf("the tangent of %v", m.fit.Model) }

func (m tangent) Space() (spectral.Space, error) {
	own, err := spectral.SpaceOf(m.fit.Model)
	space := spectral.Space{Starts: [][]float64{make([]float64, countFree(m.fit))}, Linear: true}
	for a, name := range m.fit.Names {
		if !m.fit.Fixed[a] {
			space.Names, space.Bounds = append(space.Names, name), append(space.Bounds, wholeLine())
		}
	}
	for _, pole := range own.Poles {
		space.Poles = append(space.Poles, spectral.Pole{Frequency: pole.Frequency})
	}
	return space, err
}

func (m tangent) Bind(freq []float64) spectral.Evaluator {
	_, gradient := freeGradient(m.fit, freq)
	return linearShape(gradient)
}

// linearShape evaluates a weighted sum of its columns.
type linearShape [][]float64

func (s linearShape) LogShape(logG, grad, theta []float64) {
	clear(logG)
	for a, column := range s {
		floats.AddScaled(logG, theta[a], column)
		if grad != nil {
			copy(grad[a*len(logG):], column)
		}
	}
}

func (linearShape) Hessian(dst, _, _ []float64) { clear(dst) }
