package main

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
)

// processes holds the models of the grid, at their true values.
var processes = []spectral.Process{
	{Model: spectral.ARFIMA{}, Params: []float64{0.3}},
	{Model: spectral.ARMA{P: 1}, Params: []float64{0.7}},
	{Model: spectral.ARMA{Q: 1}, Params: []float64{0.5}},
	{Model: spectral.ARFIMA{P: 1}, Params: []float64{0.3, 0.2}},
	{Model: spectral.ARFIMA{P: 1, Q: 1}, Params: []float64{0.5, 0.25, 0.5}},
	{Model: spectral.FEXP{K: 2}, Params: []float64{0.3, -0.15, 0.2}},
	{Model: spectral.FGN{}, Params: []float64{0.8}},
}

var lengths = []int{30, 50, 100, 250}

// innovations is a kind of noise. A nil source means exact Gaussian simulation.
type innovations struct {
	name      string
	source    noise.Source
	dependent bool
}

var noises = []innovations{
	{name: "normal"},
	{name: "t5", source: noise.StudentT(5)},
	{name: "skewed", source: noise.ChiSquared},
	{name: "arch", source: noise.ARCH(0.5), dependent: true},
}

// setting says how the series of some cells are drawn and transformed.
type setting struct {
	process spectral.Process
	n       int
	noise   innovations
	tapered bool
}

func (s setting) String() string {
	return fmt.Sprintf("%v n=%d %s %s", s.process.Model, s.n, s.noise.name, s.taperName())
}

func (s setting) taperName() string {
	if s.tapered {
		return "tukey"
	}
	return "untapered"
}

func settings() (all []setting) {
	for _, process := range processes {
		for _, n := range lengths {
			for _, e := range noises {
				all = append(all, setting{process, n, e, false}, setting{process, n, e, true})
			}
		}
	}
	return all
}

func (s setting) options() *periodogram.Options {
	if s.tapered {
		return &periodogram.Options{Taper: periodogram.Tukey{Share: 0.2}}
	}
	return nil
}

// stream returns the random numbers of series i. They do not depend on which other
// settings or methods are run.
func (s setting) stream(seed uint64, i int) *rand.Rand {
	hash := fnv.New64a()
	_, _ = fmt.Fprint(hash, seed, s) // a hash never fails
	return rand.New(rand.NewPCG(hash.Sum64(), uint64(i)*0x9e3779b97f4a7c15))
}

// sampler returns a function that draws a series, for one goroutine.
func (s setting) sampler() (func(*rand.Rand) []float64, error) {
	if s.noise.source == nil {
		simulator, err := spectral.NewSimulator(s.process, s.n)
		return func(rng *rand.Rand) []float64 { return simulator.Draw(nil, rng) }, err
	}
	if len(s.process.Params) == 0 {
		return func(rng *rand.Rand) []float64 { return s.noise.source(s.n, rng) }, nil
	}
	// What a longer past would add is almost constant over the series.
	const lags = 1000
	weights, err := s.process.Weights(lags)
	slices.Reverse(weights)
	return func(rng *rand.Rand) []float64 {
		e, x := s.noise.source(lags+s.n, rng), make([]float64, s.n)
		for t := range x {
			x[t] = floats.Dot(weights, e[t:][:lags+1])
		}
		return x
	}, err
}

// hypothesis is a true null, and a false one.
type hypothesis struct {
	composite    bool
	truth, wrong testing.Null
	shifted      string // the parameter in which they differ
}

// hypotheses returns the simple null and, if there are several parameters, that of
// d alone. The false null lowers d, or the only parameter, by 2/√n.
func (s setting) hypotheses(names []string) []hypothesis {
	shifted := names[max(0, slices.Index(names, "d"))]
	all := []hypothesis{{}, {composite: true}}[:min(len(names), 2)]
	for i := range all {
		h := &all[i]
		h.truth, h.wrong, h.shifted = testing.Null{}, testing.Null{}, shifted
		for a, name := range names {
			if !h.composite || name == shifted {
				h.truth[name], h.wrong[name] = s.process.Params[a], s.process.Params[a]
			}
		}
		h.wrong[shifted] -= 2 / math.Sqrt(float64(s.n))
	}
	return all
}

func (h hypothesis) String() string {
	if h.composite {
		return "composite"
	}
	return "simple"
}
