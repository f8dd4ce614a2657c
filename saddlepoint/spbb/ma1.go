package spbb

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/root"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
	"github.com/fdinfer/fdinfer/spectral"
)

// MA1Method is an estimator of θ in x_t = e_t + θe_{t-1}. Below, Ω is the
// covariance of the series for innovations of variance 1.
type MA1Method int

const (
	// Moments solves θ/(1 + θ²) = r for the lag-1 autocorrelation r, and is ±1
	// if |r| ≥ 1/2. Its tests and intervals pivot r itself, and are exact.
	Moments MA1Method = iota

	// ClippedMoments is the same estimate, pivoted as it is, as in the paper.
	// The masses at ±1 make its intervals conservative.
	ClippedMoments

	// MaximumLikelihood maximises the exact Gaussian likelihood: the restricted
	// likelihood, if a trend is removed. Its intervals are much shorter than
	// those by moments on long series, and conservative on very short ones. An
	// estimate at ±1 is pivoted together with the size of the score there.
	MaximumLikelihood

	// ClippedLikelihood is the same estimate, pivoted as it is. The masses at ±1
	// make its intervals conservative near there.
	ClippedLikelihood

	// UnconditionalLeastSquares minimises x'Ω⁻¹x, which has a local minimum at
	// both -1 and +1 for all data. So its Ψ is never monotone, and its tails are
	// not those of the estimate near the ends. Its tests and intervals pivot the
	// [Estimator.LocalRoot]. Series whose local root is at ±1 are ordered as by
	// MaximumLikelihood, so that the masses there do not make them conservative.
	UnconditionalLeastSquares

	// ConditionalLeastSquares minimises Σ e_t² with e_0 = 0. It alone takes the
	// dense route, with O(n³) time for at most [quadform.MaxDense] values.
	ConditionalLeastSquares
)

// MA1 returns an estimator of θ in [-1, 1] from n values of a Gaussian MA(1).
// Each tail takes O(n) time.
//
// trend says what is unknown. [periodogram.KeepMean] is the paper's case of a
// mean known to be zero. Otherwise the mean or the line is projected out of
// both the data and their law, so that nothing depends on it and nothing more is
// approximated.
//
// The error is [ErrShort] unless three values are left beyond the terms of the
// trend, or [ErrOption].
func MA1(n int, method MA1Method, trend periodogram.Trend) (*Estimator, error) {
	terms, err := checkSeries(n, trend, 3)
	if err != nil {
		return nil, err
	}
	e := &Estimator{n: n, support: unitRange, params: unitRange, variance: oneLessSquare, simulated: true}
	if method == ConditionalLeastSquares {
		if n > quadform.MaxDense {
			return nil, fault.Errorf(ErrOption, "spbb: the series has %d values, and conditional least squares takes at most %d: use MaximumLikelihood", n, quadform.MaxDense)
		}
		e.name, e.equation = "MA(1) conditional least squares estimate", conditionalSquares{n, terms, trend}
		return e, nil
	}
	eq := movingAverage{method: method, trend: trend, terms: terms}
	eq.basis = sync.OnceValue(func() []mode { return sineSpectrum(n, terms) })
	switch method {
	case Moments, ClippedMoments:
		e.name, e.variance, e.simulated = "MA(1) moment estimate", momentVariance, false
	case MaximumLikelihood, ClippedLikelihood:
		e.name, eq.method = "MA(1) maximum likelihood estimate", MaximumLikelihood
	case UnconditionalLeastSquares:
		e.name = "MA(1) unconditional least squares estimate"
	default:
		return nil, fault.Errorf(ErrOption, "spbb: the method is %d and must be one of the named ones", method)
	}
	e.equation = eq
	statistic := *e
	switch method {
	case Moments:
		eq.method = autocorrelation
		statistic.name, statistic.variance = "lag-1 autocorrelation", bartlettVariance
	case MaximumLikelihood:
		eq.extended = true
		statistic.name, statistic.simulated = "extended "+e.name, false
		statistic.support = spectral.Range{Lower: -2, Upper: 2}
	case UnconditionalLeastSquares:
		e.statistic = e.LocalRoot()
		e.tiebreak, err = MA1(n, MaximumLikelihood, trend)
		return e, err
	default:
		return e, nil
	}
	statistic.equation, e.statistic = eq, &statistic
	return e, nil
}

// autocorrelation is the method whose estimate is r.
const autocorrelation MA1Method = -1

// momentVariance is from Brockwell and Davis (1991), as Paige, Trindade and
// Wickramasinghe quote it.
func momentVariance(theta float64) float64 {
	s := theta * theta
	return (1 + s*(1+s*(4+s*(1+s)))) / ((1 - s) * (1 - s))
}

func bartlettVariance(theta float64) float64 {
	rho := theta / (1 + theta*theta)
	return 1 - rho*rho*(3-4*rho*rho)
}

// movingAverage is Ψ(t) = Σ a_k(t) y_k², for the coordinates y of the series in
// the basis that makes every Ω diagonal.
type movingAverage struct {
	method MA1Method
	trend  periodogram.Trend
	terms  int

	// basis takes a search for each mode, so it is left to the first call that needs it,
	// which a context can end.
	basis func() []mode

	// extended continues the likelihood's Ψ past each end as a line, with the
	// slope -x'Ω⁻¹x·steepness. An estimate at an end then moves beyond it, by an
	// amount that says how hard the likelihood presses against it.
	extended bool
}

// steepness puts that amount on the scale of the estimate's errors near ±1, 1/n.
func (m movingAverage) steepness() float64 {
	count := float64(len(m.basis()))
	return count * count
}

// meanRatio returns the mean of c/o over the basis, and its derivative in t.
func (m movingAverage) meanRatio(t float64) (mean, slope float64) {
	for _, k := range m.basis() {
		inverse := 1 / k.variance(t)
		mean += k.c * inverse
		slope -= 2 * k.c * (k.c + t) * inverse * inverse
	}
	count := float64(len(m.basis()))
	return mean / count, slope / count
}

// weight returns a function that gives a_k(t) and its derivative.
//
// The likelihood's score is divided by 1 - t², since it is otherwise zero at ±1
// for all data, and negated, so that it falls through a maximum.
func (m movingAverage) weight(t float64) func(k mode) (a, slope float64) {
	switch m.method {
	case MaximumLikelihood:
		end := min(max(t, -1), 1)
		mean, meanSlope := m.meanRatio(end)
		mean += (t - end) * m.steepness()
		return func(k mode) (float64, float64) {
			inverse := 1 / k.variance(end)
			a, rate := (k.c*inverse-mean)*inverse, 2*(k.c+t)*inverse
			if t != end {
				return a, -m.steepness() * inverse
			}
			return a, -(k.c*inverse*rate+meanSlope)*inverse - a*rate
		}
	case UnconditionalLeastSquares:
		return func(k mode) (float64, float64) {
			inverse := 1 / k.variance(t)
			rate := 2 * (k.c + t) * inverse
			return rate * inverse, 2 * (inverse - rate*rate) * inverse
		}
	case autocorrelation:
		return func(k mode) (float64, float64) { return k.c - t, -1 }
	default:
		return func(k mode) (float64, float64) { return 2*(1+t*t)*k.c - 2*t, 4*t*k.c - 2 }
	}
}

// forms returns the weights of Ψ(t) and of its derivative on standard normal squares.
func (m movingAverage) forms(t, theta0 float64) (psi, slope []float64) {
	psi, slope = make([]float64, len(m.basis())), make([]float64, len(m.basis()))
	weight := m.weight(t)
	for i, k := range m.basis() {
		a, b := weight(k)
		variance := k.variance(theta0)
		psi[i], slope[i] = a*variance, b*variance
	}
	return psi, slope
}

func (m movingAverage) law(t, theta0 float64) (quadform.Law, error) {
	psi, _ := m.forms(t, theta0)
	return quadform.Diagonal(psi, nil, 0)
}

func (m movingAverage) pair(t, theta0 float64) (*quadform.Pair, error) {
	return quadform.DiagonalPair(m.forms(t, theta0))
}

func (m movingAverage) solve(ctx context.Context, x []float64) (float64, error) {
	x, err := residuals(x, m.trend)
	if err != nil {
		return 0, err
	}
	if m.method == MaximumLikelihood || m.method == UnconditionalLeastSquares {
		return m.optimize(ctx, x), nil
	}
	r := floats.Dot(x[1:], x[:len(x)-1]) / floats.Dot(x, x)
	switch {
	case m.method == autocorrelation:
		return r, nil
	case math.Abs(r) >= 0.5:
		return math.Copysign(1, r), nil
	}
	return 2 * r / (1 + math.Sqrt(1-4*r*r)), nil
}

// psi returns Ψ(t) on the data, for the likelihood or unconditional least squares.
func (m movingAverage) psi(data *sineData, t float64) (sum float64) {
	weight := m.weight(t)
	for i, y := range data.lessTrend(t) {
		a, _ := weight(data.basis[i])
		sum += a * y * y
	}
	return sum
}

func (m movingAverage) observe(x []float64) (func(float64) (float64, error), error) {
	x, err := residuals(x, m.trend)
	if err != nil {
		return nil, err
	}
	data := newSineData(x, m.terms)
	return func(t float64) (float64, error) { return m.psi(data, t), nil }, nil
}

// optimize returns the estimate by likelihood or by unconditional least squares.
func (m movingAverage) optimize(ctx context.Context, x []float64) float64 {
	data := newSineData(x, m.terms)
	psi := func(t float64) float64 { return m.psi(data, t) }
	squares := func(t float64) (sum float64) {
		for i, y := range data.lessTrend(t) {
			sum += y * y / data.basis[i].variance(t)
		}
		return sum
	}
	t := bestRoot(ctx, len(x), psi, func(t float64) float64 {
		var logDet float64
		if m.method == MaximumLikelihood {
			for _, k := range m.basis() {
				logDet += math.Log(k.variance(t))
			}
		}
		return math.Log(squares(t)) + logDet/float64(len(m.basis()))
	})
	if m.extended && math.Abs(t) == 1 {
		t += psi(t) / squares(t) / m.steepness()
	}
	return t
}

// bestRoot returns the minimum over [-1, 1] of a criterion that falls where psi
// is positive. There may be several local ones, so it scans a grid. The grid is
// finest at the ends, where the features are about 1/n wide. The scan stops if ctx ends.
func bestRoot(ctx context.Context, n int, psi, criterion func(float64) float64) float64 {
	best, least := 0.0, math.Inf(1)
	try := func(t float64) {
		if value := criterion(t); value < least {
			best, least = t, value
		}
	}
	last := root.At(psi, -1)
	if last.F <= 0 {
		try(-1)
	}
	steps := min(32+4*math.Ceil(math.Sqrt(float64(n))), 200)
	for i := 1.0; i <= steps && ctx.Err() == nil; i++ {
		next := root.At(psi, -math.Cos(math.Pi*i/steps))
		if last.F > 0 && next.F <= 0 {
			t, _ := root.Between(psi, last, next, 1e-14)
			try(t)
		}
		last = next
	}
	if last.F > 0 {
		try(1)
	}
	return best
}
