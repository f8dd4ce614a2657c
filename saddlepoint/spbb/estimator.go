package spbb

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/parallel"
	"github.com/fdinfer/fdinfer/internal/root"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
	"github.com/fdinfer/fdinfer/spectral"
)

// Options adjusts a computation. A nil *Options means the defaults.
type Options struct {
	// Inversion gives the tails. The default is [quadform.LugannaniRice].
	Inversion quadform.Inversion

	// Jacobian chooses the density. The default is [Daniels].
	Jacobian Jacobian

	// Draws is the number of points in [Algorithm1] and [Algorithm2], by default
	// 2,000, and of series where masses are simulated, by default 40,000.
	Draws int

	// Seed fixes the random draws, for any number of workers.
	Seed uint64

	// Workers is the most goroutines that share those draws. The default is GOMAXPROCS.
	Workers int

	// Progress, unless nil, is told of the draws done, by one goroutine at a time.
	Progress func(done, total int)
}

func (o *Options) orDefault() Options {
	if o == nil {
		return Options{}
	}
	return *o
}

// equation is an estimating function Ψ(t), with a law for each θ₀.
type equation interface {
	// law returns the law of Ψ(t), or of a positive multiple of it.
	law(t, theta0 float64) (quadform.Law, error)

	// pair returns the joint law of that and its derivative in t.
	pair(t, theta0 float64) (*quadform.Pair, error)

	// solve returns the estimate from the data. It stops early if ctx ends, and its
	// value then means nothing.
	solve(ctx context.Context, x []float64) (float64, error)
}

// Estimator is the root of a quadratic estimating equation in data of one
// length. Make one with [New], [MA1], [AR1] or [Whittle].
type Estimator struct {
	name     string
	equation equation

	// n is the length of the series, or 0 for a user's equation.
	n int

	// support holds the estimate, and params the true value.
	support, params spectral.Range

	// statistic, unless nil, is pivoted in place of the estimate.
	statistic *Estimator

	// variance, unless nil, is the limit of n times the variance.
	variance func(theta0 float64) float64

	// simulated says that the sign of Ψ at the ends does not give the masses
	// there. Only moving averages have it.
	simulated bool

	// local says that the equation is a descent, whose law is found by integration.
	local bool

	// tiebreak, unless nil, orders the series whose statistic is at an end.
	tiebreak *Estimator

	// doubt, unless nil, returns any warnings about p-values at θ₀.
	doubt func(theta0 float64) []warning.Warning
}

var errNoEstimator = fault.Errorf(ErrOption, "spbb: the estimator is empty: make it with New, MA1, AR1 or Whittle")

// String names the estimator.
func (e *Estimator) String() string { return e.name }

// Range returns the values that the true parameter may take.
func (e *Estimator) Range() spectral.Range { return e.params }

// Statistic returns the estimator whose law a [Pivot] inverts. That is e
// itself, or a statistic of which e is an increasing function, clipped at ±1:
// an autocorrelation, or a likelihood estimate extended past its ends. Such a
// statistic has no masses, which would make the tests conservative.
// For [UnconditionalLeastSquares] it is the [Estimator.LocalRoot].
func (e *Estimator) Statistic() *Estimator {
	if e == nil || e.statistic == nil {
		return e
	}
	return e.statistic
}

// check validates the estimator and a true value.
func (e *Estimator) check(theta0 float64) error {
	switch {
	case e == nil || e.equation == nil:
		return errNoEstimator
	case math.IsNaN(theta0):
		return fault.Errorf(ErrNonFinite, "spbb: the parameter value is NaN and must be a number")
	case !(e.params.Lower <= theta0 && theta0 <= e.params.Upper):
		return fault.Errorf(ErrRegion, "spbb: the parameter value is %v, and for the %v it must be in %v", theta0, e, e.params)
	}
	return nil
}

// checkAt also validates a value of the estimate.
func (e *Estimator) checkAt(t, theta0 float64) error {
	if !fault.Finite(t) {
		return fault.Errorf(ErrNonFinite, "spbb: the point is %v and must be finite", t)
	}
	return e.check(theta0)
}

// Estimate returns the estimate from the data x, which it does not modify.
//
// The error is [ErrOption] for the wrong length, [ErrNonFinite] or [ErrConstant].
func (e *Estimator) Estimate(x []float64) (float64, error) {
	return e.estimate(context.Background(), x)
}

func (e *Estimator) estimate(ctx context.Context, x []float64) (float64, error) {
	if e == nil || e.equation == nil {
		return 0, errNoEstimator
	}
	if e.n != 0 && len(x) != e.n {
		return 0, fault.Errorf(ErrOption, "spbb: the series has %d values, and the estimator was made for %d", len(x), e.n)
	}
	own := slices.Clone(x) // an abandoned search must not read the caller's memory
	return await(ctx, e, func() (float64, error) { return e.equation.solve(ctx, own) })
}

// await runs one step of an estimator's work, such as a transform or a factorisation, and
// returns the error of ctx if that ends. For a long series it does not wait for the step
// to finish. It always waits for a user's equation, whose matrices the user may reuse.
func await[T any](ctx context.Context, e *Estimator, step func() (T, error)) (value T, err error) {
	switch {
	case e.n > ShortLen:
		value, err = parallel.Await(ctx, step)
	case ctx.Err() == nil:
		value, err = step()
	}
	return value, cmp.Or(ctx.Err(), err)
}

// AsymptoticVariance returns the variance of the estimate's normal limit at θ₀,
// for this length of series. For a user's own equation it is an [ErrOption].
func (e *Estimator) AsymptoticVariance(theta0 float64) (float64, error) {
	if err := e.check(theta0); err != nil {
		return 0, err
	}
	if e.variance == nil {
		return 0, fault.Errorf(ErrOption, "spbb: the %v has no known asymptotic variance: use its quantiles", e)
	}
	return e.variance(theta0) / float64(e.n), nil
}

// Tails returns the probabilities that the estimate is at most t and above t,
// when the true value is θ₀. They are those of Ψ(t) ≤ 0 and Ψ(t) > 0, which are
// the same events only if Ψ has one root. [Estimator.LocalRoot] allows for several.
//
// The error is [ErrRegion] if θ₀ is outside [Estimator.Range], or one from
// package quadform.
func (e *Estimator) Tails(t, theta0 float64, opts *Options) (saddlepoint.Tails, error) {
	if err := e.checkAt(t, theta0); err != nil {
		return saddlepoint.Tails{}, err
	}
	if t < e.support.Lower || t >= e.support.Upper {
		return saddlepoint.Tails(tail.FromLog(math.Inf(-1), t >= e.support.Upper)), nil
	}
	at, err := e.passes(context.Background(), t, theta0, opts.orDefault().Inversion)
	return at.tails, err
}

// passes returns the tails of the estimate at t. At either end the outer one is the mass there.
func (e *Estimator) passes(ctx context.Context, t, theta0 float64, how quadform.Inversion) (passage, error) {
	if e.local {
		return e.descend(ctx, t, theta0, how)
	}
	tails, err := e.signs(ctx, t, theta0, how)
	return passage{tails: tails}, err
}

// signs returns the tails of Ψ(t) at zero.
func (e *Estimator) signs(ctx context.Context, t, theta0 float64, how quadform.Inversion) (saddlepoint.Tails, error) {
	law, err := await(ctx, e, func() (quadform.Law, error) { return e.equation.law(t, theta0) })
	if err != nil {
		return saddlepoint.Tails{}, err
	}
	return await(ctx, e, func() (saddlepoint.Tails, error) { return law.Tails(0, how) })
}

// Quantile returns the t at which the CDF of [Estimator.Tails] reaches p, for
// p in (0, 1). It is an end of the estimate's range if the mass there covers p.
func (e *Estimator) Quantile(p, theta0 float64, opts *Options) (float64, error) {
	if err := e.check(theta0); err != nil {
		return 0, err
	}
	if !(0 < p && p < 1) {
		return 0, fault.Errorf(ErrOption, "spbb: the probability is %v and must be between 0 and 1", p)
	}
	var err error
	// On the normal scale the CDF is nearly a line.
	gap := func(t float64) float64 {
		var at passage
		if at, err = e.passes(context.Background(), t, theta0, opts.orDefault().Inversion); err != nil {
			return math.NaN()
		}
		tails := at.tails
		if tails.CDF > 0.5 {
			return -distuv.UnitNormal.Quantile(tails.Survival) - distuv.UnitNormal.Quantile(p)
		}
		return distuv.UnitNormal.Quantile(tails.CDF) - distuv.UnitNormal.Quantile(p)
	}
	start, limit := root.At(gap, min(max(theta0, e.support.Lower), e.support.Upper)), e.support.Upper
	if start.F > 0 {
		limit = e.support.Lower
	}
	width := e.params.Upper - e.params.Lower
	near, far, ok := root.Bracket(gap, start, width/16, limit)
	t := limit
	if ok {
		t, _ = root.Between(gap, near, far, 1e-13*width)
	}
	if err != nil {
		return 0, err
	}
	return t, nil
}

// checkSeries validates a length and a trend, and returns the number of terms
// in the trend. The estimator needs spare values beyond those.
func checkSeries(n int, trend periodogram.Trend, spare int) (terms int, err error) {
	switch trend {
	case periodogram.KeepMean:
	case periodogram.RemoveMean:
		terms = 1
	case periodogram.RemoveLine:
		terms = 2
	default:
		return 0, fault.Errorf(ErrOption, "spbb: the trend is %d and must be RemoveMean, RemoveLine or KeepMean", trend)
	}
	switch {
	case n < terms+spare:
		return 0, fault.Errorf(ErrShort, "spbb: the series has %d values and needs at least %d", n, terms+spare)
	case n > spectral.MaxLen:
		return 0, fault.Errorf(ErrOption, "spbb: the series has %d values and may have at most %d", n, spectral.MaxLen)
	}
	return terms, nil
}

// centred returns the times 0, ..., n-1 less their mean.
func centred(n int) []float64 {
	times := make([]float64, n)
	for i := range times {
		times[i] = float64(i) - float64(n-1)/2
	}
	return times
}

// residuals validates x, and returns it less its trend, in units that are safe to square.
func residuals(x []float64, trend periodogram.Trend) ([]float64, error) {
	pg, err := periodogram.New(x, &periodogram.Options{Trend: trend})
	if err != nil {
		return nil, err
	}
	return pg.Detrended(), nil
}

// unitRange is the range of a correlation.
var unitRange = spectral.Range{Lower: -1, Upper: 1}
