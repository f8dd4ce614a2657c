package spectral_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/modelcase"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
)

// denseInnovations returns L⁻¹x less its projection on L⁻¹Z, from the Cholesky factor itself.
func denseInnovations(t *testing.T, p spectral.Process, x []float64, regressors [][]float64) []float64 {
	p.Sigma2 = 1
	n, gamma := len(x), must(p.Autocovariances(len(x)-1))
	covariance := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			covariance.SetSym(i, j, gamma[i-j])
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(covariance) {
		t.Fatal("the covariance is not positive definite")
	}
	var lower mat.TriDense
	cholesky.LTo(&lower)
	var e, z, beta, fitted mat.Dense
	testkit.Must(t, lower.SolveTo(&e, false, mat.NewDense(n, 1, x)))
	testkit.Must(t, lower.SolveTo(&z, false, mat.NewDense(len(regressors), n, slices.Concat(regressors...)).T()))
	testkit.Must(t, beta.Solve(&z, &e))
	fitted.Mul(&z, &beta)
	e.Sub(&e, &fitted)
	return e.RawMatrix().Data
}

func TestInnovationsAreThoseOfTheCholeskyFactor(t *testing.T) {
	const n = 60
	x, line := testkit.Normal(n, 1), series.Preparation{Trend: true}.Regressors(n)
	modelcase.ForEach(t, func(t *testing.T, p spectral.Process) {
		testkit.CloseAll(t, "innovations", must(p.Innovations(t.Context(), x, line[1:])), denseInnovations(t, p, x, line), 1e-6)
	})
}

func TestInnovationsOfAnIntegratedSeriesAreThoseOfItsDifferences(t *testing.T) {
	y := testkit.Normal(60, 1)
	x := floats.CumSum(make([]float64, 61), append([]float64{7}, y...))
	got := must(fractional(1.3).Innovations(t.Context(), x, series.Preparation{Trend: true}.Regressors(61)))
	testkit.CloseAll(t, "innovations", got, denseInnovations(t, fractional(0.3), y, series.Preparation{}.Regressors(60)), 1e-10)
}

// Beyond the exact predictors, the innovations may differ from the exact ones by a few hundredths.
func TestInnovationsOfALongSeriesAreCloseToExact(t *testing.T) {
	const n = 1400
	for _, p := range []spectral.Process{
		fractional(0.45), {Model: spectral.ARMA{Q: 1}, Params: []float64{-0.999}}, {Model: spectral.ARMA{P: 2}, Params: []float64{1.88, -0.882}},
	} {
		x := must(p.Simulate(n, nil))
		got, want := must(p.Innovations(t.Context(), x, nil)), denseInnovations(t, p, x, series.Preparation{}.Regressors(n))
		testkit.CloseAll(t, p.Model.String(), got, want, 0.1)
	}
}

// Whitening a replicate must give back the innovations, but for their signs and the projection
// on the constant.
func TestWildReplicatesKeepTheSizeOfEachInnovation(t *testing.T) {
	for _, n := range []int{400, 3000} {
		for _, p := range []spectral.Process{fractional(0.3), fractional(1.2), {Model: spectral.ARMA{P: 1, Q: 1}, Params: []float64{0.8, 0.4}}} {
			x := must(p.Simulate(n, nil))
			e := must(p.Innovations(t.Context(), x, nil))
			again := must(p.Innovations(t.Context(), must(spectral.NewResampler(t.Context(), p, x, nil)).Wild(nil, nil), nil))
			signs := stat.Correlation(e, again, nil)
			for i := range e {
				e[i], again[i] = math.Abs(e[i]), math.Abs(again[i])
			}
			if sizes := stat.Correlation(e, again, nil); sizes < 0.98 || math.Abs(signs) > 0.3 {
				t.Errorf("%v at %v, n = %d: the innovations have the correlation %.2f, and their sizes %.3f", p.Model, p.Params, n, signs, sizes)
			}
		}
	}
}

// The variance of x_t - x_0 is 2(γ_0 - γ_t), which 2,000 replicates estimate to 3%.
func TestGaussianReplicatesHaveTheVariogramOfTheProcess(t *testing.T) {
	const count = 2000
	for _, n := range []int{50, 600} {
		for _, p := range []spectral.Process{fractional(0.3), {Model: spectral.ARMA{P: 2}, Params: []float64{1.88, -0.882}, Sigma2: 4}} {
			gamma, src := must(p.Autocovariances(n-1)), rand.NewPCG(1, 2)
			r := must(spectral.NewResampler(t.Context(), p, testkit.Normal(n, 1), nil)).Clone()
			variance, x := make([]float64, n), make([]float64, n)
			for range count {
				for lag, v := range r.Gaussian(x, src) {
					variance[lag] += (v - x[0]) * (v - x[0]) / count
				}
			}
			for _, lag := range []int{1, 10, n - 1} {
				testkit.Ratio(t, fmt.Sprint(p.Model, n, lag), variance[lag], 2*(gamma[0]-gamma[lag]), 0.12)
			}
		}
	}
}

func TestAShapeTooRoughToIntegrateHasInnovations(t *testing.T) {
	const years = 50
	x, src := make([]float64, 12*years), rand.NewPCG(1, 2)
	for month := range 12 {
		for year, v := range must(fractional(0.3).Simulate(years, src)) {
			x[12*year+month] = v
		}
	}
	e := must(spectral.Process{Model: seasonalPoles(0), Params: []float64{0.3}}.Innovations(t.Context(), x, nil))
	testkit.Close(t, "variance", stat.Variance(e, nil), 1, 0.15)
	testkit.Close(t, "correlation at a year", stat.Correlation(e[12:], e[:len(e)-12], nil), 0, 0.12)
}

func TestForecastsUndoLogarithmsAndDifferences(t *testing.T) {
	const horizon = 4
	x, p := testkit.Normal(40, 1), spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{0.5}, Sigma2: 0.04}
	last, step, mean := x[39], x[39]-x[38], 0.1

	// With a known mean, the differences of an AR(1) have closed forms.
	f := must(p.Forecast(t.Context(), x, horizon, &spectral.ForecastOptions{Differences: 1, Mean: &mean}))
	level, variance, weight := last, 0.0, 0.0
	for h := range horizon {
		level += mean + math.Pow(0.5, float64(h+1))*(step-mean)
		weight += math.Pow(0.5, float64(h))
		variance += 0.04 * weight * weight
		testkit.Close(t, "forecast", f.Estimate[h], level, 1e-10)
		testkit.Close(t, "standard error", f.StdErr[h], math.Sqrt(variance), 1e-10)
	}

	// An estimated mean of the differences is the drift of a model with that much more memory.
	got := must(fractional(0.2).Forecast(t.Context(), x, horizon, &spectral.ForecastOptions{Differences: 1}))
	want := must(fractional(1.2).Forecast(t.Context(), x, horizon, &spectral.ForecastOptions{Line: true}))
	testkit.CloseAll(t, "with a drift", slices.Concat(got.Estimate, got.StdErr), slices.Concat(want.Estimate, want.StdErr), 1e-9)

	positive := make([]float64, len(x))
	for i, v := range x {
		positive[i] = math.Exp(v)
	}
	logged := testkit.RoundTrip(t, must(p.Forecast(t.Context(), positive, horizon, &spectral.ForecastOptions{Log: true, Differences: 1, Mean: &mean})))
	for h := range horizon {
		law := distuv.LogNormal{Mu: f.Estimate[h], Sigma: f.StdErr[h]}
		testkit.CloseAll(t, "lognormal", []float64{logged.Estimate[h], logged.StdErr[h], logged.Upper[h]},
			[]float64{law.Median(), law.StdDev(), law.Quantile(0.975)}, 1e-9)
	}
}

// Under long memory, half the variance of a mean can come from a past that the weights do not reach.
func TestLongReplicatesHaveTheVarianceOfTheMean(t *testing.T) {
	const n, count = 600, 2000
	process := spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0.42}}
	gamma, err := process.Autocovariances(n - 1)
	testkit.Must(t, err)
	want := -gamma[0] / n
	for lag, v := range gamma {
		want += 2 * v * float64(n-lag) / (n * n)
	}
	x, err := process.Simulate(n, nil)
	testkit.Must(t, err)
	resampler, err := spectral.NewResampler(t.Context(), process, x, nil)
	testkit.Must(t, err)
	for name, draw := range map[string]func([]float64, rand.Source) []float64{"wild": resampler.Wild, "Gaussian": resampler.Gaussian} {
		var got float64
		src := rand.NewPCG(1, 1)
		for range count {
			mean := floats.Sum(draw(x, src)) / n
			got += mean * mean / count
		}
		testkit.Ratio(t, name, got, want, 0.2) // the wild ones have the variance of this series' own innovations
	}
}
