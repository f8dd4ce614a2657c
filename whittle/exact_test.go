package whittle_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func sampleOf(tb testing.TB, model spectral.Model, params []float64, n int, gaps ...int) []float64 {
	x, err := spectral.Process{Model: model, Params: params}.Simulate(n, rand.NewPCG(uint64(n), 15))
	testkit.Must(tb, err)
	for _, t := range gaps {
		x[t] = math.NaN()
	}
	return x
}

func fitOfSeries(tb testing.TB, s series.Series, p series.Preparation, model spectral.Model, opts whittle.Options) *whittle.Result {
	tb.Helper()
	fit, err := whittle.FitSeries(tb.Context(), s, p, model, &opts)
	testkit.Must(tb, err)
	return fit
}

// dense is the textbook regression of a stationary series on some columns, with the rows of its gaps
// dropped. The columns may go on into the future.
type dense struct {
	gamma    []float64
	times    []int
	columns  [][]float64
	chol     mat.Cholesky
	x        *mat.Dense
	cov      mat.Dense // of the coefficients, at unit variance
	b, alpha mat.VecDense
	squares  float64
}

func newDense(t *testing.T, process spectral.Process, y []float64, columns [][]float64) *dense {
	gamma, err := spectral.Process{Model: process.Model, Params: process.Params}.Autocovariances(len(columns[0]))
	testkit.Must(t, err)
	d := &dense{gamma: gamma, columns: columns}
	var observed []float64
	for time, v := range y {
		if !math.IsNaN(v) {
			d.times, observed = append(d.times, time), append(observed, v)
		}
	}
	n := len(observed)
	g := mat.NewSymDense(n, nil)
	d.x = mat.NewDense(n, len(columns), nil)
	for i, time := range d.times {
		for j, earlier := range d.times[:i+1] {
			g.SetSym(i, j, gamma[time-earlier])
		}
		for a, column := range columns {
			d.x.Set(i, a, column[time])
		}
	}
	d.chol.Factorize(g)
	var solved mat.Dense
	var right, residuals mat.VecDense
	testkit.Must(t, d.chol.SolveTo(&solved, d.x))
	d.cov.Mul(d.x.T(), &solved)
	testkit.Must(t, d.cov.Inverse(&d.cov))
	right.MulVec(solved.T(), mat.NewVecDense(n, observed))
	d.b.MulVec(&d.cov, &right)
	residuals.MulVec(d.x, &d.b)
	residuals.SubVec(mat.NewVecDense(n, observed), &residuals)
	testkit.Must(t, d.chol.SolveVecTo(&d.alpha, &residuals))
	d.squares = mat.Dot(&residuals, &d.alpha)
	return d
}

func (d *dense) logLik(restricted bool) float64 {
	n, logDet := float64(len(d.times)), d.chol.LogDet()
	if restricted {
		logCov, _ := mat.LogDet(&d.cov)
		n, logDet = n-float64(len(d.columns)), logDet-logCov
	}
	return -n/2*(math.Log(2*math.Pi*d.squares/n)+1) - logDet/2
}

// krige returns the best linear unbiased prediction at a time, and its variance (Goldberger, 1962).
func (d *dense) krige(t *testing.T, time int) (estimate, variance float64) {
	c, row := mat.NewVecDense(len(d.times), nil), mat.NewVecDense(len(d.columns), nil)
	for i, earlier := range d.times {
		c.SetVec(i, d.gamma[time-earlier])
	}
	for a, column := range d.columns {
		row.SetVec(a, column[time])
	}
	var weights, excess mat.VecDense
	testkit.Must(t, d.chol.SolveVecTo(&weights, c))
	excess.MulVec(d.x.T(), &weights)
	excess.SubVec(row, &excess)
	return mat.Dot(row, &d.b) + mat.Dot(c, &d.alpha), d.gamma[0] - mat.Dot(c, &weights) + mat.Inner(&excess, &d.cov, &excess)
}

func TestEveryLikelihoodAgreesWithDenseAlgebra(t *testing.T) {
	const n, horizon, period, tolerance = 70, 5, 3, 1e-7
	own := spectral.Custom{
		Params:   []spectral.Parameter{{Name: "a", Bounds: spectral.Range{Lower: -1, Upper: 1}}},
		LogShape: func(w float64, a []float64) float64 { return 2 * a[0] * math.Cos(2*w) },
	}
	regressor, columns := testkit.Normal(n+horizon, 9), make([][]float64, 4)
	for time := range n + horizon {
		season := [period][]float64{{1, 0}, {0, 1}, {-1, -1}}[time%period]
		for a, v := range slices.Concat([]float64{1, float64(time) - (n-1)/2.0}, season) {
			columns[a] = append(columns[a], v)
		}
	}
	columns = append(columns, regressor)
	for _, truth := range []spectral.Process{
		{Model: spectral.ARMA{P: 2, Q: 1}, Params: []float64{0.5, -0.3, 0.4}},
		{Model: spectral.ARIMA{P: 1, SeasonalQ: 1, Period: 4}, Params: []float64{0.5, 0.4}},
		{Model: spectral.ARFIMA{}, Params: []float64{0.1}},
		{Model: spectral.FEXP{K: 1, Pole: 1}, Params: []float64{0.2, 0.2}},
		{Model: own, Params: []float64{0.4}},
	} {
		for _, c := range []struct {
			gaps []int
			whittle.Options
		}{
			{nil, whittle.Options{}}, {nil, whittle.Options{Exact: true}},
			{[]int{0, 9, 10, 11, 40, 69}, whittle.Options{Exact: true}}, {[]int{1, 30, 68}, whittle.Options{}},
		} {
			y := sampleOf(t, truth.Model, truth.Params, n, c.gaps...)
			floats.AddScaled(y, 3, regressor[:n])
			s := series.Series{Values: y, Regressors: []series.Regressor{{Name: "x", Values: regressor}}}
			fit := fitOfSeries(t, s, series.Preparation{Trend: true, SeasonalMeans: period}, truth.Model, c.Options)
			name, want := fmt.Sprintf("%v, gaps %v, exact %v", truth.Model, c.gaps, c.Exact), newDense(t, fit.Process(), y, columns)

			if fit.REML != (c.gaps != nil && !c.Exact) || fit.Missing != len(c.gaps) || !fit.Converged {
				t.Errorf("%s: got %v", name, fit)
			}
			if fit.Exact {
				testkit.Close(t, name+": loglik", fit.LogLik, want.logLik(fit.REML), tolerance)
				for a := range fit.Estimate {
					for _, step := range []float64{-1e-3, 1e-3} {
						moved := fit.Process()
						if moved.Params[a] += step; !fit.Boundary && newDense(t, moved, y, columns).logLik(fit.REML) > fit.LogLik {
							t.Errorf("%s: %v is not a maximum in %s", name, fit.Estimate, fit.Names[a])
						}
					}
				}
			}
			regression, err := fit.Regression(t.Context())
			testkit.Must(t, err)
			b, df := want.b.RawVector().Data, len(want.times)
			if !c.Exact {
				df -= len(columns)
			}
			for i, estimate := range []float64{b[0], b[1], b[2], b[3], -b[2] - b[3], b[4]} {
				testkit.Close(t, name+": "+regression[i].Name, regression[i].Estimate, estimate, tolerance)
			}
			testkit.Close(t, name+": std. err.", regression[5].StdErr, math.Sqrt(want.squares/float64(df)*want.cov.At(4, 4)), tolerance)
			testkit.RoundTrip(t, &regression)
			testkit.RoundTrip(t, fit)

			forecast, err := fit.Forecast(t.Context(), horizon, nil)
			testkit.Must(t, err)
			for h := range horizon {
				estimate, variance := want.krige(t, n+h)
				testkit.CloseAll(t, name+": forecast", []float64{forecast.Estimate[h], forecast.StdErr[h]},
					[]float64{estimate, math.Sqrt(fit.Sigma2 * variance)}, tolerance)
			}
			_, err = fit.Forecast(t.Context(), horizon+1, nil)
			testkit.Is(t, "a forecast beyond the regressor", err, whittle.ErrRegressor)
		}
	}
}

// With a mean, the restricted likelihood is that of the first differences, whose mean is zero.
func TestREMLGoesOnPastOneHalf(t *testing.T) {
	x := sampleOf(t, spectral.ARFIMA{}, []float64{0.8}, 80)
	differences := floats.SubTo(make([]float64, 79), x[1:], x[:79])
	likelihood := fitOfSeries(t, series.Series{Values: x}, series.Preparation{}, spectral.ARFIMA{}, whittle.Options{REML: true}).Likelihood()
	for _, d := range []float64{0.2, 0.4999, 0.5, 1.3} {
		// The reference always regresses on a column, so its sum of squares is put back.
		want := newDense(t, spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{d - 1}}, differences, [][]float64{slices.Repeat([]float64{1}, 79)})
		want.squares += math.Pow(want.b.AtVec(0), 2) / want.cov.At(0, 0)
		testkit.Close(t, fmt.Sprint("d = ", d), likelihood.At(nil, []float64{d}), want.logLik(false), 1e-7)
	}
	twice := sampleOf(t, spectral.ARFIMA{}, []float64{2}, 300, 100)
	if fit := fitOfSeries(t, series.Series{Values: twice}, series.Preparation{Trend: true}, spectral.ARFIMA{}, whittle.Options{}); math.Abs(fit.Estimate[0]-2) > 0.15 {
		t.Errorf("with a trend, d = 2 is estimated as %v", fit)
	}
	if fit := fitOfSeries(t, series.Series{Values: twice}, series.Preparation{}, spectral.ARFIMA{}, whittle.Options{}); !hasText(fit.Warnings, "--difference 1") {
		t.Errorf("d = 2 is out of reach, and there is no advice in %v", fit)
	}
}

func hasText(warnings []string, text string) bool {
	return slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, text) })
}

// Differences of the preparation with a mean are those of the model with a drift, across gaps too.
func TestBothKindsOfDifferenceAgree(t *testing.T) {
	s := series.Series{Values: sampleOf(t, spectral.ARIMA{D: 1, Q: 1}, []float64{0.5}, 90, 0, 20, 21, 88)}
	given := fitOfSeries(t, s, series.Preparation{Differences: 1}, spectral.ARMA{Q: 1}, whittle.Options{})
	own := fitOfSeries(t, s, series.Preparation{Trend: true}, spectral.ARIMA{D: 1, Q: 1}, whittle.Options{})
	numbers := func(fit *whittle.Result) []float64 {
		f, err := fit.Forecast(t.Context(), 3, nil)
		testkit.Must(t, err)
		return slices.Concat(fit.Estimate, []float64{fit.LogLik, fit.Sigma2}, f.Estimate, f.StdErr)
	}
	testkit.CloseAll(t, "fit and forecast", numbers(given), numbers(own), 1e-7)
}

// A random walk is forecast by its last value, whatever is missing after that.
func TestForecastBridgesAGapAtTheEnd(t *testing.T) {
	x := sampleOf(t, spectral.ARIMA{D: 1}, nil, 50, 48, 49)
	fit := fitOfSeries(t, series.Series{Values: x}, series.Preparation{}, spectral.ARIMA{D: 1}, whittle.Options{})
	f, err := fit.Forecast(t.Context(), spectral.MaxHorizon, nil)
	testkit.Must(t, err)
	for _, h := range []int{1, spectral.MaxHorizon} {
		testkit.CloseAll(t, "forecast", []float64{f.Estimate[h-1], f.StdErr[h-1]}, []float64{x[47], math.Sqrt(fit.Sigma2 * float64(h+2))}, 1e-8)
	}
}

func TestExactFitReachesAMovingAverageUnitRoot(t *testing.T) {
	s := series.Series{Values: testkit.Normal(100, 2)}
	fit := fitOfSeries(t, s, series.Preparation{}, spectral.ARIMA{D: 1, Q: 1}, whittle.Options{Exact: true})
	if testkit.Close(t, "theta1", fit.Estimate[0], -1, 1e-5); !fit.Boundary || !fit.Converged {
		t.Errorf("got %v", fit)
	}
}

// A bootstrap's search is not thorough, and must still leave a unit root that is only a minimum.
func TestSearchOfAReplicateFindsTheMaximumNearAUnitRoot(t *testing.T) {
	model, rng := spectral.ARMA{Q: 1}, rand.NewPCG(2, 3)
	var missed int
	for range 100 {
		x, err := spectral.Process{Model: model, Params: []float64{-0.9}}.Simulate(60, rng)
		testkit.Must(t, err)
		fit := fitOfSeries(t, series.Series{Values: x}, series.Preparation{}, model, whittle.Options{REML: true})
		top, err := fit.Likelihood().Refit(t.Context(), []float64{-0.9}, x)
		if testkit.Must(t, err); math.Abs(top-fit.LogLik) > 0.01 {
			missed++
		}
	}
	if missed > 2 { // the likelihood has two maxima in a few series
		t.Errorf("the search misses the maximum of %d series in 100", missed)
	}
}

func TestExactFitKeepsItsDigitsAtAnyScaleAndLevel(t *testing.T) {
	x := sampleOf(t, spectral.ARFIMA{}, []float64{0.3}, 100, 5, 50)
	numbers := func(scale, level float64) []float64 {
		y := floats.ScaleTo(make([]float64, len(x)), scale, x)
		floats.AddConst(level, y)
		fit := fitOfSeries(t, series.Series{Values: y}, series.Preparation{}, spectral.ARFIMA{}, whittle.Options{})
		return []float64{fit.Estimate[0], fit.StdErr[0], fit.LogLik + 97*math.Log(scale)}
	}
	for _, c := range [][2]float64{{1e200, 0}, {1e-200, 0}, {1, 1e8}} {
		testkit.CloseAll(t, fmt.Sprint(c), numbers(c[0], c[1]), numbers(1, 0), 1e-5)
	}
}

func TestSelectionComparesExactFits(t *testing.T) {
	s := series.Series{Values: sampleOf(t, spectral.ARMA{P: 2}, []float64{0.5, -0.6}, 150, 3, 70, 71)}
	fit := fitOfSeries(t, s, series.Preparation{}, spectral.ARMA{P: 2}, whittle.Options{})
	selection, err := whittle.Select(t.Context(), fit.Periodogram, spectral.UpTo(spectral.ARMA{P: 3}), &whittle.SelectOptions{Criterion: whittle.BIC})
	testkit.Must(t, err)
	testkit.CloseAll(t, "the choice", selection.Best.Estimate, fit.Estimate, 1e-5)
	testkit.Close(t, "BIC", selection.Candidates[2].BIC, -2*fit.LogLik+4*math.Log(146), 1e-6)
}

func TestTooManyGapsAreRefusedAtOnce(t *testing.T) {
	x := testkit.Normal(3*whittle.MaxGaps+3, 1)
	for time := 0; time < len(x); time += 3 {
		x[time] = math.NaN()
	}
	s := series.Series{Values: x}
	_, err := whittle.FitSeries(t.Context(), s, series.Preparation{}, spectral.ARFIMA{}, nil)
	testkit.Is(t, "ARFIMA", err, whittle.ErrGaps)
	fit := fitOfSeries(t, s, series.Preparation{}, spectral.ARMA{P: 1}, whittle.Options{})
	testkit.Close(t, "an ARMA model takes them", fit.Estimate[0], 0, 3*fit.StdErr[0])
}

func TestExactFitHeedsItsContext(t *testing.T) {
	s := series.Series{Values: sampleOf(t, spectral.ARFIMA{}, []float64{0.3}, 300, 7)}
	testkit.Interrupts(t, "FitSeries", 10, func(ctx context.Context) error {
		_, err := whittle.FitSeries(ctx, s, series.Preparation{}, spectral.ARFIMA{}, nil)
		return err
	})
}

func TestWhittleFitWarnsOfFewSeasons(t *testing.T) {
	model := spectral.ARIMA{SeasonalP: 1, Period: 12}
	for _, c := range []struct {
		n     int
		exact bool
		warns bool
	}{{144, false, true}, {144, true, false}, {12_000, false, false}} {
		s := series.Series{Values: sampleOf(t, model, []float64{0.7}, c.n)}
		if fit := fitOfSeries(t, s, series.Preparation{}, model, whittle.Options{Exact: c.exact}); slices.Contains(fit.WarningCodes, "few_seasons") != c.warns {
			t.Errorf("%+v: got %v", c, fit)
		}
	}
}

func TestDifferencedModelWarnsOfADrift(t *testing.T) {
	model := spectral.ARIMA{D: 1, Q: 1}
	for _, slope := range []float64{0, 0.5} {
		x := sampleOf(t, model, []float64{-0.5}, 200)
		floats.AddScaled(x, slope, series.Preparation{Trend: true}.Regressors(len(x))[1])
		for _, trend := range []bool{false, true} {
			fit := fitOfSeries(t, series.Series{Values: x}, series.Preparation{Trend: trend}, model, whittle.Options{})
			if slices.Contains(fit.WarningCodes, "drift_left_out") != (slope > 0 && !trend) {
				t.Errorf("slope %v, trend %v: got %v", slope, trend, fit)
			}
		}
	}
}

func BenchmarkExactFit(b *testing.B) {
	for _, c := range []struct {
		model   spectral.Model
		params  []float64
		n, gaps int
	}{
		{spectral.ARFIMA{}, []float64{0.3}, 200, 40},
		{spectral.ARMA{P: 1, Q: 1}, []float64{0.6, 0.3}, 700, 0},
		{spectral.ARFIMA{P: 1}, []float64{0.4, 0.3}, 10_000, 0},
	} {
		s := series.Series{Values: sampleOf(b, c.model, c.params, c.n, rand.New(rand.NewPCG(1, 1)).Perm(c.n)[:c.gaps]...)}
		b.Run(fmt.Sprintf("%v/%d/%d gaps", c.model, c.n, c.gaps), func(b *testing.B) {
			for b.Loop() {
				fitOfSeries(b, s, series.Preparation{}, c.model, whittle.Options{Exact: true})
			}
		})
	}
}
