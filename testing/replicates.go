package testing

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// Source says what [BootstrapLR] draws under the null. The zero value means
// [GaussianSeries] for up to 1,000 values, and [ExponentialOrdinates] for more or for a
// null that cannot be simulated. A debiased fit takes only [GaussianSeries].
type Source int

const (
	// GaussianSeries draws Gaussian series, and detrends, tapers and transforms each as the
	// data were. The replicates then share the periodogram's leakage, and a test of
	// all the parameters is exact for Gaussian data.
	GaussianSeries Source = iota + 1

	// ExponentialOrdinates draws independent exponential ordinates, which costs less. The test
	// then rejects too often if the spectrum spans a wide range and has no taper.
	ExponentialOrdinates
)

// String returns "gaussian-series", "exponential-ordinates" or, for zero, "default".
func (s Source) String() string {
	if s < 0 || s > ExponentialOrdinates {
		return fmt.Sprintf("Source(%d)", int(s))
	}
	return [...]string{"default", "gaussian-series", "exponential-ordinates"}[s]
}

// drawFunc sets the ordinates of a replicate, on the scale of the fit's.
type drawFunc func(ordinates []float64, rng *rand.Rand)

// replicator makes replicates under one null.
type replicator struct {
	newDraw func() drawFunc // with work space of its own
	kappa   float64         // by which their likelihood ratio is divided
}

func (p *problem) newReplicator(null []float64) (replicator, error) {
	if p.Source < 0 || p.Source > ExponentialOrdinates {
		return replicator{}, fault.Errorf(ErrOption, "testing: unknown source %d: use GaussianSeries or ExponentialOrdinates", int(p.Source))
	}
	if p.Source == ExponentialOrdinates && p.fit.Debiased {
		return replicator{}, fault.Errorf(ErrModel, "testing: independent ordinates lack the leakage that a debiased fit expects: draw series")
	}
	means := make([]float64, p.eq.Len)
	p.likelihood.At(means, null)
	// Near a unit root a series can cost O(n²).
	const longest = 1000
	only := p.Source == GaussianSeries || p.fit.Debiased
	if only || p.Source == 0 && p.fit.Periodogram.Len() <= longest {
		if s, err := p.seriesReplicator(null, means[0]); err == nil || only {
			return s, err
		}
	}
	// These ordinates are independent, whatever the data's taper.
	return replicator{kappa: 1, newDraw: func() drawFunc {
		return func(ordinates []float64, rng *rand.Rand) {
			for j, mean := range means {
				ordinates[j] = mean * rng.ExpFloat64()
			}
		}
	}}, nil
}

// seriesReplicator scales its series so that their mean ordinate at the fit's first
// frequency is first.
func (p *problem) seriesReplicator(null []float64, first float64) (replicator, error) {
	process, data := p.fit.Process(), p.fit.Periodogram
	process.Sigma2 = 1
	for a, name := range p.eq.Names {
		process.Params[slices.Index(p.fit.Names, name)] = null[a]
	}
	logG := make([]float64, p.eq.Len)
	p.fit.Evaluator().LogShape(logG, nil, null)
	unit := 2 * math.Pi * first * math.Exp(-logG[0])
	simulator, err := spectral.NewSimulator(process, data.Len())
	if err != nil {
		return replicator{}, err
	}
	options := &periodogram.Options{Trend: data.Trend, Taper: data.Taper}
	plan, err := periodogram.NewPlan(data.Len(), options)
	if err != nil {
		return replicator{}, err
	}
	// The first goroutine takes these two, and the others make their own in the same way.
	var mutex sync.Mutex
	return replicator{kappa: p.eq.Kappa, newDraw: func() drawFunc {
		mutex.Lock()
		defer mutex.Unlock()
		if simulator == nil {
			simulator, _ = spectral.NewSimulator(process, data.Len())
			plan, _ = periodogram.NewPlan(data.Len(), options)
		}
		own, transform, x, pg := simulator, plan, vec.Make(data.Len()), new(periodogram.Periodogram)
		simulator = nil
		return func(ordinates []float64, rng *rand.Rand) {
			if _, err := transform.Periodogram(pg, own.Draw(x, rng)); err != nil {
				clear(ordinates) // which no fit survives, so the replicate counts as failed
				return
			}
			kept := pg.Ordinates
			for _, j := range slices.Backward(p.fit.Dropped) {
				kept = slices.Delete(kept, j, j+1)
			}
			vec.Affine(ordinates, kept, unit*pg.Scale*pg.Scale, 0)
		}
	}}, nil
}
