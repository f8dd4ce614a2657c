package testing

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
)

// Mean tests that a series with short memory has the given mean, whatever its
// correlations. It is the [TTest] of [orthogonal.Mean]. Of the options it uses
// Alternative and Orthogonal.
func Mean(ctx context.Context, pg *periodogram.Periodogram, value float64, opts *Options) (*Result, error) {
	s, warnings, err := meanSample(ctx, pg, opts)
	if err != nil {
		return nil, err
	}
	r, err := TTest(ctx, s, s.Names[0], value, opts)
	if err != nil {
		return nil, err
	}
	r.warn(warnings...)
	return r, nil
}

// MeanInterval returns the values that [Mean] accepts at the options' Level.
func MeanInterval(ctx context.Context, pg *periodogram.Periodogram, opts *Options) (*Interval, error) {
	s, warnings, err := meanSample(ctx, pg, opts)
	if err != nil {
		return nil, err
	}
	in, err := TInterval(ctx, s, s.Names[0], opts)
	if err != nil {
		return nil, err
	}
	warning.Add(&in.Warnings, &in.WarningCodes, warnings...)
	return in, nil
}

// meanSample returns the orthogonal sample of the mean, and any reason to doubt it.
func meanSample(
	ctx context.Context, pg *periodogram.Periodogram, opts *Options,
) (*orthogonal.Sample, []warning.Warning, error) {
	o, err := resolved(opts)
	if err := cmp.Or(ctx.Err(), err, meanCheck.admitSeries(pg)); err != nil {
		return nil, nil, err
	}
	s, err := orthogonal.Mean(pg, o.Orthogonal.WithContext(ctx))
	if err != nil {
		return nil, nil, err
	}
	if risesAtZero(pg.Ordinates, s.DF()/2) {
		return s, []warning.Warning{warning.SpectrumRisesAtZero()}, nil
	}
	return s, nil, nil
}

// risesAtZero reports whether the first m ordinates, which give the standard error, are higher
// than the 3m after them, by an F test.
func risesAtZero(ordinates []float64, m int) bool {
	const level = 0.01
	if m >= len(ordinates) {
		return false
	}
	used, next := ordinates[:m], ordinates[m:min(4*m, len(ordinates))]
	ratio := stat.Mean(used, nil) / stat.Mean(next, nil)
	return tail.F(ratio, float64(2*m), float64(2*len(next))) < level
}
