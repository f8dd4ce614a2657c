package testing

import (
	"context"
	"math"
	"math/rand/v2"
	"sync/atomic"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// longestSimulated is the length up to which the default source is Gaussian series. Near a
// unit root each of those can cost O(n²).
const longestSimulated = 1000

// drawFunc sets the ordinates of a replicate, on the scale of the fit's, and reports whether it could.
type drawFunc func(ordinates []float64, rng *rand.Rand) bool

// replicator makes the ordinates of replicates under one null.
type replicator struct {
	name    string
	newDraw func() drawFunc // with work space of its own
	kappa   float64         // by which their likelihood ratio is divided
}

// gaussianReplicator returns the replicator that the options' Source asks for.
func (p *problem) gaussianReplicator(ctx context.Context, null []float64) (replicator, error) {
	refusal := p.eq.Traits.Check("the source "+ExponentialOrdinates.String(), nearIndependent)
	switch {
	case p.Source < 0 || p.Source > ExponentialOrdinates:
		return replicator{}, fault.Errorf(ErrOption,
			"testing: unknown source %d: use GaussianSeries or ExponentialOrdinates", int(p.Source))
	case p.Source == ExponentialOrdinates && refusal != nil:
		return replicator{}, fault.Errorf(refusal, "testing: %s, or draw series", reason(refusal))
	}
	means := make([]float64, p.eq.Len)
	p.likelihood.At(means, null)
	if p.Source == GaussianSeries || refusal != nil {
		return p.seriesReplicator(ctx, null, means[0])
	}
	if p.Source == 0 && p.fit.Periodogram.Len() <= longestSimulated {
		// A null that cannot be simulated falls back on ordinates.
		if series, err := p.seriesReplicator(ctx, null, means[0]); err == nil {
			return series, nil
		}
	}
	return exponentialReplicator(means), ctx.Err()
}

// exponentialReplicator draws ordinates that are independent, whatever the data's taper.
func exponentialReplicator(means []float64) replicator {
	draw := func(ordinates []float64, rng *rand.Rand) bool {
		for j, mean := range means {
			ordinates[j] = mean * rng.ExpFloat64()
		}
		return true
	}
	return replicator{name: ExponentialOrdinates.String(), kappa: 1, newDraw: func() drawFunc { return draw }}
}

// seriesReplicator scales its series so that their mean ordinate at the fit's first
// frequency is first.
func (p *problem) seriesReplicator(ctx context.Context, null []float64, first float64) (replicator, error) {
	logG := make([]float64, p.eq.Len)
	p.fit.Evaluator().LogShape(logG, nil, null)
	sigma2 := 2 * math.Pi * first * math.Exp(-logG[0])
	process := spectral.Process{Model: p.fit.Model, Params: p.withFixed(null), Sigma2: 1}
	draw, err := p.newSeriesDraw(ctx, process, sigma2)
	if err != nil {
		return replicator{}, err
	}
	// The first goroutine takes that draw, and the others make their own in the same way.
	var taken atomic.Bool
	newDraw := func() drawFunc {
		if !taken.Swap(true) {
			return draw
		}
		own, err := p.newSeriesDraw(ctx, process, sigma2)
		if err != nil {
			// The same call has succeeded once, so the context is done and the run is ending.
			return func([]float64, *rand.Rand) bool { return false }
		}
		return own
	}
	return replicator{name: GaussianSeries.String(), kappa: p.eq.Kappa, newDraw: newDraw}, nil
}

// newSeriesDraw returns a draw that simulates the process, treats the series as the data were
// treated, and multiplies its ordinates by sigma2.
func (p *problem) newSeriesDraw(ctx context.Context, process spectral.Process, sigma2 float64) (drawFunc, error) {
	n := p.fit.Periodogram.Len()
	plan, err := await(ctx, n, func() (*periodogram.Plan, error) { return p.fit.Periodogram.Plan(p.fit.Freq) })
	if err != nil {
		return nil, err
	}
	simulator, err := await(ctx, n, func() (*spectral.Simulator, error) { return spectral.NewSimulator(process, n) })
	if err != nil {
		return nil, err
	}
	x, pg := vec.Make(n), new(periodogram.Periodogram)
	draw := func(ordinates []float64, rng *rand.Rand) bool {
		if _, err := plan.Periodogram(pg, simulator.Draw(x, rng)); err != nil {
			return false
		}
		vec.Affine(ordinates, pg.Ordinates, sigma2*pg.Scale*pg.Scale, 0)
		return true
	}
	if n <= longestAwaited {
		return draw, nil
	}
	// One long series near a unit root can take seconds. No replicate follows one that is abandoned.
	return func(ordinates []float64, rng *rand.Rand) bool {
		ok, err := await(ctx, n, func() (bool, error) { return draw(ordinates, rng), nil })
		return ok && err == nil
	}, nil
}
