package orthogonal

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/whittle"
)

// Mean returns the mean of the series, whose orthogonal sample is the transform
// at the first M frequencies. It needs a spectrum that is flat over those:
// under long memory the standard error is too small.
//
// The error is [ErrOption] if a line was removed from the series, which takes
// part of the copies with it.
func Mean(pg *periodogram.Periodogram, opts *Options) (*Sample, error) {
	x, err := newSeries(pg, whittle.Partial) // the mean belongs to the series, whatever the band
	if err != nil {
		return nil, err
	}
	if x.sloped {
		return nil, fault.Errorf(ErrOption, "orthogonal: a series with a trend has no one mean, and removing the line shrinks the standard error: do not detrend")
	}
	shifts, err := opts.varianceShifts(meanShifts, 1, x.n)
	if err != nil {
		return nil, err
	}
	n, a := float64(x.n), make([]complex128, shifts+1)
	for k := 1; k <= shifts; k++ {
		a[k] = x.coefficient(k)
	}
	cmplxs.ScaleReal(math.Sqrt(2*math.Pi/n), a)
	s := new(Sample)
	s.add("mean", a, floats.Norm(x.values(), 2)/math.Sqrt(n))
	s.Estimate[0] = x.mean / x.scale
	return s.finish(x.scale)
}

// LongRunVariance returns the estimate (2π/M) Σ_{k=1..M} |J_k|² of 2πf(0), the
// sum of all the autocovariances. It is n times the variance of the [Mean].
func LongRunVariance(pg *periodogram.Periodogram, opts *Options) (float64, error) {
	s, err := Mean(pg, opts)
	if err != nil {
		return 0, err
	}
	v := float64(pg.Len()) * s.StdErr(0) * s.StdErr(0)
	if v == 0 || !fault.Finite(v) {
		return 0, fault.Errorf(ErrNonFinite, "orthogonal: the long-run variance is beyond the range of floating-point numbers: rescale the series")
	}
	return v, nil
}
