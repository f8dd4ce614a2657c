package testing_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// The models of this file are a user's: they use nothing but the public API.

// logAR1 is the log shape of an autoregression of order one.
func logAR1(w, phi float64) float64 { return -math.Log(1 - 2*phi*math.Cos(w) + phi*phi) }

// customAR1 gives only ln g.
var customAR1 = spectral.Custom{
	Params:   []spectral.Parameter{{Name: "phi1", Bounds: spectral.Range{Lower: -0.999, Upper: 0.999}}},
	LogShape: func(w float64, theta []float64) float64 { return logAR1(w, theta[0]) },
}

// ownAR1 has a Space and a Bind of its own.
type ownAR1 struct{}

func (ownAR1) String() string { return "own AR(1)" }

func (ownAR1) Space() (spectral.Space, error) {
	return spectral.Space{
		Names: []string{"phi1"}, Bounds: []spectral.Range{{Lower: -0.999, Upper: 0.999}}, Starts: [][]float64{{0}},
	}, nil
}

func (ownAR1) Bind(freq []float64) spectral.Evaluator { return ar1Evaluator{freq, 1} }

// movingAverage embeds an autoregression, and overrides Bind with the inverse of its shape. That
// is a moving average with θ = -φ.
type movingAverage struct{ spectral.ARMA }

func (movingAverage) Bind(freq []float64) spectral.Evaluator { return ar1Evaluator{freq, -1} }

// ar1Evaluator evaluates a power of the shape of an autoregression.
type ar1Evaluator struct {
	freq  []float64
	power float64
}

func (e ar1Evaluator) LogShape(logG, grad, theta []float64) {
	for j, w := range e.freq {
		logG[j] = e.power * logAR1(w, theta[0])
		if grad != nil {
			grad[j] = e.power * 2 * (math.Cos(w) - theta[0]) * math.Exp(logAR1(w, theta[0]))
		}
	}
}

func (e ar1Evaluator) Hessian(dst, theta, weights []float64) {
	dst[0] = 0
	for j, w := range e.freq {
		g := math.Exp(logAR1(w, theta[0]))
		slope := 2 * (math.Cos(w) - theta[0]) * g
		dst[0] += weights[j] * e.power * (slope*slope - 2*g)
	}
}

// seasonalMemory has poles at the multiples of 2π/12, and does not say so.
var seasonalMemory = spectral.Custom{
	Params:   []spectral.Parameter{{Name: "D", Bounds: spectral.Range{Lower: -0.49, Upper: 0.49}}},
	LogShape: func(w float64, theta []float64) float64 { return -2 * theta[0] * math.Log(math.Abs(2*math.Sin(6*w))) },
}

// testsOfPlainFit names every test that takes a plain fit.
var testsOfPlainFit = []string{
	"orthogonal", "ljung-box", "box-pierce", "robust", "block-bootstrap", "score", "lr", "beran",
	"seasonal", "link", "shapiro-wilk", "clustering",
}

func mustCheck(t *testing.T, fit *whittle.Result) *fdtest.Adequacy {
	t.Helper()
	a, err := fdtest.CheckFit(t.Context(), fit, nil)
	testkit.Must(t, err)
	return a
}

func TestAUsersModelGetsTheResultsOfTheBuiltInOne(t *testing.T) {
	// Finite differences and searches agree far better than this. The pilot sample of FDES may
	// not, so a sampled p-value is allowed its Monte Carlo error too.
	const tolerance = 1e-4
	for _, c := range []struct {
		own, builtin spectral.Model
		sign         float64 // of the built-in parameter, against the user's
	}{
		{customAR1, spectral.ARMA{P: 1}, 1},
		{ownAR1{}, spectral.ARMA{P: 1}, 1},
		{movingAverage{spectral.ARMA{P: 1}}, spectral.ARMA{Q: 1}, -1},
	} {
		t.Run(fmt.Sprintf("%T", c.own), func(t *testing.T) {
			want := fitSimulated(t, c.builtin, []float64{0.6}, 150, 1)
			got := fitSeries(t, want.Periodogram.Series, nil, c.own, nil)
			checkTaken(t, "the user's model", got, fdtest.Null{"phi1": c.sign * 0.55}, allBut(fdtest.SPBB)...)
			for _, m := range allBut(fdtest.SPBB) {
				// Only the built-in model can be simulated, so both draw ordinates.
				opts := fewDraws(m)
				opts.Source = fdtest.ExponentialOrdinates
				own := mustTest(t, m, got, fdtest.Null{"phi1": c.sign * 0.55}, opts)
				builtin := mustTest(t, m, want, fdtest.Null{want.Names[0]: 0.55}, opts)
				fdesError := own.MCStdErr
				if own.Source != "" { // the replicates are the same for both
					fdesError = 0
				}
				testkit.Close(t, m.String()+" statistic", math.Abs(own.Statistic), math.Abs(builtin.Statistic), tolerance)
				testkit.Close(t, m.String()+" p-value", own.PValue, builtin.PValue, tolerance+4*fdesError)

				in, wantIn := mustInterval(t, m, got, "phi1", opts), mustInterval(t, m, want, want.Names[0], opts)
				ends, within := []float64{c.sign * in.Lower, c.sign * in.Upper}, tolerance
				slices.Sort(ends)
				if own.Draws > 0 {
					within = want.StdErr[0] / 4
				}
				testkit.CloseAll(t, m.String()+" interval", ends, []float64{wantIn.Lower, wantIn.Upper}, within)
			}
			ownChecks, builtinChecks := mustCheck(t, got), mustCheck(t, want)
			for i, check := range builtinChecks.Checks {
				testkit.Close(t, check.Method, ownChecks.Checks[i].PValue, check.PValue, tolerance)
			}
			own, builtin := testsOfFit(t.Context(), got), testsOfFit(t.Context(), want)
			checkAnswers(t, "the user's model", own, testsOfPlainFit...)
			for _, name := range testsOfPlainFit {
				if own[name].err == nil {
					testkit.Close(t, name, own[name].PValue, builtin[name].PValue, tolerance)
				}
			}
		})
	}
}

func TestAModelWithPolesOnTheGridGetsEveryTest(t *testing.T) {
	// Each month is fractional noise of its own, which gives exactly that spectrum.
	const memory, years = 0.3, 100
	x, src := make([]float64, 12*years), rand.NewPCG(1, 2)
	for month := range 12 {
		values, err := spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{memory}}.Simulate(years, src)
		testkit.Must(t, err)
		for year, v := range values {
			x[12*year+month] = v
		}
	}
	fit := fitSeries(t, x, nil, seasonalMemory, nil)
	if len(fit.Dropped) != 5 {
		t.Fatalf("the fit drops the ordinates %v, want the five on its poles", fit.Dropped)
	}
	testkit.Close(t, "D", fit.Estimate[0], memory, 3*0.0225)
	checkTaken(t, "seasonal memory", fit, fdtest.Null{"D": memory}, allBut(fdtest.SPBB)...)
	// The intervals of the bootstraps are left to shorter series.
	for _, m := range allBut(fdtest.SPBB, fdtest.BootstrapLR, fdtest.WildLR) {
		// The estimate has the standard error √(6/(π²n)) = 0.0225, so each end is near 0.044 from it.
		in := mustInterval(t, m, fit, "D", fewDraws(m))
		if below, above := in.Estimate-in.Lower, in.Upper-in.Estimate; min(below, above) < 0.022 || max(below, above) > 0.088 {
			t.Errorf("%v", in)
		}
	}
	if a := mustCheck(t, fit); !a.Adequate {
		t.Errorf("the true model fails: %v", a)
	}
	all := testsOfFit(t.Context(), fit)
	checkAnswers(t, "seasonal memory", all, testsOfPlainFit...)
	for name, o := range all {
		if o.err == nil && o.PValue < 0.001 {
			t.Errorf("%s rejects the true model: %v", name, o.Result)
		}
	}
	// The two are equal to first order, as they can be only if the wider fit has the same ordinates.
	if score, ratio := all["score"], all["lr"]; score.err == nil && ratio.err == nil {
		testkit.Close(t, "the likelihood ratio beside the score", ratio.Statistic, score.Statistic, 0.25)
	}
}

func TestAModelByPointerGivesTheResultsOfItsValue(t *testing.T) {
	x := fitSimulated(t, spectral.ARMA{P: 1}, []float64{0.3}, 120, 1).Periodogram.Series
	same := func(what string, got, want answer) {
		t.Helper()
		if !reflect.DeepEqual(got.Result, want.Result) || fmt.Sprint(got.err) != fmt.Sprint(want.err) {
			t.Errorf("%s gives %v, %v by pointer, and %v, %v by value", what, got.Result, got.err, want.Result, want.err)
		}
	}
	for _, pair := range [][2]spectral.Model{
		{&spectral.ARFIMA{}, spectral.ARFIMA{}},
		{&spectral.ARMA{P: 1}, spectral.ARMA{P: 1}},
		{&spectral.ARMA{Q: 1}, spectral.ARMA{Q: 1}},
		{&spectral.EXP{K: 2}, spectral.EXP{K: 2}},
		{&spectral.GCM{Lambda: -1, K: 2}, spectral.GCM{Lambda: -1, K: 2}},
		{&spectral.FGN{}, spectral.FGN{}},
		{&customAR1, customAR1},
	} {
		got, want := fitSeries(t, x, nil, pair[0], nil), fitSeries(t, x, nil, pair[1], nil)
		null, opts := fdtest.Null{want.Names[0]: want.Estimate[0] - want.StdErr[0]}, &fdtest.Options{Draws: 99}
		for _, m := range fdtest.Methods() {
			same(fmt.Sprint(m, " of ", want.Model),
				answerOf(m.Test(t.Context(), got, null, opts)), answerOf(m.Test(t.Context(), want, null, opts)))
		}
		byValue := testsOfFit(t.Context(), want)
		for name, o := range testsOfFit(t.Context(), got) {
			same(fmt.Sprint(name, " of ", want.Model), o, byValue[name])
		}
	}
}
