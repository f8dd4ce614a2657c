package job

import (
	"cmp"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
)

// cost is a forecast of what a job takes, in the units of the limits in [Options].
type cost struct {
	work  float64
	draws int
}

// admit returns an [ErrLimit] if an analysis of n values is past a limit.
func (o *Options) admit(a analysis, n int) error {
	if o.MaxDraws == 0 && o.MaxWork == 0 {
		return nil
	}
	switch c := a.cost(n); {
	case o.MaxDraws > 0 && c.draws > o.MaxDraws:
		return fault.Errorf(ErrLimit, "%d draws are past the limit of %d: ask for fewer", c.draws, o.MaxDraws)
	case o.MaxWork > 0 && c.work > o.MaxWork:
		return fault.Errorf(ErrLimit, "the work, %.2g units, is past the limit of %.2g: "+
			"ask for fewer draws, methods or parameters, or send a shorter series", c.work, o.MaxWork)
	}
	return nil
}

// The rough sizes of the pieces of work.
const (
	passesPerFit     = 100 // or for any other estimate
	passesPerRefit   = 5   // from a good start
	passesPerCheck   = 100 // of a fit, or for the choice of its filter
	testsPerInterval = 20  // in the search for its ends
	passOverhead     = 100 // in values

	passesPerIntegral = 40_000 // of the density of a root of an equation that is not monotone
)

// The numbers of draws that package testing makes by default.
const (
	fdesDraws      = 10_000
	bootstrapDraws = 1999
)

// work is that of a fit to n values, and of some further passes. A nil model has no parameters.
func work(model spectral.Model, n int, passes float64) float64 {
	return (passesPerFit + passes) * passWork(model, n)
}

// passWork is that of one pass over n values.
func passWork(model spectral.Model, n int) float64 {
	k := 1.0
	if model != nil {
		space, _ := spectral.SpaceOf(model) // the model has been checked
		k = max(k, float64(len(space.Names)))
	}
	return float64(n+passOverhead) * k * k
}

// fitWork is that of fitting some models and checking the best. Prewhitening chooses a filter,
// and fits each model again.
func fitWork(n int, prewhitens bool, models ...spectral.Model) (sum float64) {
	for _, model := range models {
		sum += work(model, n, 0)
	}
	sum += passesPerCheck * float64(n+passOverhead)
	if prewhitens {
		sum *= 2
	}
	return sum
}

// workWith is that of the fit and its checks, and of some further passes.
func (f *fitting) workWith(n int, passes float64) float64 {
	return fitWork(n, f.prewhitens(), f.chosenModel()) + passes*passWork(f.chosenModel(), n)
}

func (f *fitting) cost(n int) cost { return cost{work: f.workWith(n, 0)} }

func (j *testVerb) cost(n int) cost { return j.costOfMethods(n, 1, 1) }

func (j *intervalVerb) cost(n int) cost {
	return j.costOfMethods(n, len(j.parameters), testsPerInterval)
}

// costOfMethods is that of preparing each method some times, and testing some nulls with each.
func (i *inferring) costOfMethods(n, times, nulls int) (c cost) {
	var passes float64
	o := i.testOptions()
	for _, m := range i.methods {
		draws, each := 0, 0
		switch m {
		case testing.FDESWald:
			draws, each = cmp.Or(i.draws, fdesDraws), 1
		case testing.FDESFDET, testing.FDESFDEL:
			draws, each = cmp.Or(i.draws, fdesDraws), passesPerRefit
		case testing.BootstrapLR, testing.WildLR:
			draws, each = cmp.Or(i.draws, bootstrapDraws), passesPerRefit*nulls
		case testing.Orthogonal, testing.OrthogonalScore:
			passes += float64(i.orthogonal.Shifts) * float64(nulls)
		case testing.FDELBartlett:
			if o.Correction == testing.BootstrapFactor {
				draws, each = cmp.Or(i.draws, bootstrapDraws), passesPerRefit*nulls
			}
			if o.Correction == testing.AnalyticFactor { // it sums over pairs of frequencies
				passes += float64(n) * float64(nulls)
			}
		case testing.SPBB:
			if o.MA1 != nil {
				passes += passesPerTail(*o.MA1, n) * float64(nulls)
			}
		default:
		}
		passes += float64(draws)*float64(each) + float64(nulls*passesPerFit)
		c.draws = max(c.draws, draws)
	}
	c.work = i.workWith(n, float64(times)*passes)
	return c
}

// passesPerTail is the work of one p-value from an estimator of MA(1), beyond that of a fit.
func passesPerTail(estimator spbb.MA1Method, n int) float64 {
	switch estimator {
	case spbb.ConditionalLeastSquares: // it factors dense matrices
		return float64(n) * float64(n)
	case spbb.UnconditionalLeastSquares:
		return passesPerIntegral
	default:
		return 0
	}
}

func (j *selectVerb) cost(n int) cost { return cost{work: fitWork(n, j.each.Prewhiten, j.models...)} }

func (j *spectrumVerb) cost(n int) cost {
	passes := float64(len(j.methods) * passesPerFit)
	if j.uses(whittleMethod) {
		return cost{work: j.workWith(n, passes)}
	}
	return cost{work: work(j.model, n, passes)}
}

func (j *memoryVerb) cost(n int) cost {
	return cost{work: work(nil, n, float64(len(j.methods)*passesPerFit))}
}

func (j *whiteNoiseVerb) cost(n int) (c cost) {
	if slices.Contains(j.methods, noiseTest(testing.BlockBootstrap)) {
		c.draws = cmp.Or(j.draws, bootstrapDraws)
	}
	passes := float64(len(j.methods)*passesPerFit + c.draws + j.tuning.Shifts)
	c.work = work(nil, n, passes)
	if j.model != nil {
		c.work = j.workWith(n, passes)
	}
	return c
}

func (j *meanVerb) cost(n int) cost { return cost{work: work(nil, n, 0)} }

func (j *compareVerb) cost(n int) cost { return cost{work: work(nil, n, float64(j.options.Shifts))} }
