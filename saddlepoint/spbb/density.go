package spbb

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/parallel"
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

// Density returns the saddlepoint density of the estimate at t, when the true
// value is θ₀. It is not normalised, and leaves out the masses at the ends.
//
// The errors are those of [Estimator.Tails] and, unless the Jacobian is
// [Daniels], of [quadform.Pair.Conditional].
func (e *Estimator) Density(ctx context.Context, t, theta0 float64, opts *Options) (float64, error) {
	o := opts.orDefault()
	if err := e.checkAt(t, theta0); err != nil {
		return 0, err
	}
	if o.Jacobian < Daniels || o.Jacobian > Algorithm2 {
		return 0, fault.Errorf(ErrOption, "spbb: the Jacobian is %d and must be one of the named ones", o.Jacobian)
	}
	if t < e.support.Lower || t > e.support.Upper {
		return 0, nil
	}
	pair, err := e.equation.pair(t, theta0)
	if err != nil {
		return 0, err
	}
	if o.Jacobian == Daniels {
		return pair.Daniels()
	}
	slope, err := pair.Conditional(ctx)
	if errors.Is(err, ErrSingular) {
		// Either Ψ is never zero, or it fixes V, and Daniels' factor is -V itself.
		daniels, err := pair.Daniels()
		if o.Jacobian == Maxima {
			return max(daniels, 0), err
		}
		return math.Abs(daniels), err
	}
	if err != nil {
		return 0, err
	}
	jacobian := slope.Negative
	switch o.Jacobian {
	case Skovgaard:
		jacobian += slope.Positive
	case Algorithm1, Algorithm2:
		jacobian, err = meanSize(ctx, slope, o)
	default:
	}
	return slope.Marginal * jacobian, err
}

// meanSize returns the mean of |V| by one of the paper's two algorithms.
func meanSize(ctx context.Context, slope *quadform.Conditional, o Options) (float64, error) {
	draws, err := o.draws(2000)
	if err != nil {
		return 0, err
	}
	values, weights := make([]float64, draws), make([]float64, draws)
	err = o.each(ctx, draws, 64, func(i int, rng *rand.Rand) (err error) {
		var v float64
		if o.Jacobian == Algorithm2 {
			v, err = slope.Quantile((float64(i) + 0.5) / float64(draws))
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
		return 0, fault.Errorf(ErrNumerical, "spbb: none of the %d draws has any weight: use more", draws)
	}
	return floats.Dot(values, weights) / total, nil
}

// draws returns the number of draws to make.
func (o Options) draws(usual int) (int, error) {
	const most = 10_000_000
	switch {
	case o.Draws < 0 || o.Draws > most || o.Workers < 0:
		return 0, fault.Errorf(ErrOption, "spbb: there are %d draws and %d workers: neither may be negative, and the most draws is %d", o.Draws, o.Workers, most)
	case o.Draws == 0:
		return usual, nil
	}
	return o.Draws, nil
}

// each runs body for every draw, and stops at the first error.
func (o Options) each(ctx context.Context, draws, block int, body func(i int, rng *rand.Rand) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var once sync.Once
	var failure error
	loop := parallel.Loop{N: draws, Block: block, Seed: o.Seed, Workers: o.Workers, Progress: o.Progress}
	err := loop.Run(ctx, func() parallel.Body {
		return func(i int, rng *rand.Rand) {
			if err := body(i, rng); err != nil {
				once.Do(func() { failure = err })
				cancel()
			}
		}
	})
	if failure != nil {
		return failure
	}
	return err
}
