package job

import (
	"cmp"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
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
	testsPerInterval = 20  // in the search for its ends
	passOverhead     = 100 // in values
)

// The numbers of draws that package testing makes by default.
const (
	fdesDraws      = 10_000
	bootstrapDraws = 1999
)

// work is that of a fit to n values, and of some further passes. A nil model has no parameters.
func work(model spectral.Model, n int, passes float64) float64 {
	k := 1.0
	if model != nil {
		space, _ := spectral.SpaceOf(model) // the model has been checked
		k = max(k, float64(len(space.Names)))
	}
	return (passesPerFit + passes) * float64(n+passOverhead) * k * k
}

func (f *fitting) cost(n int) cost { return cost{work: work(f.chosenModel(), n, 0)} }

func (j *testVerb) cost(n int) cost { return j.costOfMethods(n, 1, 1) }

func (j *intervalVerb) cost(n int) cost {
	return j.costOfMethods(n, len(j.parameters), testsPerInterval)
}

// costOfMethods is that of preparing each method some times, and testing some nulls with each.
func (i *inferring) costOfMethods(n, times, nulls int) (c cost) {
	var passes float64
	for _, m := range i.methods {
		draws, each := 0, 0
		switch m {
		case testing.FDESWald:
			draws, each = cmp.Or(i.draws, fdesDraws), 1
		case testing.FDESFDET, testing.FDESFDEL:
			draws, each = cmp.Or(i.draws, fdesDraws), passesPerRefit
		case testing.BootstrapLR:
			draws, each = cmp.Or(i.draws, bootstrapDraws), passesPerRefit*nulls
		case testing.Orthogonal, testing.OrthogonalScore:
			passes += float64(i.orthogonal.Shifts) * float64(nulls)
		default:
		}
		passes += float64(draws)*float64(each) + float64(nulls*passesPerFit)
		c.draws = max(c.draws, draws)
	}
	c.work = work(i.chosenModel(), n, float64(times)*passes)
	return c
}

func (j *selectVerb) cost(n int) (c cost) {
	for _, model := range j.models {
		c.work += work(model, n, 0)
	}
	return c
}

func (j *spectrumVerb) cost(n int) cost {
	return cost{work: work(j.model, n, float64(len(j.methods)*passesPerFit))}
}

func (j *memoryVerb) cost(n int) cost {
	return cost{work: work(nil, n, float64(len(j.methods)*passesPerFit))}
}

func (j *whiteNoiseVerb) cost(n int) (c cost) {
	if slices.Contains(j.methods, testing.BlockBootstrap) {
		c.draws = cmp.Or(j.draws, bootstrapDraws)
	}
	c.work = work(j.model, n, float64(len(j.methods)*passesPerFit+c.draws+j.tuning.Shifts))
	return c
}

func (j *meanVerb) cost(n int) cost { return cost{work: work(nil, n, 0)} }

func (j *compareVerb) cost(n int) cost { return cost{work: work(nil, n, float64(j.options.Shifts))} }
