package testing_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// The plain periodogram of each of these processes is mostly leakage.
var (
	integrated      = spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{1.4}}
	twiceIntegrated = spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{2}}
	steepAR2        = spectral.Process{Model: spectral.ARMA{P: 2}, Params: []float64{1.88, -0.882}}
)

// fitPrewhitened returns the fit of a simulated series, which is prewhitened if it needs that.
func fitPrewhitened(t *testing.T, p spectral.Process, n int, seed uint64) *whittle.Result {
	t.Helper()
	x, err := p.Simulate(n, rand.NewPCG(seed, 13))
	testkit.Must(t, err)
	return fitSeries(t, x, nil, p.Model, &whittle.Options{Prewhiten: true})
}

// fitAlternating returns a fit that has the ordinate at π, and no other trait.
func fitAlternating(t *testing.T) *whittle.Result {
	t.Helper()
	x := testkit.Normal(200, 1)
	for i := range x {
		x[i] += 0.6 * math.Cos(math.Pi*float64(i))
	}
	fit := fitSeries(t, x, nil, spectral.ARMA{P: 1}, &whittle.Options{Prewhiten: true})
	if fit.Traits() != whittle.Nyquist {
		t.Fatalf("the fit is %v", fit.Traits())
	}
	return fit
}

// testsOfResiduals names the tests that take a fit with either trait of prewhitening.
var testsOfResiduals = []string{
	"orthogonal", "ljung-box", "box-pierce", "robust", "seasonal", "block-bootstrap", "clustering",
}

func TestEveryMethodTakesOrRefusesAPrewhitenedFit(t *testing.T) {
	filtered := fitPrewhitened(t, integrated, 200, 1)
	if filtered.Traits() != whittle.Filtered {
		t.Fatalf("the fit is %v", filtered.Traits())
	}
	taken := allBut(fdtest.SPBB, fdtest.Orthogonal, fdtest.OrthogonalScore)
	checkTaken(t, "a filtered fit", filtered, fdtest.Null{"d": 1.4}, taken...)
	checkAnswers(t, "a filtered fit", testsOfFit(t.Context(), filtered), testsOfPlainFit...)
	for _, m := range taken {
		// The estimate has the standard error √(6/(π²n)) = 0.055, so each end is near 0.11 from it.
		in := mustInterval(t, m, filtered, "d", fewDraws(m))
		below, above := in.Estimate-in.Lower, in.Upper-in.Estimate
		if min(below, above) < 0.055 || max(below, above) > 0.22 {
			t.Errorf("%v", in)
		}
	}
	for correction, kind := range map[fdtest.Correction]error{
		fdtest.AnalyticFactor: fdtest.ErrModel, fdtest.BootstrapFactor: nil, fdtest.MonteCarlo: nil,
	} {
		opts := &fdtest.Options{Correction: correction, Draws: 99}
		_, err := fdtest.FDELBartlett.Interval(t.Context(), filtered, "d", opts)
		testkit.Is(t, correction.String(), err, kind)
	}

	nyquist := fitAlternating(t)
	checkTaken(t, "a fit with π", nyquist, fdtest.Null{"phi1": -0.3}, fdtest.LR, fdtest.BootstrapLR, fdtest.WildLR)
	checkAnswers(t, "a fit with π", testsOfFit(t.Context(), nyquist), testsOfResiduals...)
	ordinates := &fdtest.Options{Source: fdtest.ExponentialOrdinates, Draws: 19}
	_, err := fdtest.BootstrapLR.Test(t.Context(), nyquist, fdtest.Null{"phi1": -0.3}, ordinates)
	testkit.Is(t, "exponential ordinates at π", err, fdtest.ErrModel)
}

// Dividing by the gain of a difference undoes it. So a filtered fit of a series has the standardised
// ordinates of a plain fit of its differences, and a test of those must give the same result.
func TestAFilterOfOneDifferenceIsAFitOfTheDifferences(t *testing.T) {
	for _, n := range []int{120, 121} {
		x, err := integrated.Simulate(n, rand.NewPCG(2, 3))
		testkit.Must(t, err)
		differences := make([]float64, n-1)
		for i := range differences {
			differences[i] = x[i+1] - x[i]
		}
		filter := &periodogram.Options{Filter: &periodogram.Filter{Differences: 1}}
		wide := &whittle.Options{Bounds: map[string]spectral.Range{"d": {Lower: 0.5, Upper: 2}}}
		got := fitSeries(t, x, filter, spectral.ARFIMA{}, wide)
		want := fitSeries(t, differences, nil, spectral.ARFIMA{}, nil)
		const tolerance = 1e-5 // of two searches
		for _, m := range []fdtest.Method{
			fdtest.Wald, fdtest.LR, fdtest.FDET, fdtest.Saddlepoint, fdtest.FDEL, fdtest.FDELBartlett, fdtest.FDESWald,
		} {
			filtered, plain := mustTest(t, m, got, fdtest.Null{"d": 1.3}, nil), mustTest(t, m, want, fdtest.Null{"d": 0.3}, nil)
			testkit.Close(t, m.String(), filtered.PValue, plain.PValue, tolerance+4*plain.MCStdErr)
		}
		filtered, plain := testsOfFit(t.Context(), got), testsOfFit(t.Context(), want)
		for _, name := range []string{"beran", "shapiro-wilk"} {
			testkit.Close(t, name, succeed(t)(filtered[name].Result, filtered[name].err).PValue, plain[name].PValue, tolerance)
		}
		for _, p := range []fdtest.Portmanteau{fdtest.CepstralScore, fdtest.CepstralLR} {
			opts := &fdtest.PortmanteauOptions{Lags: 6}
			testkit.Close(t, p.String(), succeed(t)(p.GoodnessOfFit(t.Context(), got, opts)).PValue,
				succeed(t)(p.GoodnessOfFit(t.Context(), want, opts)).PValue, tolerance)
		}
	}
}

func TestClusteringIgnoresTheStartOfAFilter(t *testing.T) {
	const series = 100
	for _, c := range []struct {
		process spectral.Process
		taper   periodogram.Taper
	}{{twiceIntegrated, nil}, {steepAR2, nil}, {steepAR2, periodogram.Hann{}}} {
		alarms := 0
		for seed := range uint64(series) {
			x, err := c.process.Simulate(400, rand.NewPCG(seed, 14))
			testkit.Must(t, err)
			opts := &whittle.Options{Prewhiten: c.taper == nil}
			fit := fitSeries(t, x[200:], &periodogram.Options{Taper: c.taper}, c.process.Model, opts)
			if succeed(t)(fdtest.Clustering(t.Context(), fit, nil)).PValue < 0.001 {
				alarms++
			}
		}
		testkit.Rate(t, fmt.Sprintf("%v, taper %T", c.process.Params, c.taper), alarms, series, 0, 0.005)
	}
}

// An AR(1) takes the share 1 - φ^(2k) of one degree of freedom from the first k lags.
func TestARootNearTheCircleTakesNoDegreeOfFreedom(t *testing.T) {
	x, filter := testkit.Normal(2000, 1), &periodogram.Options{Filter: &periodogram.Filter{}}
	for phi, want := range map[float64]int{0.5: 4, 0.98: 5} {
		y, err := spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{phi}}.Filter(x)
		testkit.Must(t, err)
		fit := fitSeries(t, y, filter, spectral.ARMA{P: 1}, nil)
		if r := succeed(t)(fdtest.RobustPortmanteau.GoodnessOfFit(t.Context(), fit, nil)); r.DF != want {
			t.Errorf("φ = %v gives %v", phi, r)
		}
	}
}

func TestTestsOfAPrewhitenedFitFindWhatItMisses(t *testing.T) {
	x := noise.AR(noise.Normal, 0, 0, 0, 0.6)(400, rand.New(rand.NewPCG(1, 2)))
	x, err := spectral.Integrate(x, 2)
	testkit.Must(t, err)
	fit := fitSeries(t, x, nil, spectral.ARFIMA{}, &whittle.Options{Prewhiten: true})
	all := testsOfFit(t.Context(), fit)
	for _, name := range []string{"orthogonal", "ljung-box", "box-pierce", "robust", "seasonal", "block-bootstrap", "beran"} {
		if r := succeed(t)(all[name].Result, all[name].err); r.PValue > 0.05 {
			t.Errorf("%v", r)
		}
	}
}

func TestSizeOnPrewhitenedFits(t *testing.T) {
	testkit.Long(t)
	const series, n = 2000, 200
	highest := map[string]float64{"fdes-wald": 0.08, "fdel-bartlett": 0.07, "saddlepoint": 0.07, "lr": 0.08}
	methods := []fdtest.Method{fdtest.FDESWald, fdtest.FDELBartlett, fdtest.Saddlepoint, fdtest.LR}
	checks := []string{"orthogonal", "ljung-box", "robust", "seasonal", "score", "beran", "clustering"}
	for _, p := range []spectral.Process{integrated, steepAR2} {
		rejected, ran := map[string]int{}, map[string]int{}
		count := func(name string, a answer) {
			if a.err == nil {
				ran[name]++
				if a.PValue <= 0.05 {
					rejected[name]++
				}
			}
		}
		for seed := range uint64(series) {
			fit := fitPrewhitened(t, p, n, seed)
			if fit.Traits() != whittle.Filtered {
				continue
			}
			for _, m := range methods {
				count(m.String(), answerOf(m.Test(t.Context(), fit, nullOf(fit, p.Params), &fdtest.Options{Draws: 1000, Seed: seed})))
			}
			for name, a := range testsOfFit(t.Context(), fit) {
				if slices.Contains(checks, name) {
					count(name, a)
				}
			}
		}
		if len(p.Params) > 1 {
			// These two miss their level by up to four times, and must say so.
			fit := fitPrewhitened(t, p, n, 1)
			for _, m := range []fdtest.Method{fdtest.FDESWald, fdtest.FDELBartlett} {
				highest[m.String()] = 0.2
				r, err := m.Test(t.Context(), fit, nullOf(fit, p.Params), nil)
				if err == nil && !slices.Contains(r.WarningCodes, "over_rejects") {
					t.Errorf("%v", r)
				}
			}
		}
		for _, m := range methods {
			name := m.String()
			testkit.Rate(t, fmt.Sprint(name, p.Params), rejected[name], ran[name], 0.03, highest[name])
		}
		for _, name := range checks {
			testkit.Rate(t, fmt.Sprint(name, p.Params), rejected[name], ran[name], 0.025, 0.07)
		}
	}
}
