package spbb

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/replicate"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
)

// Jacobian is the factor that turns the density of Ψ(t) at zero into the
// density of the estimate at t. Below, V is the derivative of Ψ in t.
type Jacobian int

const (
	// Daniels is the mean of -V under the tilted law (Daniels, 1983). It suits a
	// monotone equation. For any other it can be negative, and is left so.
	Daniels Jacobian = iota

	// Skovgaard is the mean of |V| given Ψ = 0 (Skovgaard, 1990), by quadrature
	// of the double-saddlepoint density. It gives the density of all roots, and
	// is the limit of Algorithm1.
	Skovgaard

	// Maxima is the mean of max(-V, 0) given Ψ = 0. It counts only the roots at
	// which Ψ falls, which are the maxima of a likelihood. For a maximum
	// likelihood estimate it is the most accurate.
	Maxima

	// Algorithm1 is Skovgaard's factor by importance sampling from a t law with
	// three degrees of freedom, centred and scaled to V given Ψ = 0.
	Algorithm1

	// Algorithm2 is Skovgaard's factor as the mean of |V| over evenly spaced
	// quantiles of the double-saddlepoint CDF. It draws nothing at random, and
	// its limit is not that of Algorithm1.
	Algorithm2
)

// meanSize returns the mean of |V| by one of the paper's two algorithms.
func meanSize(ctx context.Context, slope *quadform.Conditional, o Options) (float64, error) {
	const usualDraws, block = 2000, 64
	run, err := o.replicates(usualDraws)
	if err != nil {
		return 0, err
	}
	values, weights := make([]float64, run.Draws), make([]float64, run.Draws)
	source := replicate.Source{Name: "conditional-slope", Block: block}
	err = eachDraw(ctx, source, run, func(i int, rng *rand.Rand) (err error) {
		var v float64
		if o.Jacobian == Algorithm2 {
			v, err = slope.Quantile((float64(i) + 0.5) / float64(run.Draws))
			weights[i] = 1
		} else {
			proposal := distuv.StudentsT{Mu: slope.Centre, Sigma: slope.Spread, Nu: 3, Src: rng}
			v = proposal.Rand()
			weights[i], err = slope.Density(v)
			weights[i] /= proposal.Prob(v)
		}
		values[i] = math.Abs(v)
		return err
	})
	total := floats.Sum(weights)
	switch {
	case err != nil:
		return 0, err
	case total == 0:
		return 0, fault.Errorf(ErrNumerical, "spbb: none of the %d draws has any weight: use more", run.Draws)
	}
	return floats.Dot(values, weights) / total, nil
}
