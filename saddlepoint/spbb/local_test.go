package spbb_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
	fdtesting "github.com/fdinfer/fdinfer/testing"
)

func drawMA1(n int, theta float64, rng *rand.Rand) []float64 {
	x, shock := make([]float64, n), rng.NormFloat64()
	for i := range x {
		next := rng.NormFloat64()
		x[i], shock = next+theta*shock, next
	}
	return x
}

// ownSquares is the least squares equation of Proposition 1, as a user would write it.
func ownSquares(n int) *spbb.Estimator {
	return must(spbb.New(spbb.Equation{
		Psi: func(t float64) quadform.Quadratic {
			inverse, _ := restricted(n, periodogram.KeepMean, t)
			return quadform.Quadratic{A: product(inverse, toeplitz(n, 2*t, 1), inverse)}
		},
		Data: func(theta0 float64) (quadform.Data, error) {
			return quadform.Normal{Cov: toeplitz(n, 1+theta0*theta0, theta0)}, nil
		},
		Range: spectral.Range{Lower: -1, Upper: 1},
	}))
}

func TestOwnLeastSquaresEqualsTheBuiltInOne(t *testing.T) {
	const n = 20
	own, builtIn := ownSquares(n), must(spbb.MA1(n, spbb.UnconditionalLeastSquares, periodogram.KeepMean))
	rng := rand.New(rand.NewPCG(1, 2))
	for range 8 {
		x := drawMA1(n, 0.6, rng)
		testkit.Is(t, "without LocalRoot", failure(own.Pivot(x, nil)), spbb.ErrOption)
		got, want := must(own.LocalRoot().Pivot(x, nil)), must(builtIn.LocalRoot().Pivot(x, nil))
		testkit.Close(t, "estimate", got.Estimate, want.Estimate, 1e-9)
		testkit.Close(t, "p-value", must(got.PValues(0.3)).TwoSided, must(want.PValues(0.3)).TwoSided, 1e-6)
	}
}

func TestLocalRootOfAMonotoneEquationChangesNothing(t *testing.T) {
	const n = 6
	plain := denseEstimator(n, spectral.ARMA{P: 1}, periodogram.KeepMean, func(t float64) mat.Matrix { return toeplitz(n, -t, 0.5) })
	x := testkit.Normal(n, 3)
	testkit.Close(t, "estimate", must(plain.LocalRoot().Estimate(x)), must(plain.Estimate(x)), 1e-12)
	for _, at := range []float64{-0.8, 0.7} {
		testkit.Close(t, "percent error", must(plain.LocalRoot().Tails(at, 0.3, nil)).PercentError(must(plain.Tails(at, 0.3, nil))), 0, 1e-8)
	}
	for _, e := range []*spbb.Estimator{must(spbb.MA1(n, spbb.Moments, 0)), must(spbb.AR1(n, spbb.Burg)), plain.LocalRoot(), nil} {
		if e.LocalRoot() != e {
			t.Errorf("the local root of %v is another estimator", e)
		}
	}
}

func TestTheLawOfALocalRootAgreesWithSimulation(t *testing.T) {
	testkit.Long(t)
	const n, theta, series, tolerance = 20, 0.4, 4000, 0.035
	for _, method := range []spbb.MA1Method{spbb.UnconditionalLeastSquares, spbb.MaximumLikelihood, spbb.ConditionalLeastSquares} {
		e := must(spbb.MA1(n, method, periodogram.RemoveMean)).LocalRoot()
		rng, roots := rand.New(rand.NewPCG(3, 4)), make([]float64, series)
		for i := range roots {
			roots[i] = must(e.Estimate(drawMA1(n, theta, rng)))
		}
		slices.Sort(roots)
		for _, at := range []float64{-0.99, 0.2, 0.6, 0.99} {
			below, _ := slices.BinarySearch(roots, at)
			got, want := must(e.Tails(at, theta, nil)).CDF, float64(below)/series
			t.Logf("%v at %v: %.3f, and %.3f by simulation", e, at, got, want)
			testkit.Close(t, fmt.Sprint(e, " at ", at), got, want, tolerance)
		}
	}
}

func TestLocalRootHasQuantilesAndMasses(t *testing.T) {
	e := must(spbb.MA1(20, spbb.UnconditionalLeastSquares, periodogram.KeepMean)).LocalRoot()
	testkit.Close(t, "CDF at a quantile", must(e.Tails(must(e.Quantile(0.1, 0.4, nil)), 0.4, nil)).CDF, 0.1, 1e-9)
	testkit.Close(t, "a quantile within the mass", must(e.Quantile(0.95, 0.4, nil)), 1, 0)
	masses, mirrored := must(e.Masses(t.Context(), 0.4, nil)), must(e.Masses(t.Context(), -0.4, nil))
	testkit.CloseAll(t, "mirrored masses", []float64{masses.Lower, masses.Upper}, []float64{mirrored.Upper, mirrored.Lower}, 1e-8)
}

func TestARoughPValueCarriesAWarning(t *testing.T) {
	e := must(spbb.MA1(20, spbb.UnconditionalLeastSquares, periodogram.KeepMean))
	for statistic, want := range map[float64][]string{0.1: nil, 1: {"nonmonotone_equation"}} {
		pivot := &spbb.Pivot{Estimator: e, Statistic: statistic}
		if got := must(pivot.PValues(-0.5)).WarningCodes; !slices.Equal(got, want) {
			t.Errorf("at %v the warnings are %v, want %v", statistic, got, want)
		}
	}
}

func TestLeastSquaresIntervalAgreesWithItsTest(t *testing.T) {
	const n = 20
	e, rng := must(spbb.MA1(n, spbb.UnconditionalLeastSquares, periodogram.RemoveMean)), rand.New(rand.NewPCG(5, 6))
	for _, theta := range []float64{-0.9, 0, 0.4, 0.9} {
		pivot := must(e.Pivot(drawMA1(n, theta, rng), nil))
		in := must(fdtesting.PivotInterval(t.Context(), pivot, "theta", nil))
		for _, null := range []float64{-1, -0.7, -0.3, 0, 0.3, 0.7, 1} {
			if p := must(pivot.PValues(null)); (p.TwoSided >= 0.05) != (!in.Empty && in.Lower <= null && null <= in.Upper) {
				t.Errorf("the interval is (%v, %v), and at %v %v", in.Lower, in.Upper, null, p)
			}
		}
	}
}

func TestLocalRootRefusesWhatItCannotIntegrate(t *testing.T) {
	location := func(slope float64) *spbb.Estimator {
		return must(spbb.New(spbb.Equation{
			Psi: func(t float64) quadform.Quadratic { return quadform.Quadratic{B: []float64{slope}, C: -slope * t} },
			Data: func(mean float64) (quadform.Data, error) {
				return quadform.Laplace(quadform.Normal{Mean: []float64{mean}, Cov: toeplitz(1, 1)}), nil
			},
			Range: spectral.Range{Lower: -1, Upper: 1},
		})).LocalRoot()
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	testkit.Is(t, "Laplace data with a mean", failure(location(1).Tails(0.5, 0.2, nil)), spbb.ErrOption)
	testkit.Is(t, "flat", failure(location(0).Estimate([]float64{1})), spbb.ErrConstant)
	testkit.Is(t, "NaN", failure(location(1).Estimate([]float64{math.NaN()})), spbb.ErrNonFinite)
	testkit.Is(t, "cancelled", failure(location(1).Masses(cancelled, 0, nil)), context.Canceled)
}

// squaresCoverage returns the numbers of series in which the truth is accepted at the 5% level,
// with and without the order at the ends. It finds the critical values once, since a p-value is
// monotone in the local root, and checks that short cut against the pivot on the first series.
func squaresCoverage(t *testing.T, n int, theta float64, trend periodogram.Trend, series int) (ordered, plain int) {
	const side, checked = 0.025, 30
	e := must(spbb.MA1(n, spbb.UnconditionalLeastSquares, trend))
	local, likelihood := e.LocalRoot(), must(spbb.MA1(n, spbb.MaximumLikelihood, trend))
	lower, upper := must(local.Quantile(side, theta, nil)), must(local.Quantile(1-side, theta, nil))
	masses := must(local.Masses(t.Context(), theta, nil))
	rng := rand.New(rand.NewPCG(uint64(n), 7))
	for i := range series {
		x := drawMA1(n, theta, rng)
		root := must(local.Estimate(x))
		accepted := lower <= root && root <= upper
		if accepted {
			plain++
		}
		if accepted && math.Abs(root) == 1 {
			p := must(must(likelihood.Pivot(x, nil)).PValues(theta))
			outer, inner := p.Greater, p.Less+1-masses.Upper
			if root < 0 {
				outer, inner = p.Less, p.Greater+1-masses.Lower
			}
			accepted = outer >= side && inner >= side
		}
		if accepted {
			ordered++
		}
		if i < checked && accepted != (must(must(e.Pivot(x, nil)).PValues(theta)).TwoSided >= 2*side) {
			t.Errorf("n = %d, θ = %v: the pivot and its critical values differ on series %d", n, theta, i)
		}
	}
	return ordered, plain
}

func TestLeastSquaresCoverage(t *testing.T) {
	testkit.Long(t)
	const series = 4000
	for _, trend := range trends[:2] {
		for _, n := range []int{20, 50} {
			for _, theta := range []float64{-1, -0.8, 0, 0.4, 0.8} {
				ordered, plain := squaresCoverage(t, n, theta, trend, series)
				name := fmt.Sprintf("mean known %t, n = %d, θ = %v", trend == periodogram.KeepMean, n, theta)
				testkit.Rate(t, name, ordered, series, 0.93, 0.97)
				testkit.Rate(t, name+", the local root alone", plain, series, 0.93, 1)
			}
		}
	}
}

// The two algorithms differ in their Jacobians alone. This compares each factor of
// equation (7) with the truth, near the mode.
func TestWhyTheAlgorithmsDiffer(t *testing.T) {
	const n, at, theta, draws = 10, 0.5, 0.4, 1_000_000
	e := must(spbb.MA1(n, spbb.MaximumLikelihood, periodogram.KeepMean))
	density := func(jacobian spbb.Jacobian) float64 {
		return must(e.Density(t.Context(), at, theta, &spbb.Options{Jacobian: jacobian}))
	}
	// Ψ(t) is Σ u_k z_k², by the weights of the likelihood in the sine basis.
	weights := func(t float64) (u [n]float64) {
		var c, o [n]float64
		var mean float64
		for k := range n {
			c[k] = math.Cos(float64(k+1) * math.Pi / (n + 1))
			o[k] = 1 + t*t + 2*t*c[k]
			mean += c[k] / o[k] / n
		}
		for k := range n {
			u[k] = (c[k]/o[k] - mean) / o[k] * (1 + theta*theta + 2*theta*c[k])
		}
		return u
	}
	// The true density of roots is the chance of a change of sign in a narrow bin, over its width.
	const width = 0.04
	left, right := weights(at-width/2), weights(at+width/2)
	rng := rand.New(rand.NewPCG(8, 9))
	var roots float64
	for range draws {
		var a, b float64
		for k := range n {
			z := rng.NormFloat64()
			a, b = a+left[k]*z*z, b+right[k]*z*z
		}
		if a*b < 0 {
			roots += 1 / width / draws
		}
	}
	const step = 1e-4
	law := must(e.Law(at, theta))
	exact := (must(law.Tails(step, quadform.Exact)).CDF - must(law.Tails(-step, quadform.Exact)).CDF) / (2 * step)
	marginal := must(law.Density(0))
	first, second := density(spbb.Skovgaard), density(spbb.Algorithm2)
	t.Logf("density of Ψ at 0: saddlepoint %.4f, exact %.4f", marginal, exact)
	t.Logf("Jacobian: Algorithm 1 %.3f, Algorithm 2 %.3f, true %.3f", first/marginal, second/marginal, roots/exact)
	t.Logf("density: Algorithm 1 %.3f (%.3f from 2,000 draws), Algorithm 2 %.3f, true %.3f", first, density(spbb.Algorithm1), second, roots)
	testkit.Ratio(t, "the Jacobian of Algorithm 2", second/marginal, roots/exact, 0.1)
	testkit.Ratio(t, "the density of Algorithm 1", first, roots, 0.1)
}
