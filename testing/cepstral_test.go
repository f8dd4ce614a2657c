package testing_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// outcome unwraps a test that cannot fail.
func outcome(r *fdtest.Result, err error) *fdtest.Result {
	if err != nil {
		panic(err)
	}
	return r
}

func TestCepstralGolden(t *testing.T) {
	type inputs struct {
		Data   string
		Filter []float64
		K      int
		Lambda float64
	}
	for _, c := range testkit.Golden[inputs, map[string]float64](t, "cepstral.json", func(name string) bool {
		return strings.HasPrefix(name, "white_noise") || strings.HasSuffix(name, "link_test")
	}) {
		t.Run(c.Name, func(t *testing.T) {
			check := func(statistic, p string, r *fdtest.Result) {
				testkit.Close(t, statistic, r.Statistic, c.Outputs[statistic], c.Tol)
				testkit.Close(t, "relative "+p, r.PValue/c.Outputs[p], 1, c.Tol)
			}
			x, in := testkit.Series(t, c.Inputs.Data), c.Inputs
			if in.Filter == nil {
				check("lr", "p", outcome(fdtest.Link(t.Context(), fitSeries(t, x, nil, spectral.EXP{K: in.K}, nil))))
				return
			}
			flat := fitSeries(t, fft.Convolve(x, in.Filter)[len(in.Filter)-1:len(x)], nil, spectral.ARMA{}, nil)
			opts := fdtest.PortmanteauOptions{Lags: in.K, Lambda: in.Lambda}
			check("lr", "p_lr", outcome(fdtest.CepstralLR.Test(t.Context(), flat.Periodogram, &opts)))
			check("score_exact", "p_score_exact", outcome(fdtest.CepstralScore.Test(t.Context(), flat.Periodogram, &opts)))
			opts.Asymptotic = true
			check("score", "p_score", outcome(fdtest.CepstralScore.Test(t.Context(), flat.Periodogram, &opts)))
		})
	}
}

func TestGoodnessOfFEXPIsTheRatioToAHigherOrder(t *testing.T) {
	x := testkit.Series(t, "nile_flow.csv")
	for _, opts := range []*whittle.Options{nil, {Sigma2: 20000}, {Fixed: map[string]float64{"d": 0.2}}} {
		narrow, wider := fitSeries(t, x, nil, spectral.FEXP{K: 2}, opts), fitSeries(t, x, nil, spectral.FEXP{K: 5}, opts)
		r := outcome(fdtest.CepstralLR.GoodnessOfFit(t.Context(), narrow, &fdtest.PortmanteauOptions{Lags: 5}))
		testkit.CloseAll(t, "statistic and df", []float64{r.Statistic, float64(r.DF)}, []float64{2 * (wider.LogLik - narrow.LogLik), 3}, 1e-8)
	}
}

// The values are those of R's shapiro.test on qnorm(pexp(r)).
func TestShapiroWilkAgainstR(t *testing.T) {
	fit := fitSeries(t, testkit.Series(t, "lake_huron.csv"), nil, spectral.ARFIMA{}, &whittle.Options{Fixed: map[string]float64{"d": 0.4}})
	r := outcome(fdtest.ShapiroWilk(t.Context(), fit))
	testkit.CloseAll(t, "W and p", []float64{r.Statistic, r.PValue}, []float64{0.963230397054, 0.136331027711}, 1e-9)
}

// fitChecks holds the tests of a fit, with their default options.
func fitChecks(t *testing.T) map[string]func(*whittle.Result) (*fdtest.Result, error) {
	return map[string]func(*whittle.Result) (*fdtest.Result, error){
		"score": func(fit *whittle.Result) (*fdtest.Result, error) {
			return fdtest.CepstralScore.GoodnessOfFit(t.Context(), fit, nil)
		},
		"lr": func(fit *whittle.Result) (*fdtest.Result, error) {
			return fdtest.CepstralLR.GoodnessOfFit(t.Context(), fit, nil)
		},
		"link":         func(fit *whittle.Result) (*fdtest.Result, error) { return fdtest.Link(t.Context(), fit) },
		"shapiro-wilk": func(fit *whittle.Result) (*fdtest.Result, error) { return fdtest.ShapiroWilk(t.Context(), fit) },
	}
}

// sizeDraws is the number of series behind a rate.
const sizeDraws = 4000

// rejections counts the seeded series of a process in which a test rejects at 5%.
func rejections(t *testing.T, p spectral.Process, n int, opts *periodogram.Options, test func(*periodogram.Periodogram) *fdtest.Result) (hits int) {
	sim, err := spectral.NewSimulator(p, n)
	testkit.Must(t, err)
	plan, err := periodogram.NewPlan(n, opts)
	testkit.Must(t, err)
	src := rand.NewPCG(uint64(n), 7)
	for range sizeDraws {
		pg, err := plan.Periodogram(nil, sim.Draw(nil, src))
		testkit.Must(t, err)
		if test(pg).PValue < 0.05 {
			hits++
		}
	}
	return hits
}

func TestSizeOfTheWhiteNoiseTests(t *testing.T) {
	testkit.Long(t)
	noise := spectral.Process{Model: spectral.EXP{}}
	for _, n := range []int{50, 100, 500} {
		testkit.Rate(t, fmt.Sprint("score, n = ", n), rejections(t, noise, n, nil, func(pg *periodogram.Periodogram) *fdtest.Result {
			return outcome(fdtest.CepstralScore.Test(t.Context(), pg, nil))
		}), sizeDraws, 0.04, 0.06)
		testkit.Rate(t, fmt.Sprint("lr, n = ", n), rejections(t, noise, n, nil, func(pg *periodogram.Periodogram) *fdtest.Result {
			return outcome(fdtest.CepstralLR.Test(t.Context(), pg, nil))
		}), sizeDraws, 0.04, 0.07)
	}
}

func TestSizeOfTheChecksOfAFit(t *testing.T) {
	testkit.Long(t)
	for _, p := range []spectral.Process{
		{Model: spectral.EXP{K: 1}, Params: []float64{0.5}},
		{Model: spectral.ARFIMA{}, Params: []float64{0.25}},
		{Model: spectral.ARMA{P: 1}, Params: []float64{0.6}},
	} {
		for name, check := range fitChecks(t) {
			testkit.Rate(t, fmt.Sprint(name, ", ", p.Model), rejections(t, p, 200, nil, func(pg *periodogram.Periodogram) *fdtest.Result {
				fit, err := whittle.Fit(pg, p.Model, nil)
				testkit.Must(t, err)
				return outcome(check(fit))
			}), sizeDraws, 0.03, 0.07)
		}
	}
}

func TestSizeOfTheTaperedRatioOnTheAR4Design(t *testing.T) {
	testkit.Long(t)
	ar4 := spectral.Process{Model: spectral.ARMA{P: 4}, Params: []float64{2.7607, -3.8106, 2.6535, -0.9238}}
	var uncorrected int
	hits := rejections(t, ar4, 1024, &periodogram.Options{Taper: periodogram.DPSS{NW: 2}}, func(pg *periodogram.Periodogram) *fdtest.Result {
		fit, err := whittle.Fit(pg, spectral.GCM{Lambda: -1, K: 6}, nil)
		testkit.Must(t, err)
		r := mustTest(t, fdtest.LR, fit, fdtest.Null{"b5": 0, "b6": 0}, nil)
		if r.Statistic*pg.Kappa > -2*math.Log(0.05) {
			uncorrected++
		}
		return r
	})
	testkit.Rate(t, "size", hits, sizeDraws, 0.03, 0.08)
	testkit.Rate(t, "size without κ", uncorrected, sizeDraws, 0.15, 0.3)
}

func TestChecksRejectAWrongModel(t *testing.T) {
	fit := fitSeries(t, testkit.Series(t, "sunspot_month.csv"), nil, spectral.EXP{K: 1}, nil)
	for name, check := range fitChecks(t) {
		if r := outcome(check(fit)); !(r.PValue < 1e-6) || r.Method != name {
			t.Errorf("EXP(1) passes for the sunspots:\n%v", r)
		}
	}
}

func TestChecksOnBadAndShortInput(t *testing.T) {
	for name, check := range fitChecks(t) {
		for _, fit := range []*whittle.Result{nil, {}} {
			_, err := check(fit)
			testkit.Is(t, name, err, fdtest.ErrOption)
		}
		for n := 7; n <= 50; n++ {
			r, err := check(fitSeries(t, testkit.Normal(n, 1), nil, spectral.FEXP{}, nil))
			if err != nil && (n >= 9 || !errors.Is(err, fdtest.ErrShort)) || err == nil && !(0 <= r.PValue && r.PValue <= 1) {
				t.Errorf("%s at n = %d: %v, %v", name, n, r, err)
			}
		}
	}
	x, spike := testkit.Normal(40, 1), make([]float64, 40)
	spike[3] = 1
	flat := fitSeries(t, x, nil, spectral.EXP{}, nil)
	failure := func(_ *fdtest.Result, err error) error { return err }
	testkit.Is(t, "flat link", failure(fdtest.Link(t.Context(), flat)), fdtest.ErrModel)
	testkit.Is(t, "no data", failure(fdtest.CepstralScore.Test(t.Context(), nil, nil)), fdtest.ErrOption)
	testkit.Is(t, "negative lags", failure(fdtest.CepstralScore.Test(t.Context(), flat.Periodogram, &fdtest.PortmanteauOptions{Lags: -1})), fdtest.ErrOption)
	testkit.Is(t, "many lags", failure(fdtest.CepstralLR.Test(t.Context(), flat.Periodogram, &fdtest.PortmanteauOptions{Lags: 18})), fdtest.ErrShort)
	testkit.Is(t, "no lags left", failure(fdtest.CepstralScore.GoodnessOfFit(t.Context(), fitSeries(t, x, nil, spectral.EXP{K: 4}, nil), nil)), fdtest.ErrOption)
	testkit.Is(t, "spike", failure(fdtest.ShapiroWilk(t.Context(), fitSeries(t, spike, nil, spectral.EXP{}, nil))), fdtest.ErrConstant)
}
