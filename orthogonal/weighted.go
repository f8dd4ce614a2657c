package orthogonal

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
)

// Weighted returns the weighted periodogram A(φ; 0) for each weight, with its
// orthogonal sample. A statistic takes its name from its weight, if that is a
// [fmt.Stringer], and is otherwise A1, A2 and so on.
//
// The statistics must be real, as they are if φ is real or φ(-ω) = conj(φ(ω)).
// The error is otherwise [ErrOption]; see [Shifted] for a complex one.
func Weighted(pg *periodogram.Periodogram, weights []Weight, opts *Options) (*Sample, error) {
	x, err := newSeries(pg, 0)
	if err != nil {
		return nil, err
	}
	shifts, err := opts.varianceShifts(sampleShifts, len(weights), x.n)
	if err != nil {
		return nil, err
	}
	s, err := x.weighted(opts.context(), weights, shifts)
	if err != nil {
		return nil, err
	}
	return s.finish(x.scale, x.scale)
}

// weighted is Weighted, in the scaled units of x.
func (x series) weighted(ctx context.Context, weights []Weight, shifts int) (*Sample, error) {
	if len(weights) == 0 {
		return nil, errNoWeight
	}
	j, s := x.transform(), new(Sample)
	for a, w := range weights {
		phi, err := tabulate(w, x.n)
		if err != nil {
			return nil, err
		}
		name := fmt.Sprint("A", a+1)
		if named, ok := w.(fmt.Stringer); ok {
			name = named.String()
		}
		if !givesReal(phi) {
			return nil, fault.Errorf(ErrOption, "orthogonal: the weight of %s makes it complex: use a weight that is real, or has φ(-ω) = conj(φ(ω))", name)
		}
		if err := s.addShifted(ctx, name, times(phi, j), j, shifts); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// addShifted appends the statistic (1/n) Σ_k u_k conj(v_{k+r}).
func (s *Sample) addShifted(ctx context.Context, name string, u, v []complex128, shifts int) error {
	a, err := shifted(ctx, u, v, shifts)
	if err != nil {
		return err
	}
	s.add(name, a, cmplxs.Norm(u, 2)/float64(len(u))*cmplxs.Norm(v, 2))
	return nil
}

// Shifted returns A(φ; r) for every shift r = 0, ..., n-1, in O(n log n). It is
// equation 7 of the paper, for any weight.
func Shifted(pg *periodogram.Periodogram, weight Weight) ([]complex128, error) {
	x, err := newSeries(pg, 0)
	if err != nil {
		return nil, err
	}
	phi, err := tabulate(weight, x.n)
	if err != nil {
		return nil, err
	}
	j := x.transform()
	a := allShifted(times(phi, j), j)
	before := cmplxs.Norm(a, 2)
	cmplxs.ScaleReal(x.scale, a)
	cmplxs.ScaleReal(x.scale, a)
	if after := cmplxs.Norm(a, 2); before != 0 && !(1e-300 < after && after < 1e300) {
		return nil, fault.Errorf(ErrNonFinite, "orthogonal: the weighted periodogram is beyond the range of floating-point numbers: rescale the series")
	}
	return a, nil
}

var errNoWeight = fault.Errorf(ErrOption, "orthogonal: a weight is missing: give one, such as orthogonal.Autocovariance{Lag: 1}")

// tabulate returns the values of a weight, after checking them.
func tabulate(w Weight, n int) ([]complex128, error) {
	if fault.IsNil(w) {
		return nil, errNoWeight
	}
	phi, err := w.Values(n)
	if err != nil || len(phi) != n {
		return nil, cmp.Or(err, fault.Errorf(ErrOption, "orthogonal: the weight gave %d values and must give one for each of %d frequencies", len(phi), n))
	}
	phi = slices.Clone(phi)
	phi[0] = 0
	if k := slices.IndexFunc(phi, func(c complex128) bool { return cmplx.IsNaN(c) || cmplx.IsInf(c) }); k >= 0 {
		return nil, fault.Errorf(ErrNonFinite, "orthogonal: the weight is %v at frequency 2π·%d/%d and must be finite", phi[k], k, n)
	}
	return phi, nil
}

// givesReal reports whether the imaginary part of a weight is odd, so that it
// cancels against a periodogram, which is even.
func givesReal(phi []complex128) bool {
	n, tol := len(phi), 1e-8*cmplxs.Norm(phi, math.Inf(1))
	for k := 1; k <= n/2; k++ {
		if math.Abs(imag(phi[k])+imag(phi[n-k])) > tol {
			return false
		}
	}
	return true
}
