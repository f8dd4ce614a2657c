package spectral

import (
	"fmt"
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/ols"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// linearSpace is that of free parameters stem1, stem2, ... and then the others.
func linearSpace(stem string, terms int, others ...string) (Space, error) {
	if terms < 0 || terms > MaxTerms {
		return Space{}, fault.Errorf(ErrModel, "spectral: the order is %d and must be from 0 to %d", terms, MaxTerms)
	}
	s := Space{Linear: true}
	for k := 1; k <= terms; k++ {
		s.add(fmt.Sprint(stem, k), unbounded())
	}
	for _, name := range others {
		s.add(name, unbounded())
	}
	s.Starts = [][]float64{make([]float64, len(s.Names))}
	return s, nil
}

func fractionalSpace(stem string, terms int, at float64) (Space, error) {
	if !(0 <= at && at <= math.Pi) {
		return Space{}, fault.Errorf(ErrModel,
			"spectral: the pole is %v and must be from 0 to π: for a cycle of P observations it is 2π/P", at)
	}
	s, err := linearSpace(stem, terms, "d")
	s.Pole, s.Poles = at, []Pole{{Frequency: at, Parameter: "d", Slope: gegenbauer(1, at).d}}
	return s, err
}

// cosines returns the columns 2cos(kω) up to the order, and then any last one.
func cosines(freq []float64, order int, last []float64) []float64 {
	const block = 256
	m := len(freq)
	cols := append(make([]float64, order*m, order*m+len(last)), last...)
	// Reinsch's form of Chebyshev's recurrence, on the differences between
	// columns, stays accurate at low frequencies.
	var curve, step, value [block]float64
	for lo := 0; lo < m && order > 0; lo += block {
		size := min(block, m-lo)
		for j, w := range freq[lo : lo+size] {
			sin := math.Sin(w / 2)
			curve[j], step[j], value[j] = -4*sin*sin, 4*sin*sin, 2
		}
		for k := range order {
			for j := range value[:size] {
				step[j] += curve[j] * value[j]
				value[j] += step[j]
			}
			copy(cols[k*m+lo:], value[:size])
		}
	}
	return cols
}

// columns evaluates a log shape that is linear in its parameters.
type columns struct {
	binding
	all   []float64
	start regression
}

func (c *columns) LogShape(logG, grad, theta []float64) {
	vec.Combine(logG, c.all, theta)
	copy(grad, c.all)
}

func (*columns) Hessian(dst, _, _ []float64) { clear(dst) }

// Moments is as in blocks. It spares a fit its own copy of the columns.
func (c *columns) Moments(first, second, w []float64) float64 {
	return vec.Moments(first, second, w, c.all)
}

// Starts implements [Starter].
func (c *columns) Starts(ordinates []float64) [][]float64 {
	return c.start.starts(ordinates, func() *ols.Design { return ols.New(c.all, len(ordinates)) })
}

// regression makes a start by least squares on the log ordinates.
type regression struct {
	design   *ols.Design
	response []float64
	result   [1][]float64
}

// starts calls newDesign the first time only.
func (r *regression) starts(ordinates []float64, newDesign func() *ols.Design) [][]float64 {
	if r.response == nil {
		r.design, r.response = newDesign(), make([]float64, len(ordinates))
	}
	if r.design == nil {
		return nil
	}
	if r.result[0] == nil {
		r.result[0] = make([]float64, r.design.Len())
	}
	flooredLog(r.response, ordinates)
	r.design.Fit(r.result[0], r.response)
	return r.result[:]
}

// flooredLog sets dst to the logarithms of the ordinates, with those that are
// zero or nearly so raised. A likelihood accepts them, but they would ruin a start.
func flooredLog(dst, ordinates []float64) {
	floor := 1e-15 * vec.Sum(ordinates) / float64(len(ordinates))
	for j, v := range ordinates {
		dst[j] = math.Log(max(v, floor))
	}
}
