package saddlepoint_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// ball is twice the standard normal density in this many dimensions. Its normal
// approximation is deliberately a little off.
type ball int

func (k ball) Normal() ([]float64, *mat.SymDense) {
	cov := mat.NewSymDense(int(k), nil)
	for a := range int(k) {
		cov.SetSym(a, a, 0.8)
	}
	return slices.Repeat([]float64{0.1}, int(k)), cov
}

func (k ball) NewEvaluator() saddlepoint.Evaluator { return k }

func (k ball) At(theta []float64) (logDensity, deviance float64) {
	deviance = floats.Dot(theta, theta)
	return math.Ln2 - (float64(k)*math.Log(2*math.Pi)+deviance)/2, deviance
}

func TestDrawMatchesChiSquared(t *testing.T) {
	for _, k := range []int{1, 2, 3, 6, 20} {
		s := draw(t, ball(k), &saddlepoint.Options{Draws: 40_000})
		testkit.Close(t, fmt.Sprint("mass in dimension ", k), s.Mass, 2, 0.03)
		l, chi := law(t, s, func(i int) float64 { return s.Deviance[i] }), distuv.ChiSquared{K: float64(k)}
		for _, p := range []float64{0.5, 0.05, 0.001} {
			x := chi.Quantile(1 - p)
			if got := l.Survival(x); math.Abs(got.P-p) > 4.5*got.StdErr || got.StdErr > 0.1*p {
				t.Errorf("in dimension %d the tail is %+v, want %v", k, got, p)
			}
			testkit.Close(t, "CDF and tail", l.CDF(x)+l.Survival(x).P, 1, 1e-12)
			testkit.Close(t, "quantile", l.Quantile(1-p), x, 0.03)
		}
	}
}

func TestFarTails(t *testing.T) {
	for _, k := range []int{1, 2, 3} {
		target := make([]float64, k)
		target[0] = 12
		s := draw(t, ball(k), &saddlepoint.Options{Draws: 40_000, Targets: [][]float64{target}})
		got := law(t, s, func(i int) float64 { return s.Deviance[i] }).Survival(144)
		testkit.Close(t, "tail over its true value", got.P/tail.ChiSquared(144, k), 1, 0.25)
	}
	s := draw(t, ball(1), &saddlepoint.Options{Proposal: saddlepoint.Gaussian})
	l := law(t, s, func(i int) float64 { return s.Deviance[i] })
	if got := l.Survival(144); !got.Bound || got.P != 3/s.EffectiveSize {
		t.Errorf("a tail that no draw reaches is %+v, want a bound", got)
	}
	testkit.Close(t, "the Gaussian proposal's centre", l.Survival(1).P, tail.ChiSquared(1, 1), 0.03)
}

func fitted(tb testing.TB, p spectral.Process, n int, popts *periodogram.Options, opts *whittle.Options) *whittle.Result {
	tb.Helper()
	x, err := p.Simulate(n, rand.NewPCG(3, 1))
	testkit.Must(tb, err)
	pg, err := periodogram.New(x, popts)
	testkit.Must(tb, err)
	fit, err := whittle.Fit(pg, p.Model, opts)
	testkit.Must(tb, err)
	return fit
}

var longMemory = spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0.3}}

func TestDrawIsReproducible(t *testing.T) {
	d := empirical(t, fitted(t, longMemory, 80, nil, nil))
	for _, proposal := range []saddlepoint.Proposal{saddlepoint.HeavyTailed, saddlepoint.Gaussian} {
		last := 0
		one := draw(t, d, &saddlepoint.Options{Proposal: proposal, Workers: 1})
		many := draw(t, d, &saddlepoint.Options{Proposal: proposal, Progress: func(done, total int) {
			if done <= last || total != 10_000 {
				t.Errorf("progress went from %d to %d of %d", last, done, total)
			}
			last = done
		}})
		other := draw(t, d, &saddlepoint.Options{Proposal: proposal, Seed: 1})
		if !slices.Equal(one.Weights, many.Weights) || slices.Equal(one.Weights, other.Weights) || last != 10_000 {
			t.Errorf("the %v sample must depend on the seed alone, and report all its draws", proposal)
		}
	}
}

func TestNothingIsAllocatedForEachDraw(t *testing.T) {
	fit := fitted(t, spectral.Process{Model: spectral.ARFIMA{P: 1}, Params: []float64{-0.3, 0.2}}, 200, nil, nil)
	exponential, err := saddlepoint.Exponential(fit, fit.Estimate)
	testkit.Must(t, err)
	for _, d := range []saddlepoint.Density{empirical(t, fit), exponential} {
		if count := testing.AllocsPerRun(1, func() { draw(t, d, &saddlepoint.Options{Workers: 1}) }); count > 300 {
			t.Errorf("10,000 draws make %v allocations", count)
		}
	}
}

func TestErrors(t *testing.T) {
	fit := fitted(t, longMemory, 80, nil, nil)
	d := empirical(t, fit)
	for _, opts := range []saddlepoint.Options{{Draws: -1}, {Draws: 5}, {Draws: 1e9}, {Proposal: 7}, {Workers: -1}, {Targets: [][]float64{{1, 2}}}} {
		_, err := saddlepoint.Draw(t.Context(), d, &opts)
		testkit.Is(t, fmt.Sprintf("%+v", opts), err, saddlepoint.ErrOption)
	}
	_, err := saddlepoint.Draw(t.Context(), nil, nil)
	testkit.Is(t, "no density", err, saddlepoint.ErrOption)
	ctx, cancel := context.WithCancel(t.Context())
	_, err = saddlepoint.Draw(ctx, d, &saddlepoint.Options{Progress: func(int, int) { cancel() }})
	testkit.Is(t, "cancelled", err, context.Canceled)
	_, err = draw(t, d, nil).Law(func(int) float64 { return math.NaN() })
	testkit.Is(t, "a NaN statistic", err, saddlepoint.ErrNonFinite)

	_, err = saddlepoint.Empirical(fitted(t, longMemory, 80, nil, &whittle.Options{Bounds: map[string]spectral.Range{"d": {Lower: -1, Upper: -0.5}}}))
	testkit.Is(t, "on a bound", err, saddlepoint.ErrBoundary)
	_, err = saddlepoint.Empirical((*whittle.Result)(nil))
	testkit.Is(t, "no fit", err, saddlepoint.ErrOption)
	_, err = saddlepoint.Exponential(fit, []float64{0, 0})
	testkit.Is(t, "two values for one parameter", err, saddlepoint.ErrParameter)
	arma := fitted(t, spectral.Process{Model: spectral.ARMA{P: 1, Q: 1}, Params: []float64{0.5, 0.4}}, 100, nil, nil)
	_, err = saddlepoint.Exponential(arma, []float64{1.5, 0})
	testkit.Is(t, "not stationary", err, saddlepoint.ErrRegion)
	_, err = saddlepoint.Exponential(arma, []float64{0.3, -0.3})
	testkit.Is(t, "cancelling roots", err, saddlepoint.ErrSingular)
}

func TestCurveOfNormal(t *testing.T) {
	c, err := saddlepoint.Normalize(t.Context(), ball(1))
	testkit.Must(t, err)
	testkit.Close(t, "mass", c.Mass, 2, 1e-5)
	for _, x := range []float64{-3, -0.4, 0, 1.7} {
		testkit.Close(t, "density", c.Prob(x), distuv.UnitNormal.Prob(x), 1e-5)
		testkit.Close(t, "CDF", c.CDF(x), tail.Normal(-x), 1e-5)
		testkit.Close(t, "quantile", c.Quantile(c.CDF(x)), x, 1e-10)
	}
	testkit.Close(t, "far tail over its true value", c.Survival(9)/tail.Normal(9), 1, 0.03)
	inf := math.Inf(1)
	testkit.CloseAll(t, "beyond the grid", []float64{c.Prob(inf), c.CDF(-inf), c.CDF(inf), c.Survival(inf)}, []float64{0, 0, 1, 0}, 1e-12)
}

// The exponential density describes fits to independent exponential ordinates.
func TestExponentialMatchesSimulation(t *testing.T) {
	for _, sigma2 := range []float64{0, 1} {
		fit := fitted(t, longMemory, 31, nil, &whittle.Options{Sigma2: sigma2})
		d, err := saddlepoint.Exponential(fit, longMemory.Params)
		testkit.Must(t, err)
		curve, err := saddlepoint.Normalize(t.Context(), d)
		testkit.Must(t, err)
		s := draw(t, d, nil)
		sampled := law(t, s, func(i int) float64 { return s.Point(i)[0] })

		const series = 10_000
		likelihood, rng := fit.Likelihood(), rand.New(rand.NewPCG(1, 2))
		means, ordinates, estimates := make([]float64, len(fit.Freq)), make([]float64, len(fit.Freq)), make([]float64, series)
		likelihood.At(means, longMemory.Params)
		for i := range estimates {
			for j, f := range means {
				ordinates[j] = f * rng.ExpFloat64()
			}
			likelihood.SetOrdinates(ordinates)
			_, err := likelihood.Maximize(t.Context(), estimates[i:i+1], nil)
			testkit.Must(t, err)
		}
		for _, p := range []float64{0.025, 0.5, 0.975} {
			x := curve.Quantile(p)
			testkit.Rate(t, "share below a quantile", floats.Count(func(v float64) bool { return v < x }, estimates), series, p-0.004, p+0.004)
			testkit.Close(t, "sampled CDF", sampled.CDF(x), p, 0.01)
		}
	}
}

// A taper widens both densities as it does the standard error.
func TestTaperWidensDensities(t *testing.T) {
	fit := fitted(t, longMemory, 4000, &periodogram.Options{Taper: periodogram.Hann{}}, nil)
	exponential, err := saddlepoint.Exponential(fit, fit.Estimate)
	testkit.Must(t, err)
	for _, d := range []saddlepoint.Density{empirical(t, fit), exponential} {
		s := draw(t, d, &saddlepoint.Options{Draws: 4000})
		l := law(t, s, func(i int) float64 { return s.Point(i)[0] })
		testkit.Close(t, "mass", s.Mass, 1, 0.03)
		testkit.Close(t, "width in standard errors", (l.Quantile(0.8413)-l.Quantile(0.1587))/fit.StdErr[0], 2, 0.15)
	}
}
