package testing_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func TestEqualMemoryOfAPairIsTheSquaredDifference(t *testing.T) {
	r, err := fdtest.EqualMemory(&whittle.JointMemory{
		Names: []string{"a", "b"}, D: []float64{0.1, 0.4}, StdErr: []float64{0.2, 0.1}, Separate: []float64{0, 0},
		Covariance: [][]float64{{0.04, 0.01}, {0.01, 0.01}}, Correlation: [][]float64{{1, 0}, {0, 1}},
	})
	testkit.Must(t, err)
	testkit.Close(t, "statistic", r.Statistic, 3, 1e-12)
	testkit.Close(t, "p-value", r.PValue, math.Erfc(math.Sqrt(1.5)), 1e-12)
	for _, incomplete := range []*whittle.JointMemory{nil, {}, {Names: []string{"a", "b"}}} {
		_, err = fdtest.EqualMemory(incomplete)
		testkit.Is(t, "an incomplete estimate", err, fdtest.ErrOption)
	}
}

// jointDesign is q series with d = 0.3, whose innovations have one correlation.
type jointDesign struct {
	n, q        int
	correlation float64
	lag         int     // of the last series
	noise       float64 // unless 0, the last series is the first plus white noise of this size
}

func (c jointDesign) draw(t *testing.T, simulator *spectral.Simulator, src rand.Source) (all []*periodogram.Periodogram) {
	common := simulator.Draw(nil, src)
	for a := range c.q {
		x := simulator.Draw(nil, src)
		floats.Scale(math.Sqrt(1-c.correlation), x)
		floats.AddScaled(x, math.Sqrt(c.correlation), common)
		start := c.lag
		if a == c.q-1 {
			start = 0
		}
		if x = x[start:][:c.n]; a == c.q-1 && c.noise > 0 {
			floats.AddScaledTo(x, all[0].Series, c.noise, testkit.Normal(c.n, src.Uint64()))
		}
		pg, err := periodogram.New(x, nil)
		testkit.Must(t, err)
		all = append(all, pg)
	}
	return all
}

func TestEqualMemoryIsRightOrWarns(t *testing.T) { checkEqualMemory(t, 250) }

func TestEqualMemoryOfLongerSeries(t *testing.T) { checkEqualMemory(t, 1000) }

// checkEqualMemory lets the test be somewhat liberal. Where its assumptions fail, it must seldom
// reject without a warning.
func checkEqualMemory(t *testing.T, n int) {
	testkit.Long(t)
	const draws = 2000
	for _, c := range []jointDesign{
		{q: 2}, {q: 2, correlation: 0.8}, {q: 4, correlation: 0.5}, {q: 2, correlation: 0.999},
		{q: 2, correlation: 0.8, lag: 1}, {q: 2, correlation: 0.5, lag: 1}, {q: 2, correlation: 0.8, lag: 5},
		{q: 2, noise: 0.3}, {q: 2, noise: 1},
	} {
		c.n = n
		simulator, err := spectral.NewSimulator(spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0.3}}, n+c.lag)
		testkit.Must(t, err)
		src := rand.NewPCG(1, 2)
		var rejected, unwarned, warned, covered int
		count := func(hits *int, hit bool) {
			if hit {
				*hits++
			}
		}
		for range draws {
			estimate, err := whittle.MultivariateLocalWhittle(t.Context(), c.draw(t, simulator, src), nil)
			testkit.Must(t, err)
			r, err := fdtest.EqualMemory(estimate)
			testkit.Must(t, err)
			count(&rejected, r.PValue < 0.05)
			count(&warned, r.Warnings != nil)
			count(&unwarned, r.PValue < 0.05 && r.Warnings == nil)
			count(&covered, math.Abs(estimate.D[0]-0.3) < 1.96*estimate.StdErr[0])
		}
		name := fmt.Sprintf("%+v", c)
		t.Logf("%s: rejected %d, with no warning %d; warned %d; covered %d", name, rejected, unwarned, warned, covered)
		if c.lag == 0 && c.noise == 0 {
			testkit.Rate(t, name+" size", rejected, draws, 0.04, 0.1)
			testkit.Rate(t, name+" coverage", covered, draws, 0.92, 0.96)
		} else {
			testkit.Rate(t, name+" rejected with no warning", unwarned, draws, 0, 0.1)
		}
	}
}
