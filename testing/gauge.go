package testing

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/empirical"
	"github.com/fdinfer/fdinfer/internal/fault"
)

// gauge returns a statistic on the scale of χ² that is small wherever a method that simulates
// can accept. A search for accepted nulls follows it, and runs the method only where it is low.
type gauge func(ctx context.Context, values []float64) (float64, error)

// likelihoodGauge is the statistic of the bootstraps.
func likelihoodGauge(p *problem) (gauge, error) {
	return func(ctx context.Context, values []float64) (float64, error) {
		c, err := p.constrain(ctx, values)
		statistic, _ := p.likelihoodRatio(c)
		return statistic, err
	}, nil
}

// tiltingGauge is low where the FDES density is high. It also serves [FDESWald], which accepts
// far from the estimate only if a sample drawn around the null finds more of the density there.
func tiltingGauge(p *problem) (gauge, error) { return p.ratioGauge(tilting) }

func sampledRatioGauge(p *problem) (gauge, error) { return p.ratioGauge(p.sampledRatio()) }

func correctedRatioGauge(p *problem) (gauge, error) {
	if !correctionSimulates(&p.Options) {
		return nil, nil
	}
	return p.ratioGauge(p.Empirical)
}

func (p *problem) ratioGauge(opts empirical.Options) (gauge, error) {
	ratio, err := empirical.NewRatio(p.estimator, p.names, &opts)
	return func(ctx context.Context, values []float64) (float64, error) {
		s, err := ratio.At(ctx, values)
		return s.Value, err
	}, err
}

// isQuadratic serves the methods whose statistic is a distance from the estimate.
func isQuadratic(*problem) bool { return true }

// isConcave reports whether the log-likelihood is known to be concave.
func isConcave(p *problem) bool {
	space, _ := p.fit.Model.Space() // the fit has checked it
	return space.Linear
}

// isConvex reports whether the accepted nulls are known to form a convex set.
func (v *inversion) isConvex() bool { return v.method.convex != nil && v.method.convex(v.problem) }

// acceptsExtremes reports whether a sample is too poor to reject a statistic beyond all its draws.
func (v *inversion) acceptsExtremes() bool { return v.margin(v.unresolved) > 0 }

// isPastHorizon reports whether a null multiplies the innovation variance of a fit by over 100.
// A search of an unbounded range ends there. Farther out a few ordinates outweigh all the others,
// and tilting those away is so cheap that the tests of the score accept again in any series.
func (v *inversion) isPastHorizon(ctx context.Context, values ...float64) bool {
	const greatestInflation = 100
	if v.fit == nil {
		return false
	}
	c, err := v.constrain(ctx, values)
	return err == nil && v.fit.LogLik-c.logLik > float64(v.eq.Len)*math.Log(greatestInflation)
}

// promise returns a cheap number that is the higher, the nearer the test comes to accepting a null.
// It is the margin itself, or else minus the root of the gauge. It is -Inf if there is none.
func (v *inversion) promise(ctx context.Context, values ...float64) float64 {
	if v.gauge == nil {
		return v.margin(v.pValue(ctx, values...))
	}
	if v.admit(ctx, values) != nil {
		return math.Inf(-1)
	}
	statistic, err := v.gauge(ctx, values)
	if err != nil {
		return math.Inf(-1)
	}
	return -math.Sqrt(max(0, statistic))
}

// leastPromise returns the promise below which a null is taken to be rejected, given some nulls
// that the test only just accepts.
func (v *inversion) leastPromise(ctx context.Context, accepted ...[]float64) float64 {
	if v.gauge == nil {
		return 0
	}
	if v.acceptsExtremes() {
		return math.Inf(-1)
	}
	// The critical value of the gauge changes with the null, but slowly. The bound allows it to
	// double, and to reach that of χ² at a tenth of the test's size.
	const rarer = 10
	chiSquared := distuv.ChiSquared{K: float64(len(v.tested))}
	least := -math.Sqrt(chiSquared.Quantile(1 - (1-v.Level)/rarer))
	for _, values := range accepted {
		if promise := v.promise(ctx, values...); fault.Finite(promise) {
			least = min(least, math.Sqrt2*promise)
		}
	}
	return least
}
