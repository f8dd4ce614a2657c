package empirical

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/replicate"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// Source chooses how standardised ordinates are drawn.
type Source int

const (
	// Exponential draws them from the standard exponential law.
	Exponential Source = iota

	// Residuals draws them with replacement from the observed ones, scaled to mean 1.
	Residuals
)

// name returns how a result refers to a known source.
func (s Source) name() string {
	if s == Residuals {
		return "resampled-ordinates"
	}
	return "exponential-ordinates"
}

// sampler returns a function that fills y, given the observed ordinates.
func (s Source) sampler(observed []float64) (func(y []float64, rng *rand.Rand), error) {
	switch s {
	case Exponential:
		return func(y []float64, rng *rand.Rand) {
			for j := range y {
				y[j] = rng.ExpFloat64()
			}
		}, nil
	case Residuals:
		norm := float64(len(observed)) / vec.Sum(observed)
		return func(y []float64, rng *rand.Rand) {
			for j := range y {
				y[j] = norm * observed[rng.IntN(len(observed))]
			}
		}, nil
	}
	return nil, fault.Errorf(ErrOption, "empirical: unknown source %d: use Exponential or Residuals", int(s))
}

// Simulate returns replicates of the signed root of the statistic, drawn under the
// null at theta, which should be the Params of a statistic. Their squares
// calibrate the statistic better than any factor does, above all at levels near
// 99%. The sign is that of the score of the last tested parameter. The same
// options give the same ordinates at every theta.
//
// Nuisance parameters are projected out, and not fitted again. The error is
// [ErrModel] for the user's own equations.
func (r *Ratio) Simulate(ctx context.Context, theta []float64, source Source, opts *Resampling) ([]float64, error) {
	if err := r.moveDesign("resampling", theta); err != nil {
		return nil, err
	}
	q := r.design.directions(false)
	o := opts.options()
	if err := o.Check("empirical"); err != nil {
		return nil, err
	}
	fill, err := source.sampler(r.design.y)
	if err != nil {
		return nil, err
	}
	options := r.former.Options
	options.Form = r.designForm(r.design.fit)
	roots := make([]float64, o.Len())
	newBody := func() replicate.Body {
		f, y := former{Options: options, solver: Solver{stop: ctx.Err}}, vec.Make(r.eq.Len)
		return func(i int, rng *rand.Rand) bool {
			fill(y, rng)
			value, above, err := f.statistic(y, q)
			if err != nil {
				value = math.Inf(1) // the solver fails only at the edge of the hull
			}
			roots[i] = math.Sqrt(value)
			if !above {
				roots[i] = -roots[i]
			}
			return err == nil
		}
	}
	_, err = replicate.Run(ctx, replicate.Source{Name: source.name(), Cost: 8 * len(q), NewBody: newBody}, o)
	if err != nil {
		return nil, err
	}
	return roots, nil
}

// BootstrapFactor returns the Bartlett factor of section 4 of Chen, Chan and Yau:
// the mean of the finite statistics of [Ratio.Simulate] from [Residuals], over the
// degrees of freedom. It follows the sample variance of the ordinates, so it stays
// noisy however many replicates there are.
func (r *Ratio) BootstrapFactor(ctx context.Context, theta []float64, opts *Resampling) (float64, error) {
	roots, err := r.Simulate(ctx, theta, Residuals, opts)
	if err != nil {
		return 0, err
	}
	q, err := r.whitened(theta)
	if err != nil || len(q) == 0 {
		return 1, err
	}
	var sum, count float64
	for _, root := range roots {
		if fault.Finite(root) {
			sum, count = sum+root*root, count+1
		}
	}
	if !(sum > 0) {
		return 0, fault.Errorf(ErrNumerical, "empirical: no replicate of the statistic is finite and positive: use the design factor")
	}
	return sum / count / float64(len(q)/r.eq.Len), nil
}
