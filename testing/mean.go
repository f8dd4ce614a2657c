package testing

import (
	"context"

	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
)

// Mean tests that a series with short memory has the given mean, whatever its
// correlations. It is the [TTest] of [orthogonal.Mean]. Of the options it uses
// Alternative and Orthogonal.
func Mean(ctx context.Context, pg *periodogram.Periodogram, value float64, opts *Options) (*Result, error) {
	s, warnings, err := meanSample(pg, opts)
	if err != nil {
		return nil, err
	}
	r, err := TTest(ctx, s, s.Names[0], value, opts)
	if err != nil {
		return nil, err
	}
	r.Warnings = warnings
	return r, nil
}

// MeanInterval returns the values that [Mean] accepts at the options' Level.
func MeanInterval(ctx context.Context, pg *periodogram.Periodogram, opts *Options) (*Interval, error) {
	s, warnings, err := meanSample(pg, opts)
	if err != nil {
		return nil, err
	}
	in, err := TInterval(ctx, s, s.Names[0], opts)
	if err != nil {
		return nil, err
	}
	in.Warnings = warnings
	return in, nil
}

// meanSample also checks that the spectrum is flat near zero, by an F test of the
// M ordinates that give the standard error against the 3M after them.
func meanSample(pg *periodogram.Periodogram, opts *Options) (s *orthogonal.Sample, warnings []string, err error) {
	o, err := resolved(opts)
	if err == nil {
		s, err = orthogonal.Mean(pg, &o.Orthogonal)
	}
	if err != nil {
		return nil, nil, err
	}
	m := s.DF() / 2
	used, next := pg.Ordinates[:m], pg.Ordinates[m:min(4*m, len(pg.Ordinates))]
	if len(next) > 0 && tail.F(stat.Mean(used, nil)/stat.Mean(next, nil), float64(2*m), float64(2*len(next))) < 0.01 {
		warnings = append(warnings, "the spectrum still rises towards frequency zero, as under long memory or a trend, so the standard error of the mean may be far too small: use fewer shifts, and estimate the memory")
	}
	return s, warnings, nil
}
