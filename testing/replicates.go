package testing

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// longestExact is the length up to which the default Gaussian series are exact. Near a unit
// root each of those can cost O(n²).
const longestExact = 1000

// fitFunc draws a replicate, makes it the data of a likelihood, and then does as
// [whittle.Likelihood.Maximize] with nothing held.
type fitFunc func(ctx context.Context, l *whittle.Likelihood, theta []float64, rng *rand.Rand) (float64, error)

// replicator makes replicates under one null.
type replicator struct {
	name   string
	newFit func() fitFunc // with work space of its own
	kappa  float64        // by which their likelihood ratio is divided
}

// drawFunc fills dst with a series, and returns it.
type drawFunc func(dst []float64, src rand.Source) []float64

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
	// Ordinates that come without a series have no leakage to imitate.
	if p.Source == ExponentialOrdinates || p.Source == 0 && p.fit.Periodogram.Len() == 0 {
		return exponentialReplicator(means), nil
	}
	return p.seriesReplicator(ctx, null, means[0])
}

// exponentialReplicator draws ordinates that are independent, whatever the data's taper.
func exponentialReplicator(means []float64) replicator {
	newFit := func() fitFunc {
		ordinates := vec.Make(len(means))
		return func(ctx context.Context, l *whittle.Likelihood, theta []float64, rng *rand.Rand) (float64, error) {
			for j, mean := range means {
				ordinates[j] = mean * rng.ExpFloat64()
			}
			l.SetOrdinates(ordinates)
			return l.Maximize(ctx, theta, nil)
		}
	}
	return replicator{name: ExponentialOrdinates.String(), kappa: 1, newFit: newFit}
}

// seriesReplicator draws Gaussian series whose mean ordinate at the fit's first frequency is
// first. It treats each as the data were treated, with a filter only if they had one.
func (p *problem) seriesReplicator(ctx context.Context, null []float64, first float64) (replicator, error) {
	logG := make([]float64, p.eq.Len)
	p.fit.Evaluator().LogShape(logG, nil, null)
	sigma := math.Sqrt(2*math.Pi*first*math.Exp(-logG[0])) * p.fit.Periodogram.Scale
	newDraw, err := p.gaussianDraws(ctx, null)
	if err != nil {
		return replicator{}, err
	}
	fit := func(ctx context.Context, l *whittle.Likelihood, theta, x []float64) (float64, error) {
		floats.Scale(sigma, x)
		if p.fit.Periodogram.Filter != nil {
			return l.Refit(ctx, theta, x)
		}
		if err := l.SetSeries(x); err != nil {
			return math.Inf(-1), err
		}
		return l.Maximize(ctx, theta, nil)
	}
	return p.ofSeries(GaussianSeries.String(), newDraw, fit), nil
}

// gaussianDraws returns a function that gives each goroutine its draws from the null, at unit
// innovation variance. They are exact unless the series is long or the model cannot be simulated.
func (p *problem) gaussianDraws(ctx context.Context, null []float64) (func() drawFunc, error) {
	n := p.fit.Periodogram.Len()
	if p.Source == GaussianSeries || n <= longestExact {
		newSimulator := func() (*spectral.Simulator, error) { return spectral.NewSimulator(p.processAt(null), n) }
		if first, err := await(ctx, n, newSimulator); err == nil {
			// The first goroutine takes that simulator, and the others make their own in the same way.
			var taken atomic.Bool
			return func() drawFunc {
				if !taken.Swap(true) {
					return first.Draw
				}
				own := sync.OnceValues(newSimulator) // within the first draw, which a context can abandon
				return func(dst []float64, src rand.Source) []float64 {
					simulator, _ := own()
					return simulator.Draw(dst, src)
				}
			}, nil
		}
	}
	resampler, err := p.newResampler(ctx, null)
	return func() drawFunc { return resampler.Clone().Gaussian }, err
}

// wildSource names the replicates of the wild bootstraps.
const wildSource = "wild-series"

// wildReplicator draws series from the data's own innovations under the null, with random signs.
// Each is fitted as the data were.
func (p *problem) wildReplicator(ctx context.Context, null []float64) (replicator, error) {
	resampler, err := p.newResampler(ctx, null)
	if err != nil {
		return replicator{}, err
	}
	newDraw := func() drawFunc { return resampler.Clone().Wild }
	fit := func(ctx context.Context, l *whittle.Likelihood, theta, x []float64) (float64, error) {
		return l.Refit(ctx, theta, x)
	}
	return p.ofSeries(wildSource, newDraw, fit), nil
}

// processAt returns the fit's model at values of its free parameters, with unit variance.
func (p *problem) processAt(free []float64) spectral.Process {
	return spectral.Process{Model: p.fit.Model, Params: p.withFixed(free)}
}

func (p *problem) newResampler(ctx context.Context, null []float64) (*spectral.Resampler, error) {
	pg := p.fit.Periodogram
	if err := checkPeriodogram(pg); err != nil {
		return nil, err
	}
	process := p.processAt(null)
	return await(ctx, pg.Len(), func() (*spectral.Resampler, error) {
		return spectral.NewResampler(ctx, process, pg.Series, pg.Regressors())
	})
}

// ofSeries returns the replicator that draws series and fits each.
func (p *problem) ofSeries(
	name string, newDraw func() drawFunc,
	fit func(ctx context.Context, l *whittle.Likelihood, theta, x []float64) (float64, error),
) replicator {
	n := p.fit.Periodogram.Len()
	newFit := func() fitFunc {
		draw, x := newDraw(), vec.Make(n)
		return func(ctx context.Context, l *whittle.Likelihood, theta []float64, rng *rand.Rand) (float64, error) {
			if n <= longestAwaited {
				return fit(ctx, l, theta, draw(x, rng))
			}
			// One long series near a unit root can take seconds. No replicate follows one that is abandoned.
			if _, err := await(ctx, n, func() ([]float64, error) { return draw(x, rng), nil }); err != nil {
				return math.Inf(-1), err
			}
			return fit(ctx, l, theta, x)
		}
	}
	return replicator{name: name, kappa: p.eq.Kappa, newFit: newFit}
}
