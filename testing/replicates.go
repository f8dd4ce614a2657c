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

// Replicates says what [BootstrapLR] draws under the null. The zero value means
// [Series] for up to 1,000 values, and [Ordinates] for more or for a null that
// cannot be simulated. A debiased fit takes only [Series].
type Replicates int

const (
	// Series draws Gaussian series, and detrends, tapers and transforms each as the
	// data were. The replicates then share the periodogram's leakage, and a test of
	// all the parameters is exact for Gaussian data.
	Series Replicates = iota + 1

	// Ordinates draws independent exponential ordinates, which costs less. The test
	// then rejects too often if the spectrum spans a wide range and has no taper.
	Ordinates
)

// String returns "series", "ordinates" or, for zero, "default".
func (r Replicates) String() string {
	if r < 0 || r > Ordinates {
		return fmt.Sprintf("Replicates(%d)", int(r))
	}
	return [...]string{"default", "series", "ordinates"}[r]
}

// drawFunc sets the ordinates of a replicate, on the scale of the fit's.
type drawFunc func(ordinates []float64, rng *rand.Rand)

// source makes replicates under one null.
type source struct {
	newDraw func() drawFunc // with work space of its own
	kappa   float64         // by which their likelihood ratio is divided
}

func (p *problem) newSource(null []float64) (source, error) {
	if p.Replicates < 0 || p.Replicates > Ordinates {
		return source{}, fault.Errorf(ErrOption, "testing: unknown replicates %d: use Series or Ordinates", int(p.Replicates))
	}
	if p.Replicates == Ordinates && p.fit.Debiased {
		return source{}, fault.Errorf(ErrModel, "testing: independent ordinates lack the leakage that a debiased fit expects: draw series")
	}
	means := make([]float64, p.eq.Len)
	p.likelihood.At(means, null)
	// Near a unit root a series can cost O(n²).
	const longest = 1000
	only := p.Replicates == Series || p.fit.Debiased
	if only || p.Replicates == 0 && p.fit.Periodogram.Len() <= longest {
		if s, err := p.seriesSource(null, means[0]); err == nil || only {
			return s, err
		}
	}
	// These ordinates are independent, whatever the data's taper.
	return source{kappa: 1, newDraw: func() drawFunc {
		return func(ordinates []float64, rng *rand.Rand) {
			for j, mean := range means {
				ordinates[j] = mean * rng.ExpFloat64()
			}
		}
	}}, nil
}

// seriesSource scales its series so that their mean ordinate at the fit's first
// frequency is first.
func (p *problem) seriesSource(null []float64, first float64) (source, error) {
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
		return source{}, err
	}
	options := &periodogram.Options{Trend: data.Trend, Taper: data.Taper}
	plan, err := periodogram.NewPlan(data.Len(), options)
	if err != nil {
		return source{}, err
	}
	// The first goroutine takes these two, and the others make their own in the same way.
	var mutex sync.Mutex
	return source{kappa: p.eq.Kappa, newDraw: func() drawFunc {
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
