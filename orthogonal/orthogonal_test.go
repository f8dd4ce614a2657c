package orthogonal

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

var ar1 = spectral.ARMA{P: 1}

func draw(n int, seed uint64) []float64 {
	return noise.AR(noise.ARCH(0.3), 0.5)(n, rand.New(rand.NewPCG(seed, 1)))
}

func newFit(tb testing.TB, x []float64, model spectral.Model, opts *whittle.Options) *whittle.Result {
	tb.Helper()
	fit, err := whittle.Fit(newPeriodogram(tb, x), model, opts)
	testkit.Must(tb, err)
	return fit
}

func sameSample(t *testing.T, what string, got, want *Sample) {
	t.Helper()
	testkit.Relative(t, what, slices.Concat(got.Estimate, slices.Concat(got.Copies...)), slices.Concat(want.Estimate, slices.Concat(want.Copies...)), 1e-10)
}

// The cases take each of the three algorithms, and more than one block of time.
func TestLaggedMatchesItsDefinition(t *testing.T) {
	for _, c := range []struct{ n, lags, shifts int }{{3, 1, 1}, {1031, 4, 256}, {601, 3, 300}, {600, 299, 2}, {601, 300, 3}} {
		x, y := testkit.Normal(c.n, 1), testkit.Normal(c.n, 2)
		table, err := lagged(t.Context(), x, y, c.lags, c.shifts)
		testkit.Must(t, err)
		for j, row := range table {
			want := make([]complex128, c.shifts+1)
			for r := range want {
				for s, v := range x {
					want[r] += cmplx.Rect(v*y[(s-j-1+c.n)%c.n]/(2*math.Pi*float64(c.n)), -frequency((s+1)*r%c.n, c.n))
				}
			}
			testkit.Relative(t, fmt.Sprint(c, " lag ", j+1), flatten(row), flatten(want), 1e-11)
		}
	}
}

func TestAutocovariancesEqualTheirWeights(t *testing.T) {
	for _, trend := range []periodogram.Trend{periodogram.RemoveMean, periodogram.RemoveLine, periodogram.KeepMean} {
		for _, shifts := range []int{4, 300} {
			x := draw(701, 1)
			floats.AddConst(5, x)
			pg, err := periodogram.New(x, &periodogram.Options{Trend: trend})
			testkit.Must(t, err)
			got, err := Autocovariances(pg, &Options{Lags: 2, Shifts: shifts})
			testkit.Must(t, err)
			want, err := Weighted(pg, []Weight{Autocovariance{Lag: 1}, Autocovariance{Lag: 2}}, &Options{Shifts: shifts})
			testkit.Must(t, err)
			sameSample(t, "autocovariances", got, want)
		}
	}
}

func TestReadyMadeWeights(t *testing.T) {
	const n = 64
	x := draw(n, 2)
	floats.AddConst(-stat.Mean(x, nil), x)
	pg := newPeriodogram(t, x)
	gamma := func(lag int) float64 { return floats.Dot(x, slices.Concat(x[lag:], x[:lag])) / n }
	ordinate := func(j int) float64 { return pg.Ordinates[j-1] }
	nyquist := math.Pow(cmplx.Abs(pg.DFT[n/2]), 2)
	const phi, sigma2 = 0.4, 1.5
	process := spectral.Process{Model: ar1, Params: []float64{phi}, Sigma2: sigma2}
	for _, c := range []struct {
		weight Weight
		want   float64
	}{
		{Autocovariance{}, gamma(0)},
		{Autocovariance{Lag: 31}, gamma(31)},
		{Toeplitz{2, -1, 0.5}, 2*gamma(0) - 2*gamma(1) + gamma(2)},
		{Density{Freq: pg.Freq[9], HalfWidth: 2}, stat.Mean(pg.Ordinates[7:12], nil)},
		{Density{Freq: pg.Freq[19]}, stat.Mean(pg.Ordinates[11:28], nil)},
		{Density{Freq: 0, HalfWidth: 3}, stat.Mean(pg.Ordinates[:3], nil)},
		{Density{Freq: math.Pi, HalfWidth: 1}, (2*ordinate(31) + nyquist) / 3},
		{Density{Freq: pg.Freq[4], HalfWidth: 1, Kernel: func(u float64) float64 { return 1 - u }}, (ordinate(4) + 2*ordinate(5) + ordinate(6)) / 4},
		{ResidualAutocovariance{Process: process, Lag: 2}, ((1+phi*phi)*gamma(2) - phi*(gamma(1)+gamma(3))) / sigma2},
		{WhittleScore{Process: process, Param: "phi1"}, 2 * (gamma(1) - phi*gamma(0)) / sigma2},
	} {
		s, err := Weighted(pg, []Weight{c.weight}, nil)
		testkit.Must(t, err)
		testkit.Close(t, s.Names[0], s.Estimate[0], c.want, 1e-12)
	}
}

func TestWindowSumsKeepSmallValuesBehindAPeak(t *testing.T) {
	x := []float64{1, 1e30, 2, 3, 4, 5, 6, 7}
	for width := 1; width <= len(x); width++ {
		got := make([]float64, len(x)-width+1)
		windowSums(got, x, width)
		for i, sum := range got {
			testkit.Close(t, "sum", sum, floats.Sum(x[i:i+width]), 1e-15)
		}
	}
}

func TestQuantileRuleInvertsTheQuantile(t *testing.T) {
	d, err := Portmanteau(newPeriodogram(t, draw(100, 3)), nil)
	testkit.Must(t, err)
	for _, level := range []float64{0, 0.01, 0.05, 0.5, 0.99, 1} {
		d.Statistic = d.Quantile(1 - level)
		testkit.Close(t, "p at the quantile", d.PValue(Quantile), level, 1e-12)
	}
}

// At the estimate the sandwich is the scoring step's, in the parameters that are free.
func TestSandwichFollowsTheFit(t *testing.T) {
	x := draw(197, 4)
	whole := newFit(t, x, ar1, nil)
	want, err := Sandwich(whole, nil)
	testkit.Must(t, err)
	testkit.CloseAll(t, "estimates", want.Estimate, []float64{whole.Estimate[0], whole.Sigma2}, 0)
	step, err := Step(whole, nil, nil)
	testkit.Must(t, err)
	testkit.CloseAll(t, "step from the estimate", step.Estimate, []float64{0, 0}, 1e-6)
	testkit.Close(t, "standard error of σ²", want.StdErr(1), whole.Sigma2*step.StdErr(1), 1e-12)

	custom := spectral.Custom{
		Params: []spectral.Parameter{{Name: "phi1", Bounds: spectral.Range{Lower: -0.99, Upper: 0.99}}},
		LogShape: func(w float64, theta []float64) float64 {
			return -math.Log(1 - 2*theta[0]*math.Cos(w) + theta[0]*theta[0])
		},
	}
	for _, fit := range []*whittle.Result{
		newFit(t, x, spectral.ARFIMA{P: 1}, &whittle.Options{Fixed: map[string]float64{"d": 0}}),
		newFit(t, x, custom, nil),
	} {
		got, err := Sandwich(fit, nil)
		testkit.Must(t, err)
		if !slices.Equal(got.Names, []string{"phi1", "sigma2"}) {
			t.Errorf("%v: the names are %v", fit.Model, got.Names)
		}
		testkit.Relative(t, fit.Model.String(), covariance(got, 1), covariance(want, 1), 1e-5)
	}

	known, err := Sandwich(newFit(t, x, ar1, &whittle.Options{Sigma2: whole.Sigma2}), nil)
	testkit.Must(t, err)
	testkit.Relative(t, "with σ² known", covariance(known, 1), covariance(want, 1)[:1], 0.05)
}

// onPole has a pole of memory d at the frequency pole.
type onPole struct {
	spectral.Custom
	pole float64
}

func (m onPole) Space() (spectral.Space, error) {
	space, err := m.Custom.Space()
	space.Pole = m.pole
	return space, err
}

func TestAFrequencyOnThePoleIsLeftOut(t *testing.T) {
	const n = 400
	for _, k := range []int{1, 50, n / 2} {
		model := onPole{pole: frequency(k, n)}
		model.Params = []spectral.Parameter{{Name: "d", Bounds: spectral.Range{Lower: -0.5, Upper: 0.5}, Start: 0.1}}
		model.LogShape = func(w float64, theta []float64) float64 {
			return -2 * theta[0] * math.Log(2*math.Abs(math.Cos(w)-math.Cos(model.pole)))
		}
		var samples []*Sample
		for _, amplitude := range []float64{0, 10} {
			x := testkit.Normal(n, 5)
			for s := range x {
				x[s] += amplitude * math.Cos(model.pole*float64(s))
			}
			s, err := Sandwich(newFit(t, x, model, nil), nil)
			testkit.Must(t, err)
			samples = append(samples, s)
		}
		testkit.Relative(t, "covariance with a wave on the pole", covariance(samples[1], 1), covariance(samples[0], 1), 1e-6)
	}
}

func TestARootAtNyquistDoesNotDecideTheSandwich(t *testing.T) {
	var errs []float64
	for _, amplitude := range []float64{0, 1} {
		x := testkit.Normal(100, 1)
		floats.AddScaled(x, amplitude, slices.Repeat([]float64{1, -1}, 50))
		s, err := Step(newFit(t, x, spectral.ARMA{Q: 1}, nil), []float64{0.999}, nil)
		testkit.Must(t, err)
		errs = append(errs, s.StdErr(0))
	}
	near(t, "standard error with a wave at π", errs[1], errs[0], 1e-9)
}

func TestResidualsOfAnAutoregression(t *testing.T) {
	for _, n := range []int{200, 211} {
		x := draw(n, 6)
		floats.AddConst(-stat.Mean(x, nil), x)
		fit := newFit(t, x, spectral.ARMA{P: 2}, nil)
		got, err := Residuals(fit)
		testkit.Must(t, err)
		want := make([]float64, n)
		for s := range want {
			want[s] = (x[s] - fit.Estimate[0]*x[(s+n-1)%n] - fit.Estimate[1]*x[(s+n-2)%n]) / math.Sqrt(fit.Sigma2)
		}
		testkit.CloseAll(t, "residuals", got, want, 1e-3)
	}
}

// summaries calls each function that takes one series, with default options, and
// returns a number from it that does not depend on the units.
var summaries = map[string]func(pg *periodogram.Periodogram) (float64, error){
	"Mean":        func(pg *periodogram.Periodogram) (float64, error) { return hotelling(Mean(pg, nil)) },
	"Portmanteau": func(pg *periodogram.Periodogram) (float64, error) { return smooth(Portmanteau(pg, nil)) },
	"SumOfSquares": func(pg *periodogram.Periodogram) (float64, error) {
		return smooth(SumOfSquares(pg, []Weight{Autocovariance{Lag: 1}}, nil))
	},
	"SelectShifts": func(pg *periodogram.Periodogram) (float64, error) {
		s, err := SelectShifts(pg, nil)
		if err != nil {
			return 0, err
		}
		return s.Criterion[0], nil
	},
	"Step": func(pg *periodogram.Periodogram) (float64, error) {
		fit, err := whittle.Fit(pg, ar1, nil)
		if err != nil {
			return 0, err
		}
		return hotelling(Step(fit, []float64{0.2}, nil))
	},
	"GoodnessOfFit": func(pg *periodogram.Periodogram) (float64, error) {
		fit, err := whittle.Fit(pg, ar1, nil)
		if err != nil {
			return 0, err
		}
		return smooth(GoodnessOfFit(fit, nil))
	},
	"Compare": func(pg *periodogram.Periodogram) (float64, error) {
		y := testkit.Normal(pg.Len(), 9)
		floats.Scale(floats.Max(pg.Series)/3-floats.Min(pg.Series)/3, y)
		other, err := periodogram.New(y, nil)
		if err != nil {
			return 0, err
		}
		c, err := Compare(pg, other, nil)
		if err != nil {
			return 0, err
		}
		return c.Studentized(), nil
	},
}

func hotelling(s *Sample, err error) (float64, error) {
	if err != nil {
		return 0, err
	}
	return s.Hotelling(nil)
}

func smooth(d *Distribution, err error) (float64, error) {
	if err != nil {
		return 0, err
	}
	return d.PValue(Smooth), nil
}

func TestUnitsDoNotMatter(t *testing.T) {
	x := draw(120, 7)
	for name, summary := range summaries {
		want, err := summary(newPeriodogram(t, x))
		testkit.Must(t, err)
		for _, unit := range []float64{1e-200, 1e-90, 1e-45, 1e45, 1e90, 1e200} {
			got, err := summary(newPeriodogram(t, floats.ScaleTo(make([]float64, len(x)), unit, x)))
			testkit.Must(t, err)
			testkit.Close(t, fmt.Sprint(name, " in units of ", unit), got, want, 1e-6)
		}
	}
	for _, unit := range []float64{1e-200, 1e200} {
		pg := newPeriodogram(t, floats.ScaleTo(make([]float64, len(x)), unit, x))
		for _, err := range []error{failure(Autocovariances(pg, nil)), failure(LongRunVariance(pg, nil)), failure(Shifted(pg, Toeplitz{1}))} {
			if !errors.Is(err, ErrNonFinite) || !strings.Contains(err.Error(), "rescale") {
				t.Errorf("a variance in units of %v: got error %v, want one that says to rescale", unit, err)
			}
		}
	}
}

func TestEveryShortLengthWorksOrNamesTheShortest(t *testing.T) {
	for name, summary := range summaries {
		var needed string
		for n := periodogram.MinLen; n <= 50; n++ {
			got, err := summary(newPeriodogram(t, draw(n, uint64(n))))
			switch {
			case errors.Is(err, ErrShort):
				needed = err.Error()
			case err != nil || math.IsNaN(got):
				t.Errorf("%s at n = %d: got %v and error %v", name, n, got, err)
			case needed != "" && !strings.Contains(needed, fmt.Sprint("at least ", n, ":")):
				t.Errorf("%s first works at n = %d, after the error %q", name, n, needed)
				fallthrough
			default:
				needed = ""
			}
		}
	}
}

func failure[T any](_ T, err error) error { return err }

func TestBadInput(t *testing.T) {
	x := draw(40, 8)
	pg, fit := newPeriodogram(t, x), newFit(t, x, spectral.ARMA{P: 1, Q: 1}, nil)
	tapered, err := periodogram.New(x, &periodogram.Options{Taper: periodogram.Tukey{Share: 0.2}})
	testkit.Must(t, err)
	detrended, err := periodogram.New(x, &periodogram.Options{Trend: periodogram.RemoveLine})
	testkit.Must(t, err)
	alternating := newPeriodogram(t, slices.Repeat([]float64{1, -1}, 20))
	mirrored := newPeriodogram(t, floats.ScaleTo(make([]float64, len(x)), -1, x))
	weighted := func(weights ...Weight) error { return failure(Weighted(pg, weights, nil)) }
	constant := func(c complex128) WeightFunc { return func(float64) complex128 { return c } }

	for _, c := range []struct {
		name      string
		err, kind error
	}{
		{"nil periodogram", failure(Mean(nil, nil)), ErrOption},
		{"nil fit", failure(Sandwich(nil, nil)), ErrOption},
		{"taper", failure(Portmanteau(tapered, nil)), ErrOption},
		{"mean of a trend", failure(Mean(detrended, nil)), ErrOption},
		{"negative shifts", failure(Mean(pg, &Options{Shifts: -1})), ErrOption},
		{"2M = n", failure(Portmanteau(pg, &Options{Shifts: 20})), ErrShort},
		{"huge M", failure(Portmanteau(pg, &Options{Shifts: math.MaxInt})), ErrShort},
		{"negative lags", failure(Portmanteau(pg, &Options{Lags: -1})), ErrOption},
		{"2L = n", failure(Portmanteau(pg, &Options{Lags: 20})), ErrShort},
		{"no lags left", failure(GoodnessOfFit(fit, &Options{Lags: 2})), ErrOption},
		{"no weights", weighted(), ErrOption},
		{"nil weight", weighted(nil), ErrOption},
		{"complex statistic", weighted(constant(1i)), ErrOption},
		{"infinite weight", weighted(constant(cmplx.Inf())), ErrNonFinite},
		{"zero weight", weighted(constant(0)), ErrSingular},
		{"negative lag", weighted(Autocovariance{Lag: -1}), ErrOption},
		{"long form", weighted(make(Toeplitz, 21)), ErrShort},
		{"empty form", weighted(Toeplitz{}), ErrOption},
		{"frequency above π", weighted(Density{Freq: 4}), ErrOption},
		{"wide window", weighted(Density{HalfWidth: 20}), ErrShort},
		{"zero kernel", weighted(Density{Kernel: func(float64) float64 { return 0 }}), ErrOption},
		{"unknown parameter", weighted(WhittleScore{Process: fit.Process(), Param: "d"}), ErrParameter},
		{"zero in the spectrum", failure(Score(pg, spectral.Process{Model: spectral.ARMA{Q: 2}, Params: []float64{1e200, 1}}, nil)), ErrNonFinite},
		{"too few parameters", failure(Score(pg, spectral.Process{Model: ar1}, nil)), ErrParameter},
		{"nothing estimated", failure(Sandwich(newFit(t, x, spectral.ARMA{}, &whittle.Options{Sigma2: 1}), nil)), ErrParameter},
		{"cancelling roots", failure(Step(fit, []float64{0.5, -0.5}, nil)), ErrSingular},
		{"p above 2M", failure(hotelling(Autocovariances(pg, &Options{Lags: 5, Shifts: 2}))), ErrOption},
		{"repeated weight", failure(hotelling(Weighted(pg, []Weight{Toeplitz{1}, Toeplitz{2}}, nil))), ErrSingular},
		{"alternating mean", failure(Mean(alternating, nil)), ErrSingular},
		{"alternating portmanteau", failure(Portmanteau(alternating, nil)), ErrSingular},
		{"alternating selection", failure(SelectShifts(alternating, nil)), ErrSingular},
		{"empty candidates", failure(SelectShifts(pg, &SelectOptions{Min: 5, Max: 4})), ErrOption},
		{"long span", failure(SelectShifts(pg, &SelectOptions{Span: 21})), ErrOption},
		{"unequal lengths", failure(Compare(pg, newPeriodogram(t, x[1:]), nil)), ErrOption},
		{"one shift", failure(Compare(pg, detrended, &CompareOptions{Shifts: 1})), ErrOption},
		{"two powers", failure(Compare(pg, detrended, &CompareOptions{Power: 1, EstimatePower: true})), ErrOption},
		{"window round the circle", failure(Compare(pg, detrended, &CompareOptions{HalfWidth: 20})), ErrShort},
		{"a series and its negative", failure(Compare(pg, mirrored, nil)), ErrSingular},
		{"nothing to whiten", failure(Compare(alternating, alternating, nil)), ErrSingular},
	} {
		testkit.Is(t, c.name, c.err, c.kind)
	}
}

func TestResultsMarshal(t *testing.T) {
	s := &Sample{Names: []string{"mean"}, Estimate: []float64{3}, Copies: [][]float64{{2, 0, 0, 0}}}
	d := &Distribution{Statistic: 2, Copies: []float64{1, 3}, Terms: 2, Nu: 2, Scale: 1}
	data, err := json.Marshal([]json.Marshaler{s, d})
	testkit.Must(t, err)
	for _, want := range []string{`{"estimate":{"mean":3},"std_err":{"mean":1},"df":4,"names":["mean"],"copies":[[2,0,0,0]]}`, `"empirical":0.5,"quantile":0.5},"copies":[1,3]`} {
		if !strings.Contains(string(data), want) {
			t.Errorf("%s lacks %s", data, want)
		}
	}
}

// BenchmarkPortmanteau takes a series to its p-value, at two prime lengths. Time
// and bytes over n ln n should not grow from the first to the second.
func BenchmarkPortmanteau(b *testing.B) {
	for _, n := range []int{100_003, 1_000_003} {
		x := testkit.Normal(n, 1)
		ready := newPeriodogram(b, x)
		for _, from := range []string{"series", "periodogram"} {
			b.Run(fmt.Sprintf("from=%s/n=%d", from, n), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					pg := ready
					if from == "series" {
						pg = newPeriodogram(b, x)
					}
					d, err := Portmanteau(pg, nil)
					testkit.Must(b, err)
					d.PValue(Rank)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(float64(n)*math.Log(float64(n))), "ns/(n·ln(n))")
			})
		}
	}
}
