package testing

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/spectral"
)

func wholeLine() spectral.Range { return spectral.Range{Lower: math.Inf(-1), Upper: math.Inf(1)} }

// extended is a model with terms added to its log shape. They are tabled at the frequencies of
// one fit, and at any other frequency each has its value at the nearest of those.
type extended struct {
	spectral.Model
	freq  []float64
	terms [][]float64
}

func (m extended) Space() (spectral.Space, error) {
	space, err := m.Model.Space()
	for i := range m.terms {
		space.Names = append(space.Names, fmt.Sprint("added term ", i+1))
		space.Bounds = append(space.Bounds, wholeLine())
	}
	for i, start := range space.Starts {
		space.Starts[i] = slices.Concat(start, make([]float64, len(m.terms)))
	}
	return space, err
}

func (m extended) Bind(freq []float64) spectral.Evaluator {
	if slices.Equal(freq, m.freq) {
		return extendedEvaluator{m.Model.Bind(freq), m.terms}
	}
	positions := nearest(m.freq, freq)
	terms := make([][]float64, len(m.terms))
	for i, tabled := range m.terms {
		terms[i] = make([]float64, len(freq))
		for j, position := range positions {
			terms[i][j] = tabled[position]
		}
	}
	return extendedEvaluator{m.Model.Bind(freq), terms}
}

// nearest returns, for each of the values, the position of the closest entry of a table in any order.
func nearest(table, values []float64) []int {
	sorted, order := slices.Clone(table), make([]int, len(table))
	floats.Argsort(sorted, order)
	positions := make([]int, len(values))
	for j, v := range values {
		i, _ := slices.BinarySearch(sorted, v)
		if i == len(sorted) || i > 0 && v-sorted[i-1] < sorted[i]-v {
			i--
		}
		positions[j] = order[i]
	}
	return positions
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
