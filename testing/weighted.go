package testing

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
)

// Weighted tests that a weighted periodogram estimates value: an autocovariance,
// the spectral density at a frequency, or any other [orthogonal.Weight]. It is the
// [TTest] of [orthogonal.Weighted]. Of the options it uses Alternative and Orthogonal.
//
// An [orthogonal.Density] is tested on the scale of its logarithm, where it is
// less skewed and its interval cannot reach below zero.
func Weighted(
	ctx context.Context, pg *periodogram.Periodogram, weight orthogonal.Weight, value float64, opts *Options,
) (*Result, error) {
	s, logged, err := weightedSample(ctx, pg, weight, opts)
	if err != nil {
		return nil, err
	}
	name := s.Names[0]
	if !logged {
		return TTest(ctx, s, name, value, opts)
	}
	if value <= 0 {
		return nil, fault.Errorf(ErrRegion,
			"testing: the null gives %s the value %v, and a spectral density must be positive", name, value)
	}
	r, err := TTest(ctx, logarithm(s), name, math.Log(value), opts)
	if err != nil {
		return nil, err
	}
	return label(r, r.Method, s, []float64{value}), nil
}

// WeightedInterval returns the values that [Weighted] accepts at the options' Level.
func WeightedInterval(
	ctx context.Context, pg *periodogram.Periodogram, weight orthogonal.Weight, opts *Options,
) (*Interval, error) {
	s, logged, err := weightedSample(ctx, pg, weight, opts)
	if err != nil {
		return nil, err
	}
	if !logged {
		return TInterval(ctx, s, s.Names[0], opts)
	}
	in, err := TInterval(ctx, logarithm(s), s.Names[0], opts)
	if err != nil {
		return nil, err
	}
	in.Estimate, in.Lower, in.Upper = s.Estimate[0], math.Exp(in.Lower), math.Exp(in.Upper)
	return in, nil
}

// weightedSample also reports whether inference is to be on the logarithm. A
// kernel with negative lobes can rule that out.
func weightedSample(
	ctx context.Context, pg *periodogram.Periodogram, weight orthogonal.Weight, opts *Options,
) (s *orthogonal.Sample, logged bool, err error) {
	o, err := resolved(opts)
	if err := cmp.Or(ctx.Err(), err, weightedCheck.admitSeries(pg)); err != nil {
		return nil, false, err
	}
	s, err = orthogonal.Weighted(pg, []orthogonal.Weight{weight}, o.Orthogonal.WithContext(ctx))
	if err != nil {
		return nil, false, err
	}
	switch weight.(type) {
	case orthogonal.Density, *orthogonal.Density:
		logged = s.Estimate[0] > 0
	}
	return s, logged, nil
}

// logarithm returns the sample of the logarithm of one statistic, by the delta method.
func logarithm(s *orthogonal.Sample) *orthogonal.Sample {
	copies := floats.ScaleTo(make([]float64, s.DF()), 1/s.Estimate[0], s.Copies[0])
	return &orthogonal.Sample{Names: s.Names, Estimate: []float64{math.Log(s.Estimate[0])}, Copies: [][]float64{copies}}
}
