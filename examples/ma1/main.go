// Ma1 recomputes Tables 1 and 2 of Paige, Trindade and Wickramasinghe: how often
// an estimate of a moving average is ±1, and how well its confidence bounds cover.
//
// The printed figures are shown beside ours. docs/departures.md explains where they differ.
//
//	go run ./examples/ma1
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
)

// setting is a row of the tables, with the paper's figures for it.
type setting struct {
	n     int
	theta float64

	// The masses at -1 and +1.
	moments, likelihood [2]float64

	// The coverage and mean length of SPBB, by alternative: for the interval, the
	// lower bound and the upper bound.
	coverage, length [3]float64
}

var settings = []setting{
	{10, 0.4, [2]float64{0, 0.00006}, [2]float64{0.017, 0.188}, [3]float64{0.940, 1, 0.900}, [3]float64{1.484, 1.435, 1.945}},
	{10, 0.8, [2]float64{0, 0.00008}, [2]float64{0.007, 0.498}, [3]float64{0.948, 0.997, 0.903}, [3]float64{1.336, 1.899, 1.998}},
	{20, 0.4, [2]float64{0, 0.00003}, [2]float64{0.001, 0.058}, [3]float64{0.953, 1, 0.919}, [3]float64{1.095, 1.110, 1.894}},
	{20, 0.8, [2]float64{0, 0.00009}, [2]float64{0, 0.364}, [3]float64{0.960, 1, 0.916}, [3]float64{1.005, 0.950, 1.998}},
}

var exact = &spbb.Options{Inversion: quadform.Exact}

func main() {
	ctx := context.Background()

	fmt.Println("Table 1: the chance that the estimate is at an end")
	fmt.Println("                 moments                        likelihood")
	fmt.Println(" n  theta  end     paper  saddlepoint    exact  paper  simulated")
	for _, s := range settings {
		moments := s.estimator(spbb.Moments)
		masses := func(e *spbb.Estimator, opts *spbb.Options) [2]float64 {
			m := must(e.Masses(ctx, s.theta, opts))
			return [2]float64{m.Lower, m.Upper}
		}
		approximate, truth, simulated := masses(moments, nil), masses(moments, exact), masses(s.estimator(spbb.MaximumLikelihood), nil)
		for i, end := range [...]int{-1, 1} {
			fmt.Printf("%2d %6.1f %+4d %9.5f %12.5f %8.5f %6.3f %10.3f\n", s.n, s.theta, end, s.moments[i], approximate[i], truth[i], s.likelihood[i], simulated[i])
		}
	}

	fmt.Println("\nTable 2: 95% bounds from the moment estimate")
	fmt.Println("                     coverage                           mean length")
	fmt.Println("bound      n  theta  paper  clipped  unclipped  normal  paper  clipped  unclipped")
	for _, side := range sides {
		for _, s := range settings {
			clipped, unclipped := s.estimator(spbb.ClippedMoments), s.estimator(spbb.Moments)
			lengths, normal := s.simulate(ctx, side, clipped, unclipped)
			fmt.Printf("%-8s %3d %6.1f %6.3f %8.3f %10.3f %7.2f %6.2f %8.2f %10.2f\n", boundNames[side], s.n, s.theta,
				s.coverage[side], s.covers(clipped, side), s.covers(unclipped, side), normal, s.length[side], lengths[0], lengths[1])
		}
	}

	printBootstrap()
}

// estimator takes the mean to be known, as the paper does.
func (s setting) estimator(method spbb.MA1Method) *spbb.Estimator {
	return must(spbb.MA1(s.n, method, periodogram.KeepMean))
}

// shares returns the chances with which a bound may lie below and above the truth.
func shares(side testing.Alternative) (below, above float64) {
	switch side {
	case testing.Greater:
		return 0, 0.05
	case testing.Less:
		return 0.05, 0
	default:
		return 0.025, 0.025
	}
}

// covers returns the coverage without simulation. The truth is covered when the
// statistic falls between two saddlepoint quantiles, and exact tails say how often.
func (s setting) covers(e *spbb.Estimator, side testing.Alternative) float64 {
	statistic, coverage := e.Statistic(), 1.0
	below, above := shares(side)
	if below > 0 {
		coverage -= must(statistic.Tails(must(statistic.Quantile(below, s.theta, nil)), s.theta, exact)).CDF
	}
	if above > 0 {
		coverage -= must(statistic.Tails(must(statistic.Quantile(1-above, s.theta, nil)), s.theta, exact)).Survival
	}
	return coverage
}

// simulate returns the mean length of the bounds from each estimator, and the
// coverage of those from the normal limit, whose variance is infinite at ±1.
func (s setting) simulate(ctx context.Context, side testing.Alternative, estimators ...*spbb.Estimator) (lengths []float64, normal float64) {
	const series = 1000 // as in the paper
	process := spectral.Process{Model: spectral.ARMA{Q: 1}, Params: []float64{s.theta}}
	simulator, src := must(spectral.NewSimulator(process, s.n)), rand.NewPCG(1, 0)
	below, above := shares(side)
	lengths = make([]float64, len(estimators))
	for range series {
		x := simulator.Draw(nil, src)
		var estimate float64
		for i, e := range estimators {
			in := must(testing.PivotInterval(ctx, must(e.Pivot(x, nil)), "theta", &testing.Options{Alternative: side}))
			lengths[i] += (in.Upper - in.Lower) / series
			estimate = in.Estimate
		}
		p := distuv.UnitNormal.CDF((estimate - s.theta) / math.Sqrt(must(estimators[0].AsymptoticVariance(estimate))))
		if below <= p && p <= 1-above {
			normal++
		}
	}
	return lengths, normal / series
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
