package spbb

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/fdinfer/fdinfer/internal/replicate"
)

// Masses holds the probabilities that an estimate is at each end of its range.
type Masses struct {
	Lower float64 `json:"lower"`
	Upper float64 `json:"upper"`

	// Draws is the number of series simulated, or 0 if none was.
	Draws int `json:"draws,omitempty"`
}

// String formats the two masses.
func (m Masses) String() string {
	return fmt.Sprintf("%.4g at the lower end, %.4g at the upper", m.Lower, m.Upper)
}

// Masses returns the masses at the ends when the true value is θ₀: for a moving
// average, at -1 and +1.
//
// They are tails of Ψ at the ends where it has one root. The likelihood and the
// sums of squares of a moving average can have a local optimum at an end and a
// better one elsewhere, so for those the masses are simulated.
func (e *Estimator) Masses(ctx context.Context, theta0 float64, opts *Options) (Masses, error) {
	o := opts.orDefault()
	switch err := e.check(theta0); {
	case err != nil:
		return Masses{}, err
	case e.simulated:
		return e.simulateMasses(ctx, theta0, o)
	case math.IsInf(e.support.Upper, 1):
		return Masses{}, nil
	}
	lower, err := e.passes(ctx, e.support.Lower, theta0, o.Inversion)
	if err != nil {
		return Masses{}, err
	}
	upper, err := e.passes(ctx, e.support.Upper, theta0, o.Inversion)
	if err != nil {
		return Masses{}, err
	}
	return Masses{Lower: lower.tails.CDF, Upper: upper.tails.Survival}, nil
}

func (e *Estimator) simulateMasses(ctx context.Context, theta0 float64, o Options) (Masses, error) {
	const usualDraws = 40_000
	run, err := o.replicates(usualDraws)
	if err != nil {
		return Masses{}, err
	}
	var lower, upper atomic.Int64
	source := replicate.Source{Name: "gaussian-series", Cost: 100 * e.n}
	err = eachDraw(ctx, source, run, func(_ int, rng *rand.Rand) error {
		x, shock := make([]float64, e.n), rng.NormFloat64()
		for i := range x {
			next := rng.NormFloat64()
			x[i], shock = next+theta0*shock, next
		}
		estimate, err := await(ctx, e, func() (float64, error) { return e.equation.solve(ctx, x) })
		switch estimate {
		case -1:
			lower.Add(1)
		case 1:
			upper.Add(1)
		}
		return err
	})
	if err != nil {
		return Masses{}, err
	}
	draws := float64(run.Draws)
	return Masses{Lower: float64(lower.Load()) / draws, Upper: float64(upper.Load()) / draws, Draws: run.Draws}, nil
}
