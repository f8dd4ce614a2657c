package testing

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
)

const (
	// greatestInflation is the mean variance of the autocorrelations, relative to that of
	// independent noise, above which the tests that need independence warn.
	greatestInflation = 1.25

	// zeroVariance is the rounding error of a mean of products of standardised values.
	zeroVariance = 1e-13
)

// lagged holds what the classical tests need of each lag j, at index j-1.
type lagged struct {
	n        float64   // the number of observed values
	pairs    []float64 // the number of observed products
	coverage []float64 // the share of the products that are observed, over that of the values
	rho      []float64 // the autocorrelation, corrected for any regression
	variance []float64 // the mean of x_t² x_{t-j}², which estimates n times the variance of rho
}

func newLagged(ctx context.Context, pg *periodogram.Periodogram, lags int) (lagged, error) {
	length := float64(pg.Len())
	l := lagged{
		n: length, pairs: make([]float64, lags), coverage: slices.Repeat([]float64{1}, lags),
		rho: make([]float64, lags), variance: make([]float64, lags),
	}
	for i := range l.pairs {
		l.pairs[i] = length - float64(i+1)
	}
	x, regression, err := l.residuals(ctx, pg)
	if err != nil {
		return lagged{}, err
	}
	if err := meanProducts(ctx, l.rho, x); err != nil {
		return lagged{}, err
	}
	regression.correct(l.rho)
	floats.Mul(x, x)
	if err := meanProducts(ctx, l.variance, x); err != nil {
		return lagged{}, err
	}
	for i := range l.variance {
		// The mean square of x is 1 over the gaps too, so that of the observed values is length/n.
		l.variance[i] = l.variance[i] * l.n / l.pairs[i] * (l.n / length)
	}
	return l, nil
}

// residuals returns the standardised series, with a zero in each gap, and the allowance for its
// regression. It lowers the counts by the gaps.
func (l *lagged) residuals(ctx context.Context, pg *periodogram.Periodogram) ([]float64, allowance, error) {
	if !pg.Regressed() && pg.Missing() == 0 {
		x, _ := standardize(pg)
		return x, allowance{}, nil
	}
	regression, length := newObservedRegression(pg.Prepared()), l.n
	l.n = vec.Sum(regression.observed)
	if err := meanProducts(ctx, l.coverage, regression.observed); err != nil {
		return nil, allowance{}, err
	}
	for i, share := range l.coverage {
		pairs := math.Round(share * length)
		if pairs == 0 {
			return nil, allowance{}, fault.Errorf(ErrGaps, "testing: no two observed values are %d apart, so that "+
				"autocorrelation is unknown: use fewer lags, or a longer step of time", i+1)
		}
		l.pairs[i], l.coverage[i] = pairs, pairs/l.pairs[i]*length/l.n
	}
	x := pg.Detrended()
	if err := regression.standardize(x); err != nil {
		return nil, allowance{}, err
	}
	a, err := regression.allowance(ctx, len(l.rho))
	return x, a, err
}

// refer refers n Σ weight(i) ρ_i² to χ².
func (l lagged) refer(fitted int, weight func(i int) float64) *Result {
	r := &Result{DF: len(l.rho) - fitted}
	for i, rho := range l.rho {
		r.Statistic += l.n * rho * rho * weight(i)
	}
	r.PValue = tail.ChiSquared(r.Statistic, r.DF)
	return r
}

// needingIndependence returns the result, with a warning if large values come in clusters.
func (l lagged) needingIndependence(r *Result) *Result {
	// The inflation is 1 for any normal series, whatever its autocorrelations.
	inflation := (floats.Sum(l.variance) - 2*floats.Dot(l.rho, l.rho)) / float64(len(l.rho))
	if inflation > greatestInflation {
		r.warn(warning.ClusteredValues())
	}
	return r
}

func boxPierce(ctx context.Context, pg *periodogram.Periodogram, o PortmanteauOptions) (*Result, error) {
	l, err := newLagged(ctx, pg, o.Lags)
	if err != nil {
		return nil, err
	}
	return l.needingIndependence(l.refer(o.Fitted, func(i int) float64 { return 1 / l.coverage[i] })), nil
}

func ljungBox(ctx context.Context, pg *periodogram.Periodogram, o PortmanteauOptions) (*Result, error) {
	l, err := newLagged(ctx, pg, o.Lags)
	if err != nil {
		return nil, err
	}
	return l.needingIndependence(l.refer(o.Fitted, func(i int) float64 { return (l.n + 2) / l.pairs[i] })), nil
}

func robustPortmanteau(ctx context.Context, pg *periodogram.Periodogram, o PortmanteauOptions) (*Result, error) {
	l, err := newLagged(ctx, pg, o.Lags)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(l.variance, func(v float64) bool { return v < zeroVariance }); i >= 0 {
		return nil, fault.Errorf(ErrSingular,
			"testing: every product at lag %d is zero, so the robust test has no variance there: use orthogonal", i+1)
	}
	return l.refer(o.Fitted, func(i int) float64 { return 1 / (l.variance[i] * l.coverage[i]) }), nil
}

func seasonalPortmanteau(ctx context.Context, pg *periodogram.Periodogram, o PortmanteauOptions) (*Result, error) {
	if o.Period < 2 {
		return nil, fault.Errorf(ErrOption, "testing: seasonal needs the period, which is the number of values in a "+
			"season and at least 2: give one, such as 12 for months, or use robust")
	}
	r, err := overLags(robustPortmanteau)(ctx, pg, o)
	if err == nil && r.Lags < o.Period {
		r.warn(warning.LagsWithinSeason(r.Lags, o.Period))
	}
	return r, err
}

// standardize returns the series less its trend and its mean, over its standard
// deviation, and that too.
func standardize(pg *periodogram.Periodogram) (x []float64, deviation float64) {
	n := float64(pg.Len())
	x = pg.Detrended()
	floats.AddConst(-vec.Sum(x)/n, x)
	deviation = math.Sqrt(vec.Dot(x, x) / n)
	floats.Scale(1/deviation, x)
	return x, deviation * pg.Scale
}

// meanProducts sets dst[j-1] = (1/n) Σ_t x_t x_{t-j}. The only error is the context's.
func meanProducts(ctx context.Context, dst, x []float64) error {
	const (
		directLimit = 1024    // lags, beyond which a transform is faster
		pollEvery   = 1 << 20 // products, so that short replicates never contend for the context
	)
	if len(dst) > directLimit {
		if err := ctx.Err(); err != nil {
			return err
		}
		reversed := slices.Clone(x)
		slices.Reverse(reversed)
		copy(dst, fft.Convolve(x, reversed)[len(x):])
	} else {
		products := 0
		for i := range dst {
			dst[i] = vec.Dot(x[i+1:], x[:len(x)-i-1])
			products += len(x)
			if products >= pollEvery {
				if err := ctx.Err(); err != nil {
					return err
				}
				products = 0
			}
		}
	}
	floats.Scale(1/float64(len(x)), dst)
	return nil
}
