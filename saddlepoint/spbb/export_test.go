package spbb

import "github.com/fdinfer/fdinfer/saddlepoint/quadform"

// Law returns the law of Ψ(t).
func (e *Estimator) Law(t, theta0 float64) (quadform.Law, error) { return e.equation.law(t, theta0) }

// Pair returns the joint law of Ψ(t) and its slope.
func (e *Estimator) Pair(t, theta0 float64) (*quadform.Pair, error) {
	return e.equation.pair(t, theta0)
}
