package saddlepoint

import (
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/tail"
)

// LugannaniRice returns the tails at x of a continuous scalar variable, by the
// formula of Lugannani and Rice (1980). With s the saddlepoint at x,
//
//	P(X ≤ x) ≈ Φ(w) + φ(w)(1/w - 1/u),  w = sign(s)√(2sx - 2K(s)),  u = s√K″(s).
//
// As written that is 0/0 at the mean, and loses all its digits nearby. Here it
// is smooth through the mean, and needs no third derivative from the CGF.
//
// The errors are those of [Solver.Solve], with [ErrOption] unless the CGF has
// one dimension, and [ErrNumerical] if the law is so skewed that the formula
// leaves [0, 1].
func LugannaniRice(cgf CGF, x float64) (Tails, error) {
	if fault.IsNil(cgf) || cgf.Dim() != 1 {
		return Tails{}, fault.Errorf(ErrOption, "saddlepoint: the Lugannani-Rice formula needs a CGF of one dimension")
	}
	var solver Solver
	solution, err := solver.Solve(cgf, []float64{x})
	if err != nil {
		return Tails{}, err
	}
	var work [3]float64
	curvature := func(s float64) float64 {
		work[2] = s
		if !fault.Finite(cgf.Eval(work[:1], work[1:2], work[2:])) {
			return math.NaN()
		}
		return work[1]
	}
	variance := curvature(0)
	if solution.Point == nil {
		return Tails(tail.FromLog(math.Inf(-1), x > work[0])), nil
	}

	s, sd := solution.Point[0], math.Exp(solution.LogDet/2)
	w, u := math.Copysign(math.Sqrt(2*solution.Legendre), s), s*sd
	c := 1/w - 1/u
	if reach := smoothReach(curvature, variance, s); reach > 0 {
		// With w = sW and W² = K″(s) + sD, the factor s cancels from c.
		d := curvatureDefect(curvature, reach, s)
		root := math.Sqrt(sd*sd + s*d)
		w, c = s*root, -d/sd/root/(sd+root)
	}
	tails, ok := tail.LugannaniRice(w, u, c)
	if !ok {
		return Tails{}, fault.Errorf(ErrNumerical, "saddlepoint: the Lugannani-Rice formula leaves [0, 1] at %v: the law is too skewed for it", x)
	}
	return Tails(tails), nil
}

// smoothReach returns an h above |s| such that K″ varies little on [-h, h], or
// 0 if s is far enough from zero for the plain formula.
func smoothReach(curvature func(float64) float64, variance, s float64) float64 {
	gentle := func(at float64) bool { return math.Abs(math.Log(curvature(at)/variance)) < 0.25 }
	for h := 0.1 / math.Sqrt(variance); h > math.Abs(s); h /= 2 {
		if gentle(h) && gentle(-h) {
			return h
		}
	}
	return 0
}

// curvatureDefect returns D = -∫ r² K‴(sr) dr over [0, 1], from the polynomial
// that interpolates K″ at Chebyshev points of [-reach, reach].
func curvatureDefect(curvature func(float64) float64, reach, s float64) float64 {
	const n = 12
	var node, coef [n]float64
	for i := range node {
		node[i] = math.Cos(math.Pi * (float64(i) + 0.5) / n)
		coef[i] = curvature(reach * node[i])
	}
	// Divided differences, and from them the coefficients of the powers
	// (Björck and Pereyra, 1970).
	for k := 1; k < n; k++ {
		for i := n - 1; i >= k; i-- {
			coef[i] = (coef[i] - coef[i-1]) / (node[i] - node[i-k])
		}
	}
	for k := n - 2; k >= 0; k-- {
		for i := k; i < n-1; i++ {
			coef[i] -= node[k] * coef[i+1]
		}
	}
	var d float64
	for j := n - 1; j > 0; j-- {
		d = d*s/reach - coef[j]*float64(j)/float64(j+2)
	}
	return d / reach
}
