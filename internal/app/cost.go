package app

import (
	"cmp"

	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
)

// Cost is a forecast of what a job takes, by which one can be refused unrun.
type Cost struct {
	// Work is the number of passes over the series, times its length, times the
	// square of the number of parameters. It gives only the order of the time: a
	// unit takes about a nanosecond of one core.
	Work float64

	// Draws is the size of the largest sample, to which memory is proportional.
	Draws int
}

// Costed is a job that can forecast its cost on a series of n values.
type Costed interface {
	Job
	Cost(n int) Cost
}

// The rough sizes of the pieces of work.
const (
	passesPerFit     = 100
	passesPerRefit   = 5   // from a good start
	testsPerInterval = 20  // in the search for its ends
	passOverhead     = 100 // in values
)

func (f *fitting) work(n int, passes float64) float64 {
	space, _ := spectral.SpaceOf(f.chosenModel()) // Check has passed
	k := float64(max(1, len(space.Names)))
	return (passesPerFit + passes) * float64(n+passOverhead) * k * k
}

func (j *fitJob) Cost(n int) Cost { return Cost{Work: j.work(n, 0)} }

func (j *testJob) Cost(n int) Cost { return j.cost(n, 1, 1) }

func (j *intervalJob) Cost(n int) Cost { return j.cost(n, len(j.parameters), testsPerInterval) }

// cost is that of preparing each method some times, and testing some nulls with each.
func (i *inferring) cost(n, times, nulls int) (c Cost) {
	var passes float64
	for _, m := range i.methods {
		draws, each := 0, 0
		switch m {
		case testing.FDESWald:
			draws, each = cmp.Or(i.draws, 10_000), 1
		case testing.FDESFDET, testing.FDESFDEL:
			draws, each = cmp.Or(i.draws, 10_000), passesPerRefit
		case testing.BootstrapLR:
			draws, each = cmp.Or(i.draws, 1999), passesPerRefit*nulls
		case testing.Orthogonal, testing.OrthogonalScore:
			passes += float64(i.orthogonal.Shifts) * float64(nulls)
		default:
		}
		passes, c.Draws = passes+float64(draws)*float64(each)+float64(nulls*passesPerFit), max(c.Draws, draws)
	}
	c.Work = i.work(n, float64(times)*passes)
	return c
}
