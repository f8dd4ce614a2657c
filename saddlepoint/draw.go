package saddlepoint

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"sync/atomic"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/parallel"
	"github.com/fdinfer/fdinfer/internal/replicate"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// The limits on a sample.
const (
	minDraws = 2 * batches
	maxCells = 100_000_000 // draws times coordinates
)

// Options adjusts [Draw]. A nil *Options means the defaults.
type Options struct {
	// Draws is the number of points, from 32 to 10,000,000. The default is 10,000.
	// Up to one in 16 goes to the pilot sample.
	Draws int

	// Proposal is the law of the points. The default is [HeavyTailed].
	Proposal Proposal

	// Targets holds points far in the tails, around which the heavy-tailed
	// proposal puts extra draws, so that a very small probability can be estimated.
	Targets [][]float64

	// Seed fixes the sample, whatever the number of workers.
	Seed uint64

	// Workers is the most goroutines to use. The default is GOMAXPROCS.
	Workers int

	// Progress, unless nil, is told of the draws done, by one goroutine at a time.
	Progress func(done, total int)
}

func (o *Options) replicates() replicate.Options {
	return replicate.Options{Draws: o.Draws, Seed: o.Seed, Workers: o.Workers, Progress: o.Progress}
}

func (o *Options) check(k int) error {
	if err := o.replicates().CheckWithin("saddlepoint", minDraws, maxCells/k); err != nil {
		return err
	}
	if o.Proposal != HeavyTailed && o.Proposal != Gaussian {
		return fault.Errorf(ErrOption, "saddlepoint: unknown proposal %d: use HeavyTailed or Gaussian", int(o.Proposal))
	}
	for _, target := range o.Targets {
		if len(target) != k || fault.FirstNonFinite(target) >= 0 {
			return fault.Errorf(ErrOption, "saddlepoint: the target %v needs %d finite values", target, k)
		}
	}
	return nil
}

// Draw takes an importance sample of the density, on all cores.
//
// An [Empirical] density of one or two parameters is interpolated from a table
// wherever a check shows that the error is small beside that of the sample, and is
// evaluated elsewhere.
//
// It stops with the context's error if ctx ends. The error is [ErrNumerical] if
// the density is zero at every draw.
func Draw(ctx context.Context, d Density, opts *Options) (*Sample, error) {
	normal, err := shapeOf(d)
	if err != nil {
		return nil, err
	}
	s := sampler{density: d, shape: normal}
	if opts != nil {
		s.Options = *opts
	}
	s.Draws = cmp.Or(s.Draws, 10_000)
	k := len(normal.mean)
	if err := s.check(k); err != nil {
		return nil, err
	}
	s.Workers = min(cmp.Or(s.Workers, math.MaxInt), runtime.GOMAXPROCS(0))
	s.evaluators, s.team = make([]Evaluator, s.Workers), parallel.NewTeam(s.Workers)
	defer s.team.Close()
	var points source = gaussian{}
	if s.Proposal == HeavyTailed {
		if points, err = s.adapt(ctx); err != nil {
			return nil, err
		}
	}
	if s.table, err = s.tabulate(ctx, points, s.Draws-s.done); err != nil {
		return nil, err
	}
	all, err := s.run(ctx, points, s.Draws-s.done)
	if err != nil {
		return nil, err
	}
	logTotal, size := normalizeLogs(all.logWeight)
	if size == 0 {
		return nil, fault.Errorf(ErrNumerical, "saddlepoint: the density is zero at every draw: take more draws, or fit a model with fewer parameters")
	}
	return &Sample{
		Weights: all.logWeight, Deviance: all.deviance, EffectiveSize: size,
		Mass: math.Exp(logTotal) / float64(len(all.deviance)), k: k, points: all.points,
	}, nil
}

// sampler holds the state of one call of Draw.
type sampler struct {
	Options
	density Density
	shape   shape
	table   *table // or nil
	done    int    // draws so far
	team    *parallel.Team

	// evaluators holds one for each worker, made when it first needs it. The
	// current loop has taken so many of them.
	evaluators []Evaluator
	taken      atomic.Int32
}

// drawn holds points with their unnormalised weights.
type drawn struct {
	points, logWeight, deviance []float64
	logDensity                  []float64 // for a pilot only
}

// adapt fits the shape to a pilot sample, and returns the source of the rest.
func (s *sampler) adapt(ctx context.Context) (source, error) {
	k := len(s.shape.mean)
	rng := parallel.Stream(s.Seed)
	// The square root of a normal density is wider by √2.
	s.shape.root.ScaleTri(math.Sqrt2, s.shape.root)
	if size := min(s.Draws/16, 256*k); size >= 8*batches {
		pilot, err := s.run(ctx, newStudent(size, k, nil, rng), size)
		if err != nil {
			return nil, err
		}
		s.shape = s.shape.adapted(pilot)
	}
	targets := make([][]float64, len(s.Targets))
	for i, theta := range s.Targets {
		targets[i] = make([]float64, k)
		s.shape.standardize(targets[i], theta)
	}
	return newStudent(s.Draws-s.done, k, targets, rng), nil
}

// run evaluates the density at n points.
func (s *sampler) run(ctx context.Context, points source, n int) (*drawn, error) {
	k := len(s.shape.mean)
	out := &drawn{points: make([]float64, n*k), logWeight: make([]float64, n), deviance: make([]float64, n)}
	if s.done+n < s.Draws {
		out.logDensity = make([]float64, n)
	}
	o := s.replicates()
	o.Draws = n
	if s.Progress != nil {
		o.Progress = func(done, _ int) { s.Progress(s.done+done, s.Draws) }
	}
	logVolume, done := s.shape.logVolume(), ctx.Done()
	s.taken.Store(0)
	newBody := func() replicate.Body {
		e, z := s.take(s.tolerance()), vec.Make(k)
		return func(i int, rng *rand.Rand) bool {
			logProposal := points.point(z, i, rng) - logVolume
			theta := out.points[i*k:][:k:k]
			s.shape.place(theta, z)
			logDensity, deviance, ok := s.table.at(z)
			if !ok {
				if ended(done) {
					return false
				}
				logDensity, deviance = e.At(theta)
			}
			if !fault.Finite(logDensity) {
				logDensity = math.Inf(-1)
			}
			out.logWeight[i], out.deviance[i] = logDensity-logProposal, deviance
			if out.logDensity != nil {
				out.logDensity[i] = logDensity
			}
			return true // a draw outside the support has weight zero, and has not failed
		}
	}
	block := min(blockFor(s.density), max(8, n/32)) // so that the last block keeps no core waiting long
	_, err := replicate.Run(ctx, replicate.Source{Name: s.Proposal.String(), Block: block, Team: s.team, NewBody: newBody}, o)
	s.done += n
	return out, err
}

// ended reports whether the channel of a context is closed. A block of a density of unknown
// cost may be long, so each evaluation asks first. Unlike Err, this takes no lock.
func ended(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

// tolerance returns a relative error in the density that the sample cannot show.
// With one parameter it is stratified, and so much the more precise.
func (s *sampler) tolerance() float64 {
	if len(s.shape.mean) == 1 {
		return 0.1 / float64(s.Draws)
	}
	return 0.15 / math.Sqrt(float64(s.Draws))
}

// take returns an evaluator that no other goroutine of the current loop has.
func (s *sampler) take(tolerance float64) Evaluator {
	e := &s.evaluators[s.taken.Add(1)-1]
	if *e == nil {
		*e = s.density.NewEvaluator()
	}
	if h, ok := (*e).(toleranceSetter); ok {
		h.setTolerance(tolerance)
	}
	return *e
}

// normalizeLogs turns logarithms of weights into weights that sum to 1. It
// returns the logarithm of their former sum, and their effective number, which
// is 0 if all are zero.
func normalizeLogs(w []float64) (logTotal, size float64) {
	top := math.Inf(-1)
	for _, v := range w {
		if v > top {
			top = v
		}
	}
	if !fault.Finite(top) {
		return math.Inf(-1), 0
	}
	vec.Exp(w, w, top)
	total := vec.Sum(w)
	vec.Affine(w, w, 1/total, 0)
	return top + math.Log(total), 1 / vec.Dot(w, w)
}

// blockFor returns the number of draws that a worker takes at a time.
func blockFor(d Density) int {
	const most = 128
	if sized, ok := d.(interface{ rows() int }); ok {
		return min(most, parallel.BlockFor(sized.rows()))
	}
	return most
}
