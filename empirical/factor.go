package empirical

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/gramschmidt"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// DesignFactor returns the Bartlett factor 1 + B/(mk) at theta, which should be
// the Params of a statistic. For a fit it takes the ordinates to be exponential,
// and needs only the k tested gradients q_j, whitened:
//
//	K = mean |q_j|⁴,  U = Σ_abc (mean q_ja q_jb q_jc)²,  V = |mean |q_j|² q_j|²,
//
//	B = 7K/2 - 3U/2 + V/4  for the form Profiled,
//	B = 9K/2 - 4U/3        for the others.
//
// For the user's own equations the q_j are the whitened rows, and B = K/2 - U/3
// (DiCiccio, Hall and Romano, 1991). With nuisance parameters the factor is a
// heuristic. The error is [ErrOption] for tilting, which no factor corrects.
func (r *Ratio) DesignFactor(theta []float64) (float64, error) {
	if r.former.Tilt {
		return 0, fault.Errorf(ErrOption, "empirical: exponential tilting has no Bartlett factor: calibrate it by simulation")
	}
	q, err := r.whitened(theta)
	if err != nil || len(q) == 0 {
		return 1, err
	}
	k, u, v := moments(q, r.eq.Len)
	b := 4.5*k - 4*u/3
	if r.design == nil {
		b = k/2 - u/3
	} else if r.former.Form == Profiled {
		b = 3.5*k - 1.5*u + v/4
	}
	return 1 + b/float64(len(q)), nil
}

// whitened returns the columns that a design factor depends on.
func (r *Ratio) whitened(theta []float64) ([]float64, error) {
	m := r.eq.Len
	if r.design != nil {
		if err := r.moveDesign("the design factor", theta); err != nil {
			return nil, err
		}
		if r.former.Form == MontiJoint {
			return withConstant(r.design.directions(false), m), nil
		}
		return r.design.directions(false), nil
	}
	if len(theta) != len(r.eq.Root) {
		return nil, r.lengthError(theta)
	}
	if !r.fillScore(theta) {
		return nil, r.regionError(theta)
	}
	var b gramschmidt.Basis
	b.Reset(m, len(theta)+1, dependent)
	b.Add(withConstant(nil, m), len(theta))
	for _, a := range r.nuisance {
		b.Add(r.rows[a*m:][:m], a)
	}
	first := b.Rank()
	for _, a := range r.tested {
		b.Add(r.rows[a*m:][:m], a)
	}
	return b.Columns(first), nil
}

// moments returns K, U and V of whitened columns of length m.
func moments(q []float64, m int) (k, u, v float64) {
	dim, n := len(q)/m, float64(m)
	norms, first, third := make([]float64, m), make([]float64, dim), make([]float64, dim*dim)
	for column := range slices.Chunk(q, m) {
		for j, x := range column {
			norms[j] += x * x
		}
		vec.Moments(first, third, column, q)
		u += floats.Dot(third, third) / (n * n)
	}
	vec.Moments(first, third, norms, q)
	return vec.Dot(norms, norms) / n, u, floats.Dot(first, first) / (n * n)
}
