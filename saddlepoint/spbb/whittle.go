package spbb

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/finitediff"
	"github.com/fdinfer/fdinfer/internal/root"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
	"github.com/fdinfer/fdinfer/spectral"
)

// Route says what law the periodogram ordinates are given.
type Route int

const (
	// Automatic is TrueCovariance up to [ShortLen] values, and GroupedOrdinates beyond.
	Automatic Route = iota

	// TrueCovariance gives them their exact joint law for a Gaussian series. It
	// takes O(n³) time and O(n²) memory, for at most [MaxTrueLen] values.
	TrueCovariance

	// GroupedOrdinates keeps their exact means, and takes their correlations to be
	// constant over groups of neighbouring frequencies. It takes O(n log n) time
	// and O(n) memory, and is close to TrueCovariance at every true value.
	GroupedOrdinates

	// MeanOrdinates takes them to be independent and exponential, with their
	// exact means. It misses its level unless |d| is below 1/2, and by more the
	// longer the series is.
	MeanOrdinates

	// SpectralOrdinates is the same with the spectrum for the means, in O(n)
	// time. It ignores leakage and detrending, and is the least accurate.
	SpectralOrdinates
)

const (
	// ShortLen is the longest series for which [Automatic] takes the true covariance.
	ShortLen = 200

	// MaxTrueLen is the longest series for which [TrueCovariance] may be chosen.
	MaxTrueLen = quadform.MaxDense
)

// WhittleOptions adjusts [Whittle]. A nil *WhittleOptions means the defaults.
type WhittleOptions struct {
	// Trend is what is removed before the periodogram is taken. The default is the mean.
	Trend periodogram.Trend

	// Route is the law of the ordinates. The default is [Automatic].
	Route Route
}

// Whittle returns the Whittle estimator from the untapered periodogram of n
// values, for d in spectral.ARFIMA{} or for φ in spectral.ARMA{P: 1}. With σ²
// profiled out, its score is a quadratic form in the series:
//
//	Ψ(t) = Σ_j I(ω_j) (l_j - mean l)/g(ω_j; t),  l_j = ∂ ln g(ω_j; t)/∂t.
//
// Neither σ² nor the mean affects its law. That law is built from the first
// differences, so the true d may be anywhere in [-1, 1], and φ in [-0.999, 1].
//
// A model counts as one of those if [spectral.Builtin] says that it has that shape.
//
// The error is [ErrModel] for any other model, [ErrShort] below five values, or
// seven if a line is removed, or [ErrOption].
func Whittle(n int, model spectral.Model, opts *WhittleOptions) (*Estimator, error) {
	var o WhittleOptions
	if opts != nil {
		o = *opts
	}
	spare := 5
	if o.Trend == periodogram.RemoveMean {
		spare = 4
	}
	if _, err := checkSeries(n, o.Trend, spare); err != nil {
		return nil, err
	}
	switch {
	case o.Route < Automatic || o.Route > SpectralOrdinates:
		return nil, fault.Errorf(ErrOption, "spbb: the route is %d and must be one of the named ones", o.Route)
	case o.Route == TrueCovariance && n > MaxTrueLen:
		return nil, fault.Errorf(ErrOption, "spbb: the series has %d values, and the true covariance takes at most %d: use the automatic route", n, MaxTrueLen)
	case o.Route == Automatic && n <= ShortLen:
		o.Route = TrueCovariance
	case o.Route == Automatic:
		o.Route = GroupedOrdinates
	}
	e := &Estimator{n: n}
	switch spectral.Builtin(model) {
	case spectral.ARFIMA{}:
		e.name, e.params = "Whittle estimate of d", unitRange
		e.support = spectral.Range{Lower: -10, Upper: 10}
		e.variance = func(float64) float64 { return 6 / (math.Pi * math.Pi) }
		e.equation = score{newFractional(n), n, o, e.support}
		if o.Route >= MeanOrdinates {
			e.doubt = doubtIndependence
		}
	case spectral.ARMA{P: 1}:
		e.name, e.params = "Whittle estimate of φ", spectral.Range{Lower: -0.999, Upper: 1}
		e.support, e.variance = unitRange, oneLessSquare
		modes := fourierModes(n)
		circular := *e
		circular.name, circular.equation = "circular autocorrelation", score{markovian{modes, true}, n, o, e.support}
		e.equation, e.statistic = score{markovian{modes, false}, n, o, e.support}, &circular
	default:
		return nil, fault.Errorf(ErrModel, "spbb: the Whittle score is pivoted for ARFIMA(0,d,0) and ARMA(1,0) only, and the model is %v: use FDES", model)
	}
	return e, nil
}

func doubtIndependence(d float64) []warning.Warning {
	if math.Abs(d) < 0.5 {
		return nil
	}
	return []warning.Warning{warning.CorrelatedOrdinates()}
}

// shape is a model with one parameter.
type shape interface {
	// weights returns a_j(t) in Ψ(t) = Σ a_j I_j, and the derivatives in t.
	weights(t float64) (a, slope []float64)

	// spectrum returns a multiple of g(ω_j; θ).
	spectrum(theta float64) []float64

	// decay returns Δ_k/Δ_{k-1}, where Δ_k is the variance of a difference over
	// k + 1 steps, less that over k.
	decay(k, theta float64) float64
}

func fourierModes(n int) []mode {
	modes := make([]mode, (n-1)/2)
	for j := range modes {
		modes[j] = modeAt(2 * math.Pi * float64(j+1) / float64(n))
	}
	return modes
}

// fractional is ARFIMA(0,d,0), for which ln g = d·l. It holds l less its mean.
type fractional []float64

func newFractional(n int) fractional {
	l := make([]float64, (n-1)/2)
	for j := range l {
		l[j] = -2 * math.Log(math.Sin(math.Pi*float64(j+1)/float64(n)))
	}
	floats.AddConst(-floats.Sum(l)/float64(len(l)), l)
	return l
}

func (l fractional) spectrum(d float64) []float64 {
	g := floats.ScaleTo(make([]float64, len(l)), d, l)
	vec.Exp(g, g, 0)
	return g
}

func (l fractional) weights(t float64) (a, slope []float64) {
	a, slope = l.spectrum(-t), make([]float64, len(l))
	for j, v := range l {
		a[j] *= v
		slope[j] = -v * a[j]
	}
	return a, slope
}

func (fractional) decay(k, d float64) float64 { return (k - 1 + d) / (k + 1 - d) }

// markovian is AR(1), for which 1/g = 1 + φ² - 2φ cos ω. Its score is a positive
// multiple of Σ (cos ω_j - r(t)) I_j, where r(t) is the mean of cos ω_j weighted
// by g(ω_j; t). If circular is set, the estimate is r itself.
type markovian struct {
	modes    []mode
	circular bool
}

func (m markovian) spectrum(phi float64) []float64 {
	g := make([]float64, len(m.modes))
	for j, k := range m.modes {
		g[j] = 1 / k.variance(-phi)
	}
	return g
}

func (m markovian) weights(t float64) (a, slope []float64) {
	r, rate := t, 1.0
	if !m.circular {
		g := m.spectrum(t)
		total := floats.Sum(g)
		r, rate = 0, 0
		for j, k := range m.modes {
			r += k.c * g[j] / total
		}
		for j, k := range m.modes {
			rate += (k.c - r) * 2 * (k.c - t) * g[j] * g[j] / total
		}
	}
	a = make([]float64, len(m.modes))
	for j, k := range m.modes {
		a[j] = k.c - r
	}
	return a, slices.Repeat([]float64{-rate}, len(a))
}

func (markovian) decay(_, phi float64) float64 { return phi }

// score is the profile Whittle score of a shape.
type score struct {
	shape shape
	n     int
	WhittleOptions
	support spectral.Range
}

func (s score) covariance(theta0 float64) *fourierCovariance {
	return newFourierCovariance(s.n, s.Trend == periodogram.RemoveLine, func(k float64) float64 { return s.shape.decay(k, theta0) })
}

// canonical returns the function that takes the a_j of Σ a_j I_j to its weights
// on standard normal squares.
func (s score) canonical(theta0 float64) func(a []float64) ([]float64, error) {
	var means []float64
	switch s.Route {
	case TrueCovariance, GroupedOrdinates:
		return s.covariance(theta0).grouped(s.Route == GroupedOrdinates).canonical
	case SpectralOrdinates:
		means = s.shape.spectrum(theta0)
	default:
		means = s.covariance(theta0).means()
	}
	return func(a []float64) ([]float64, error) {
		return slices.Repeat(floats.MulTo(make([]float64, len(a)), a, means), 2), nil
	}
}

func (s score) law(t, theta0 float64) (quadform.Law, error) {
	a, _ := s.shape.weights(t)
	lambda, err := s.canonical(theta0)(a)
	if err != nil {
		return nil, err
	}
	return quadform.Diagonal(lambda, nil, 0)
}

func (s score) pair(t, theta0 float64) (*quadform.Pair, error) {
	a, slope := s.shape.weights(t)
	if s.Route == TrueCovariance {
		return s.covariance(theta0).pair(a, slope)
	}
	// The rates of change of the weights are the diagonal of the slope in the
	// basis of Ψ. That is all of it for independent ordinates, and all that
	// Daniels' density uses for any.
	canonical := s.canonical(theta0)
	lambda, err := canonical(a)
	if err != nil {
		return nil, err
	}
	var failure error
	moved := func(dst []float64, h float64) bool {
		weights, err := canonical(floats.AddScaledTo(make([]float64, len(a)), a, h, slope))
		copy(dst, weights)
		failure = cmp.Or(failure, err)
		return err == nil
	}
	const step = 1e-5 // near the cube root of the rounding error
	rates := make([]float64, len(lambda))
	finitediff.Vector(rates, make([]float64, len(lambda)), moved, 0, step, finitediff.TwoPoint)
	if failure != nil {
		return nil, failure
	}
	return quadform.DiagonalPair(lambda, rates)
}

func (s score) solve(ctx context.Context, x []float64) (float64, error) {
	pg, err := periodogram.New(x, &periodogram.Options{Trend: s.Trend})
	if err != nil {
		return 0, err
	}
	total := floats.Sum(pg.Ordinates)
	if last := pg.DFT[len(pg.DFT)-1]; !(total > 1e-24*real(last)*real(last)) {
		return 0, fault.Errorf(ErrConstant, "spbb: the series only alternates, and has no variation at the frequencies that the score uses")
	}
	psi := func(t float64) float64 {
		if ctx.Err() != nil {
			return math.NaN()
		}
		a, _ := s.shape.weights(t)
		return floats.Dot(a, pg.Ordinates) / total
	}
	start, limit := root.At(psi, 0), s.support.Upper
	if start.F < 0 {
		limit = s.support.Lower
	}
	near, far, ok := root.Bracket(psi, start, 0.5, limit)
	if !ok {
		return limit, nil
	}
	estimate, _ := root.Between(psi, near, far, 1e-14)
	return estimate, nil
}
