package spbb

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/internal/replicate"
)

// replicates returns the checked options of a simulation that has a usual number of draws.
func (o Options) replicates(usual int) (replicate.Options, error) {
	run := replicate.Options{Draws: cmp.Or(o.Draws, usual), Seed: o.Seed, Workers: o.Workers, Progress: o.Progress}
	return run, run.Check("spbb")
}

// eachDraw runs draw as the body of the source. The draws estimate an integral, for which no
// stand-in value is safe, so the first error ends the run and is returned.
func eachDraw(ctx context.Context, source replicate.Source, o replicate.Options, draw func(int, *rand.Rand) error) error {
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	source.NewBody = func() replicate.Body {
		return func(i int, rng *rand.Rand) bool {
			if running.Err() != nil {
				return false // a block may be long, so its remaining draws are skipped
			}
			err := draw(i, rng)
			if err != nil {
				stop(err)
			}
			return err == nil
		}
	}
	if _, err := replicate.Run(running, source, o); err != nil {
		return cmp.Or(ctx.Err(), context.Cause(running))
	}
	return ctx.Err()
}
