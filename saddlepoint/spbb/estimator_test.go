package spbb_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
)

var trends = []periodogram.Trend{periodogram.KeepMean, periodogram.RemoveMean, periodogram.RemoveLine}

func toeplitz(n int, bands ...float64) *mat.SymDense {
	a := mat.NewSymDense(n, nil)
	for k, v := range bands {
		for i := k; i < n; i++ {
			a.SetSym(i-k, i, v)
		}
	}
	return a
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

// contrasts returns an orthonormal basis of the vectors orthogonal to a trend.
func contrasts(n int, trend periodogram.Trend) mat.Matrix {
	terms := slices.Index(trends, trend)
	design := mat.NewDense(n, 2, nil)
	design.Apply(func(i, j int, _ float64) float64 { return math.Pow(float64(i), float64(j)) }, design)
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(design)
	qr.QTo(&q)
	return q.Slice(0, n, terms, n)
}

// denseEstimator is the root of e'A(t)e, where e is a series less its trend.
func denseEstimator(n int, model spectral.Model, trend periodogram.Trend, a func(t float64) mat.Matrix) *spbb.Estimator {
	psi := a
	if trend != periodogram.KeepMean {
		q := contrasts(n, trend)
		psi = func(t float64) mat.Matrix { return product(q, q.T(), a(t), q, q.T()) }
	}
	return must(spbb.New(spbb.Equation{
		Psi: func(t float64) quadform.Quadratic { return quadform.Quadratic{A: psi(t)} },
		Data: func(theta0 float64) (quadform.Data, error) {
			gamma, err := spectral.Process{Model: model, Params: []float64{theta0}}.Autocovariances(n - 1)
			return quadform.Normal{Cov: toeplitz(n, gamma...)}, err
		},
		Range: spectral.Range{Lower: -0.99, Upper: 0.99},
	}))
}

// compare checks that two estimators have the same law and the same estimate.
func compare(t *testing.T, name string, fast, dense *spbb.Estimator, theta0, tol float64) {
	t.Helper()
	for _, at := range []float64{-0.6, 0, theta0, 0.8} {
		for key, opts := range inversions {
			got, want := must(fast.Tails(at, theta0, opts)), must(dense.Tails(at, theta0, opts))
			testkit.Close(t, fmt.Sprint(name, " ", key, " relative error at ", at), got.PercentError(want)/100, 0, tol)
		}
		testkit.Ratio(t, name+" density", must(fast.Density(t.Context(), at, theta0, nil)), must(dense.Density(t.Context(), at, theta0, nil)), 1e-6)
	}
}

func denseMoments(n int, trend periodogram.Trend) *spbb.Estimator {
	return denseEstimator(n, spectral.ARMA{Q: 1}, trend, func(t float64) mat.Matrix { return toeplitz(n, -2*t, 1+t*t) })
}

// restricted returns P = Q(Q'ΩQ)⁻¹Q' for the contrasts Q, and ln det Q'ΩQ over its order.
func restricted(n int, trend periodogram.Trend, t float64) (p *mat.Dense, logDet float64) {
	q := contrasts(n, trend)
	inner := product(q.T(), toeplitz(n, 1+t*t, t), q)
	logDet, _ = mat.LogDet(inner)
	if err := inner.Inverse(inner); err != nil {
		panic(err)
	}
	_, order := q.Dims()
	return product(q, inner, q.T()), logDet / float64(order)
}

func TestMA1RouteEqualsTheDenseOne(t *testing.T) {
	for _, n := range []int{9, 30} {
		for terms, trend := range trends {
			name := fmt.Sprintf("n = %d, trend %d, ", n, trend)
			compare(t, name+"moments", must(spbb.MA1(n, spbb.Moments, trend)), denseMoments(n, trend), 0.4, 1e-10)
			likelihood := denseEstimator(n, spectral.ARMA{Q: 1}, trend, func(t float64) mat.Matrix {
				p, _ := restricted(n, trend, t)
				rate := product(p, toeplitz(n, 2*t, 1))
				a := product(rate, p)
				p.Scale(rate.Trace()/float64(n-terms), p)
				a.Sub(a, p)
				return a
			})
			compare(t, name+"likelihood", must(spbb.MA1(n, spbb.MaximumLikelihood, trend)), likelihood, 0.4, 1e-10)
			squares := denseEstimator(n, spectral.ARMA{Q: 1}, trend, func(t float64) mat.Matrix {
				lower := mat.NewTriDense(n, mat.Lower, nil)
				lower.Copy(toeplitz(n, 1, t))
				var inverse mat.Dense
				if err := inverse.Inverse(lower); err != nil {
					panic(err)
				}
				lower.Copy(toeplitz(n, 0, 1))
				return product(inverse.T(), &inverse, lower, &inverse)
			})
			compare(t, name+"conditional", must(spbb.MA1(n, spbb.ConditionalLeastSquares, trend)), squares, 0.4, 1e-10)
		}
	}
}

func TestAR1RouteEqualsTheDenseOne(t *testing.T) {
	const n = 40
	x := testkit.Normal(n, 1)
	for method, ends := range map[spbb.AR1Method][2]float64{spbb.Burg: {0.5, 0.5}, spbb.YuleWalker: {1, 1}, spbb.LeastSquares: {1, 0}} {
		dense := denseEstimator(n, spectral.ARMA{P: 1}, periodogram.KeepMean, func(t float64) mat.Matrix {
			a := toeplitz(n, -t, 0.5)
			a.SetSym(0, 0, -t*ends[0])
			a.SetSym(n-1, n-1, -t*ends[1])
			return a
		})
		fast := must(spbb.AR1(n, method))
		compare(t, fast.String(), fast, dense, -0.3, 1e-10)
		compare(t, fast.String(), fast, dense, 0.95, 1e-10)
		testkit.Close(t, "estimate", must(fast.Estimate(x)), must(dense.Estimate(x)), 1e-12)
		if masses := must(fast.Masses(t.Context(), 0.9, nil)); masses != (spbb.Masses{}) {
			t.Errorf("%v has masses: %v", fast, masses)
		}
		for _, phi := range []float64{-0.999999, 0.5, 0.999999} {
			covers, _, _ := coverage(fast, fast, phi)
			testkit.Close(t, fmt.Sprint(fast, " coverage at ", phi), covers, 0.95, 0.01)
		}
	}
}

func TestMA1EstimatesAreGlobalOptima(t *testing.T) {
	const n = 12
	grid := floats.Span(make([]float64, 201), -1, 1)
	for _, trend := range trends {
		inverses, logDets := make([]*mat.Dense, len(grid)), make([]float64, len(grid))
		for i, at := range grid {
			inverses[i], logDets[i] = restricted(n, trend, at)
		}
		for seed := range uint64(60) {
			x := testkit.Normal(n, seed)
			v := mat.NewVecDense(n, x)
			for method, penalty := range map[spbb.MA1Method]float64{spbb.MaximumLikelihood: 1, spbb.UnconditionalLeastSquares: 0} {
				criterion := make([]float64, len(grid))
				for i := range grid {
					criterion[i] = math.Log(mat.Inner(v, inverses[i], v)) + penalty*logDets[i]
				}
				testkit.Close(t, fmt.Sprint("method ", method, ", trend ", trend, ", seed ", seed), must(must(spbb.MA1(n, method, trend)).Estimate(x)), grid[floats.MinIdx(criterion)], 0.01)
			}
		}
	}
}

// The wanted masses are from an independent simulation in NumPy, with 40,000 series.
func TestSimulatedMasses(t *testing.T) {
	for method, want := range map[spbb.MA1Method]float64{spbb.MaximumLikelihood: 0.199, spbb.UnconditionalLeastSquares: 0.49, spbb.ConditionalLeastSquares: 0.10} {
		e := must(spbb.MA1(10, method, periodogram.KeepMean))
		masses := must(e.Masses(t.Context(), 0.4, &spbb.Options{Draws: 10_000}))
		testkit.Rate(t, e.String()+" at +1", int(masses.Upper*10_000), masses.Draws, want-0.005, want+0.005)
		one, two := must(e.Masses(t.Context(), 0.4, &spbb.Options{Draws: 500, Workers: 1})), must(e.Masses(t.Context(), 0.4, &spbb.Options{Draws: 500, Workers: 2}))
		if one != two {
			t.Errorf("one worker gives %v, and two %v", one, two)
		}
	}
}

func TestClippedEstimateAtAnEnd(t *testing.T) {
	x := []float64{1, 2, 3, 3, 2, 1, -1, -2, -3, -2}
	for _, method := range []spbb.MA1Method{spbb.ClippedMoments, spbb.ClippedLikelihood} {
		pivot := must(must(spbb.MA1(len(x), method, periodogram.KeepMean)).Pivot(x, nil))
		if p := must(pivot.PValues(0.8)); pivot.Statistic != 1 || p.Less != 1 || p.Greater < 0.33 {
			t.Errorf("method %d: the statistic is %v with %v, want 1 with the whole mass there", method, pivot.Statistic, p)
		}
	}
}

// At t = 0.7 an independent prototype has the Jacobians 18.33 and 15.45.
func TestTheTwoAlgorithms(t *testing.T) {
	e := must(spbb.MA1(10, spbb.MaximumLikelihood, periodogram.KeepMean))
	density := func(jacobian spbb.Jacobian, draws int) float64 {
		return must(e.Density(t.Context(), 0.7, 0.4, &spbb.Options{Jacobian: jacobian, Draws: draws}))
	}
	limit := density(spbb.Skovgaard, 0)
	testkit.Ratio(t, "Algorithm 1", density(spbb.Algorithm1, 20_000), limit, 0.03)
	testkit.Ratio(t, "Algorithm 2", density(spbb.Algorithm2, 0), limit*15.45/18.33, 0.002)
}

func TestDensityWhereTheSlopeIsFixed(t *testing.T) {
	location := must(spbb.New(spbb.Equation{
		Psi: func(t float64) quadform.Quadratic { return quadform.Quadratic{B: []float64{1}, C: -t} },
		Data: func(mean float64) (quadform.Data, error) {
			return quadform.Normal{Mean: []float64{mean}, Cov: toeplitz(1, 1)}, nil
		},
		Range: spectral.Range{Lower: -9, Upper: 9},
	}))
	likelihood := must(spbb.MA1(10, spbb.MaximumLikelihood, periodogram.KeepMean))
	for jacobian := range spbb.Algorithm2 + 1 {
		opts := &spbb.Options{Jacobian: jacobian}
		testkit.Close(t, "normal density", must(location.Density(t.Context(), 3, 2, opts)), math.Exp(-0.5)/math.Sqrt(2*math.Pi), 1e-9)
		testkit.Close(t, "density at an end", must(likelihood.Density(t.Context(), 1, 0.4, opts)), 0, 1e-12)
	}
}

func TestDensityAgreesWithTheCDF(t *testing.T) {
	for _, e := range []*spbb.Estimator{
		must(spbb.MA1(40, spbb.Moments, periodogram.RemoveMean)), must(spbb.AR1(40, spbb.Burg)),
		must(spbb.Whittle(40, spectral.ARMA{P: 1}, nil)), must(spbb.Whittle(400, spectral.ARFIMA{}, nil)),
	} {
		from, to := must(e.Quantile(0.05, 0.2, nil)), must(e.Quantile(0.9, 0.2, nil))
		for _, jacobian := range []spbb.Jacobian{spbb.Daniels, spbb.Skovgaard} {
			mass := quad.Fixed(func(at float64) float64 {
				return must(e.Density(t.Context(), at, 0.2, &spbb.Options{Jacobian: jacobian}))
			}, from, to, 5, nil, 0)
			testkit.Ratio(t, fmt.Sprint(e, " with Jacobian ", jacobian), mass, 0.85, 0.08)
		}
	}
}

func TestQuantilesApproachTheNormalLimit(t *testing.T) {
	const n, theta0, z = 20_000, 0.4, 1.959964
	moments := must(spbb.MA1(n, spbb.Moments, periodogram.RemoveMean))
	for _, e := range []*spbb.Estimator{
		moments, moments.Statistic(), must(spbb.MA1(n, spbb.MaximumLikelihood, periodogram.RemoveLine)), must(spbb.AR1(n, spbb.LeastSquares)),
		must(spbb.Whittle(n, spectral.ARFIMA{}, nil)), must(spbb.Whittle(n, spectral.ARMA{P: 1}, nil)),
	} {
		width := must(e.Quantile(0.975, theta0, nil)) - must(e.Quantile(0.025, theta0, nil))
		testkit.Ratio(t, e.String(), width, 2*z*math.Sqrt(must(e.AsymptoticVariance(theta0))), 0.01)
	}
}

// builders returns a way to make each built-in estimator.
func builders() (all []func(n int) (*spbb.Estimator, error)) {
	for _, trend := range trends {
		for method := range spbb.ConditionalLeastSquares + 1 {
			all = append(all, func(n int) (*spbb.Estimator, error) { return spbb.MA1(n, method, trend) })
		}
		for _, model := range models {
			all = append(all, func(n int) (*spbb.Estimator, error) {
				return spbb.Whittle(n, model, &spbb.WhittleOptions{Trend: trend})
			})
		}
	}
	for method := range spbb.LeastSquares + 1 {
		all = append(all, func(n int) (*spbb.Estimator, error) { return spbb.AR1(n, method) })
	}
	return all
}

func TestEveryShortLengthAndAwkwardSeries(t *testing.T) {
	shapes := map[string]func(time float64) float64{
		"noise":    func(time float64) float64 { return math.Sin(1000 * time * time) },
		"ramp":     func(time float64) float64 { return time },
		"parabola": func(time float64) float64 { return time * time },
		"zigzag":   func(time float64) float64 { return math.Cos(math.Pi * time) },
		"wave":     func(time float64) float64 { return math.Cos(math.Pi * time / 4) },
		"spike":    func(time float64) float64 { return max(0, 1-time) },
	}
	for _, build := range builders() {
		for n := range 51 {
			e, err := build(n)
			if err != nil {
				if n > 6 || !errors.Is(err, spbb.ErrShort) || !strings.Contains(err.Error(), "at least") {
					t.Errorf("n = %d: %v", n, err)
				}
				continue
			}
			for name, shape := range shapes {
				if n > 17 && name != "noise" {
					continue
				}
				x := make([]float64, n)
				for i := range x {
					x[i] = shape(float64(i))
				}
				pivot, err := e.Pivot(x, nil)
				if errors.Is(err, spbb.ErrConstant) && name != "noise" {
					continue
				}
				testkit.Must(t, err)
				for _, theta0 := range []float64{e.Range().Lower, 0, e.Range().Upper} {
					if p, err := pivot.PValues(theta0); err != nil || !(0 <= p.TwoSided && p.TwoSided <= 1 && p.Less+p.Greater > 0.999) {
						t.Errorf("%v, %s of %d values, at %v: %v, %v", e, name, n, theta0, p, err)
					}
				}
			}
		}
	}
}

func failure[T any](_ T, err error) error { return err }

func TestBadInput(t *testing.T) {
	ctx, nan := t.Context(), math.NaN()
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	e := must(spbb.MA1(5, spbb.MaximumLikelihood, periodogram.RemoveMean))
	own := func(sign float64) *spbb.Estimator {
		return must(spbb.New(spbb.Equation{
			Psi:   func(t float64) quadform.Quadratic { return quadform.Quadratic{B: []float64{sign}, C: -sign * t} },
			Data:  func(float64) (quadform.Data, error) { return nil, context.DeadlineExceeded },
			Range: spectral.Range{Lower: -1, Upper: 1},
		}))
	}
	for _, c := range []struct {
		name      string
		err, kind error
	}{
		{"NaN", failure(e.Estimate([]float64{1, 2, nan, 4, 3})), spbb.ErrNonFinite},
		{"constant", failure(e.Pivot([]float64{2, 2, 2, 2, 2}, nil)), spbb.ErrConstant},
		{"length", failure(e.Estimate([]float64{1, 2})), spbb.ErrOption},
		{"not invertible", failure(e.Tails(0, 1.1, nil)), spbb.ErrRegion},
		{"NaN point", failure(e.Tails(nan, 0, nil)), spbb.ErrNonFinite},
		{"NaN value", failure(e.Masses(ctx, nan, nil)), spbb.ErrNonFinite},
		{"probability", failure(e.Quantile(1, 0, nil)), spbb.ErrOption},
		{"inversion", failure(e.Quantile(0.5, 0, &spbb.Options{Inversion: 5})), spbb.ErrOption},
		{"Jacobian", failure(e.Density(ctx, 0, 0, &spbb.Options{Jacobian: 9})), spbb.ErrOption},
		{"draws", failure(e.Masses(ctx, 0, &spbb.Options{Draws: -1})), spbb.ErrOption},
		{"cancelled", failure(e.Masses(cancelled, 0, nil)), context.Canceled},
		{"empty estimator", failure(new(spbb.Estimator).Tails(0, 0, nil)), spbb.ErrOption},
		{"empty pivot", failure(new(spbb.Pivot).PValues(0)), spbb.ErrOption},
		{"MA(1) method", failure(spbb.MA1(9, -1, 0)), spbb.ErrOption},
		{"AR(1) method", failure(spbb.AR1(9, 7)), spbb.ErrOption},
		{"trend", failure(spbb.MA1(9, 0, 7)), spbb.ErrOption},
		{"model", failure(spbb.Whittle(50, spectral.ARFIMA{P: 1}, nil)), spbb.ErrModel},
		{"no model", failure(spbb.Whittle(50, nil, nil)), spbb.ErrModel},
		{"long and dense", failure(spbb.MA1(1e6, spbb.ConditionalLeastSquares, 0)), spbb.ErrOption},
		{"long and true", failure(spbb.Whittle(1e6, spectral.ARFIMA{}, &spbb.WhittleOptions{Route: spbb.TrueCovariance})), spbb.ErrOption},
		{"no equation", failure(spbb.New(spbb.Equation{})), spbb.ErrOption},
		{"rising equation", failure(own(-1).Estimate([]float64{0.3})), spbb.ErrOption},
		{"flat equation", failure(own(0).Estimate([]float64{0.3})), spbb.ErrConstant},
		{"the user's error", failure(own(1).Quantile(0.5, 0, nil)), context.DeadlineExceeded},
		{"no variance", failure(own(1).AsymptoticVariance(0)), spbb.ErrOption},
	} {
		testkit.Is(t, c.name, c.err, c.kind)
	}
	for y, want := range map[float64]float64{-3: -1, 0.3: 0.3, 3: 1} {
		testkit.Close(t, "clipped root", must(own(1).Estimate([]float64{y})), want, 1e-14)
	}
}

// BenchmarkMA1 times one tail at n = 1,000 by the sine basis and by the dense route.
func BenchmarkMA1(b *testing.B) {
	const n = 1000
	dense := denseMoments(n, periodogram.KeepMean)
	for name, build := range map[string]func() *spbb.Estimator{
		"dense":        func() *spbb.Estimator { return dense },
		"sine":         func() *spbb.Estimator { return must(spbb.MA1(n, spbb.Moments, periodogram.KeepMean)) },
		"unknown mean": func() *spbb.Estimator { return must(spbb.MA1(n, spbb.Moments, periodogram.RemoveMean)) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(build().Tails(0.45, 0.4, nil))
			}
		})
	}
}
