package main

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
)

// truth is a model of the grid, at its true values.
type truth struct {
	spectral.Process
	// label tells it from another of the same model.
	label string
	// sums is the whole part of a d of 1 or more. The series is its differences, summed.
	sums int
}

func (t truth) String() string { return t.Model.String() + t.label }

func at(model spectral.Model, params ...float64) spectral.Process {
	return spectral.Process{Model: model, Params: params}
}

var truths = []truth{
	{Process: at(spectral.ARFIMA{}, 0.3)},
	{Process: at(spectral.ARMA{P: 1}, 0.7)},
	{Process: at(spectral.ARMA{Q: 1}, 0.5)},
	{Process: at(spectral.ARFIMA{P: 1}, 0.3, 0.2)},
	{Process: at(spectral.ARFIMA{P: 1, Q: 1}, 0.5, 0.25, 0.5)},
	{Process: at(spectral.FEXP{K: 2}, 0.3, -0.15, 0.2)},
	{Process: at(spectral.FGN{}, 0.8)},
	{Process: at(spectral.ARFIMA{}, 1), label: " at 1", sums: 1},
	{Process: at(spectral.ARFIMA{}, 1.4), label: " at 1.4", sums: 1},
	{Process: at(spectral.ARMA{P: 2}, 1.88, -0.882), label: " steep"},
}

// longest is the one long series of the grid.
const longest = 2000

var lengths = []int{30, 50, 100, 250, longest}

// innovations is a kind of noise.
type innovations struct {
	name string
	// source returns it for a series of n values. Without one the series is exactly Gaussian.
	source func(n int) noise.Source
	// dependent says that its values are not independent and alike.
	dependent bool
	// tapered says that it is also tried with a taper, and long that it is in the longest series.
	tapered, long bool
}

func anyLength(source noise.Source) func(int) noise.Source {
	return func(int) noise.Source { return source }
}

var noises = []innovations{
	{name: "normal", tapered: true},
	{name: "t5", source: anyLength(noise.StudentT(5))},
	{name: "skewed", source: anyLength(noise.ChiSquared)},
	{name: "arch", source: anyLength(noise.ARCH(0.5)), dependent: true},
	{name: "garch", source: anyLength(noise.GARCH(0.2, 0.75)), dependent: true, long: true},
	{name: "break", source: func(n int) noise.Source { return noise.Break(n/4, 3) }, dependent: true},
}

// setting says how the series of some cells are drawn and transformed.
type setting struct {
	process   truth
	n         int
	noise     innovations
	tapered   bool
	prewhiten bool
}

func (s setting) String() string {
	return fmt.Sprintf("%v n=%d %s %s", s.process, s.n, s.noise.name, s.taperName())
}

func (s setting) taperName() string {
	if s.tapered {
		return "tukey"
	}
	return "untapered"
}

func settings() (all []setting) {
	for _, process := range truths {
		for _, n := range lengths {
			for _, e := range noises {
				s := setting{process: process, n: n, noise: e, prewhiten: true}
				if n < longest || e.long {
					all = append(all, s)
				}
				if s.tapered = true; n < longest && e.tapered {
					all = append(all, s)
				}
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
		simulator, err := spectral.NewSimulator(s.process.Process, s.n)
		return func(rng *rand.Rand) []float64 { return simulator.Draw(nil, rng) }, err
	}
	source := s.noise.source(s.n)
	if len(s.process.Params) > 0 {
		differences := at(s.process.Model, slices.Clone(s.process.Params)...)
		differences.Params[0] -= float64(s.process.sums)
		// What a longer past would add is almost constant over the series.
		weights, err := differences.Weights(max(1000, 2*s.n))
		if err != nil {
			return nil, err
		}
		source = noise.Driven(source, weights, s.process.sums)
	}
	return func(rng *rand.Rand) []float64 { return source(s.n, rng) }, nil
}

// hypothesis is a true null, and a false one.
type hypothesis struct {
	composite    bool
	truth, wrong testing.Null
	shifted      string // the parameter in which they differ
}

// hypotheses returns the simple null and, if d has others beside it, that of
// d alone. The false null lowers d, or else the first parameter, by 2/√n.
func (s setting) hypotheses(names []string) []hypothesis {
	shifted := names[max(0, slices.Index(names, "d"))]
	all := []hypothesis{{}}
	if len(names) > 1 && shifted == "d" {
		all = append(all, hypothesis{composite: true})
	}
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
