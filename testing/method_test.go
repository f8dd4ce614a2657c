package testing_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/empirical"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func mentions(warnings []string, text string) bool {
	return strings.Contains(strings.Join(warnings, "\n"), text)
}

// In a long series every method is close to the normal law.
func TestMethodsAgreeInLongSeries(t *testing.T) {
	testkit.Long(t)
	fit := fitSimulated(t, spectral.ARFIMA{}, []float64{0.2}, 8000, 1)
	null := fdtest.Null{"d": fit.Estimate[0] - 1.5*fit.StdErr[0]}
	for _, m := range fdtest.Methods() {
		for alternative, want := range map[fdtest.Alternative]float64{fdtest.TwoSided: 0.1336, fdtest.Greater: 0.0668, fdtest.Less: 0.9332} {
			r := mustTest(t, m, fit, null, &fdtest.Options{Alternative: alternative, Draws: 499, Orthogonal: orthogonal.Options{Shifts: 500}})
			testkit.Close(t, fmt.Sprint(m, " ", alternative), r.PValue, want, 0.03+2*r.MCStdErr)
		}
	}
}

func TestScaleAndShiftChangeNothing(t *testing.T) {
	base := fitSimulated(t, spectral.ARMA{P: 1}, []float64{0.4}, 90, 2)
	for _, m := range fdtest.Methods() {
		opts := &fdtest.Options{Draws: 299}
		want := mustTest(t, m, base, fdtest.Null{"phi1": 0.25}, opts)
		for _, scale := range []float64{1e200, -1e-200} {
			x := slices.Clone(base.Periodogram.Series)
			floats.AddConst(50, x)
			floats.Scale(scale, x)
			got := mustTest(t, m, fitSeries(t, x, nil, base.Model, nil), fdtest.Null{"phi1": 0.25}, opts)
			testkit.Close(t, fmt.Sprint(m, " at scale ", scale), got.PValue, want.PValue, 1e-6)
		}
	}
}

func TestSeedAloneFixesTheResult(t *testing.T) {
	fit := fitSimulated(t, spectral.ARFIMA{P: 1}, []float64{-0.3, 0.2}, 120, 3)
	for _, m := range []fdtest.Method{fdtest.FDESWald, fdtest.FDESFDET, fdtest.BootstrapLR, fdtest.FDELBartlett} {
		run := func(seed uint64, workers int) *fdtest.Result {
			return mustTest(t, m, fit, fdtest.Null{"d": 0.1}, &fdtest.Options{Seed: seed, Workers: workers, Correction: fdtest.MonteCarlo})
		}
		if one := run(5, 1); !reflect.DeepEqual(one, run(5, 4)) || one.PValue == run(6, 1).PValue {
			t.Errorf("%v must depend on the seed, and not on the workers", m)
		}
		ctx, cancel := context.WithCancel(t.Context())
		_, err := m.Test(ctx, fit, fdtest.Null{"d": 0.1}, &fdtest.Options{Correction: fdtest.MonteCarlo, Progress: func(int, int) { cancel() }})
		testkit.Is(t, m.String(), err, context.Canceled)
	}
}

func TestBootstrapAllocatesNothingForEachReplicate(t *testing.T) {
	fit := fitSimulated(t, spectral.ARFIMA{P: 1}, []float64{0.3, 0.2}, 100, 3)
	count := func(draws int) float64 {
		return testing.AllocsPerRun(1, func() {
			mustTest(t, fdtest.BootstrapLR, fit, fdtest.Null{"d": 0.1}, &fdtest.Options{Draws: draws, Workers: 1})
		})
	}
	if few, many := count(99), count(1099); many > few+20 {
		t.Errorf("1,000 more replicates make %v more allocations", many-few)
	}
}

func TestBadNulls(t *testing.T) {
	fit := fitSimulated(t, spectral.ARFIMA{P: 2}, []float64{0.3, -0.3, 0.1}, 300, 4)
	fixed := fitSeries(t, fit.Periodogram.Series, nil, fit.Model, &whittle.Options{Fixed: map[string]float64{"d": 0}})
	single := fitSeries(t, fit.Periodogram.Series, nil, spectral.ARFIMA{}, nil)
	held := fitSeries(t, fit.Periodogram.Series, nil, single.Model, &whittle.Options{Fixed: map[string]float64{"d": 0}})
	type badNull struct {
		estimator whittle.Estimator
		null      fdtest.Null
		opts      *fdtest.Options
		kind      error
	}
	for _, m := range fdtest.Methods() {
		cases := []badNull{
			{fit, nil, nil, fdtest.ErrParameter},
			{fit, fdtest.Null{"phi3": 0}, nil, fdtest.ErrParameter},
			{fixed, fdtest.Null{"d": 0}, nil, fdtest.ErrParameter},
			{fit, fdtest.Null{"d": math.NaN()}, nil, fdtest.ErrNonFinite},
			{fit, fdtest.Null{"d": 1.5}, nil, fdtest.ErrRegion},
			{fit, fdtest.Null{"phi1": 2.5}, nil, fdtest.ErrRegion},
			{fit, fdtest.Null{"phi1": 0.7, "phi2": 0.7, "d": 0}, nil, fdtest.ErrRegion},
			{fit, fdtest.Null{"phi1": 0, "d": 0}, &fdtest.Options{Alternative: fdtest.Less}, fdtest.ErrOption},
			{fit, fdtest.Null{"d": 0}, &fdtest.Options{Draws: -1}, fdtest.ErrOption},
			{fit, fdtest.Null{"d": 0}, &fdtest.Options{Level: 95}, fdtest.ErrOption},
		}
		if m == fdtest.SPBB { // which takes no model of several parameters, and reaches d = ±1
			cases = []badNull{
				{fit, fdtest.Null{"d": 0}, nil, fdtest.ErrModel},
				{single, nil, nil, fdtest.ErrParameter},
				{single, fdtest.Null{"phi1": 0}, nil, fdtest.ErrParameter},
				{held, fdtest.Null{"d": 0}, nil, fdtest.ErrParameter},
				{single, fdtest.Null{"d": math.NaN()}, nil, fdtest.ErrNonFinite},
				{single, fdtest.Null{"d": 1.5}, nil, fdtest.ErrRegion},
				{single, fdtest.Null{"d": 0}, &fdtest.Options{Draws: -1}, fdtest.ErrOption},
				{single, fdtest.Null{"d": 0}, &fdtest.Options{Level: 95}, fdtest.ErrOption},
			}
		}
		for _, c := range cases {
			_, err := m.Test(t.Context(), c.estimator, c.null, c.opts)
			testkit.Is(t, fmt.Sprint(m, c.null), err, c.kind)
		}
	}
	_, err := fdtest.FDES(t.Context(), fit, fdtest.Null{"d": 0}, &fdtest.Options{Statistic: fdtest.LR})
	testkit.Is(t, "FDES of the likelihood ratio", err, fdtest.ErrOption)
	_, err = fdtest.Method(0).Test(t.Context(), fit, fdtest.Null{"d": 0}, nil)
	testkit.Is(t, "no method", err, fdtest.ErrOption)
}

func TestEstimateOnABound(t *testing.T) {
	x := fitSimulated(t, spectral.ARFIMA{}, []float64{0.4}, 200, 5).Periodogram.Series
	fit := fitSeries(t, x, nil, spectral.ARFIMA{}, &whittle.Options{Bounds: map[string]spectral.Range{"d": {Lower: -0.2, Upper: 0.2}}})
	for _, m := range []fdtest.Method{fdtest.FDESWald, fdtest.FDESFDET, fdtest.FDESFDEL, fdtest.Wald} {
		_, err := m.Test(t.Context(), fit, fdtest.Null{"d": 0}, nil)
		if !errors.Is(err, fdtest.ErrBoundary) || !strings.Contains(err.Error(), "bootstrap-lr, lr, fdet and fdel-bartlett") {
			t.Errorf("%v gives %v", m, err)
		}
	}
	for _, m := range []fdtest.Method{fdtest.BootstrapLR, fdtest.LR, fdtest.FDET, fdtest.FDELBartlett} {
		if r := mustTest(t, m, fit, fdtest.Null{"d": 0}, nil); r.PValue > 0.01 || slices.Contains(r.WarningCodes, "on_bound") == (m == fdtest.BootstrapLR) {
			t.Errorf("%v", r)
		}
	}
}

func TestFarNulls(t *testing.T) {
	fit := fitSimulated(t, spectral.ARFIMA{P: 1}, []float64{-0.3, 0.4}, 1000, 6)
	previous := 1.0
	for _, d := range []float64{0.3, 0.2, 0.1, 0, -0.2} {
		r := mustTest(t, fdtest.FDESFDET, fit, fdtest.Null{"phi1": -0.3, "d": d}, nil)
		limit := mustTest(t, fdtest.FDET, fit, r.Null, nil)
		if !(0 < r.PValue && r.PValue < previous) || r.Bound || math.Abs(math.Log(r.PValue/limit.PValue)) > 2 || !mentions(r.Warnings, "wild-lr") {
			t.Errorf("%v\nis not near\n%v", r, limit)
		}
		previous = r.PValue
	}
}

// meanOf returns the estimating equation of a mean.
func meanOf(tb testing.TB, x ...float64) whittle.Equations {
	tb.Helper()
	eq, err := whittle.Solve([]string{"mean"}, []float64{0}, len(x), func(psi []float64, j int, theta []float64) { psi[0] = x[j] - theta[0] })
	testkit.Must(tb, err)
	return eq
}

func TestOutsideTheHull(t *testing.T) {
	eq := meanOf(t, 1, 2, 3, 4, 5)
	testkit.Close(t, "inside", mustTest(t, fdtest.FDEL, eq, fdtest.Null{"mean": 2}, nil).Statistic, 2.744855, 1e-6)
	for _, m := range []fdtest.Method{fdtest.FDEL, fdtest.FDELBartlett, fdtest.FDET} {
		r := mustTest(t, m, eq, fdtest.Null{"mean": 6}, nil)
		text, err := json.Marshal(r)
		testkit.Must(t, err)
		if !r.Outside || r.PValue != 0 || !strings.Contains(string(text), `"statistic":"Infinity"`) {
			t.Errorf("%s", text)
		}
	}
	if r := mustTest(t, fdtest.FDESFDET, eq, fdtest.Null{"mean": 6}, nil); !r.Outside || !r.Bound || r.PValue == 0 {
		t.Errorf("%v", r)
	}
	if r := mustTest(t, fdtest.FDEL, eq, fdtest.Null{"mean": 6}, &fdtest.Options{Empirical: empirical.Options{Adjusted: true}}); r.Outside || r.PValue == 0 {
		t.Errorf("%v", r)
	}
	_, err := fdtest.LR.Test(t.Context(), eq, fdtest.Null{"mean": 2}, nil)
	testkit.Is(t, "a likelihood ratio without a likelihood", err, fdtest.ErrModel)
}

// A fit's equations, with the fit forgotten, give the fit's results.
func TestOwnEquationsMatchAFit(t *testing.T) {
	fit := fitSimulated(t, spectral.ARFIMA{P: 2}, []float64{-0.2, -0.4, 0.2}, 400, 7)
	eq, err := fit.Equations()
	testkit.Must(t, err)
	opts := &fdtest.Options{Draws: 500, Empirical: empirical.Options{Form: empirical.Score}}
	for _, m := range []fdtest.Method{fdtest.FDESWald, fdtest.FDESFDET, fdtest.FDESFDEL, fdtest.Wald, fdtest.FDET, fdtest.FDEL} {
		for _, null := range []fdtest.Null{{"d": 0.1}, {"d": 0.15, "phi2": -0.35}} {
			testkit.Close(t, fmt.Sprint(m, null), mustTest(t, m, eq, null, opts).PValue, mustTest(t, m, fit, null, opts).PValue, 1e-3)
		}
	}
}

func TestCancellingRootsReduceTheDegreesOfFreedom(t *testing.T) {
	fit := fitSimulated(t, spectral.ARMA{P: 1, Q: 1}, []float64{0.2, 0.1}, 200, 8)
	for _, m := range []fdtest.Method{fdtest.FDELBartlett, fdtest.FDET} {
		if r := mustTest(t, m, fit, fdtest.Null{"phi1": 0.3, "theta1": -0.3}, nil); r.DF != 1 || !slices.Contains(r.WarningCodes, "dependent_equations") {
			t.Errorf("%v", r)
		}
	}
}

func TestEveryShortSeriesGetsAResultOrATypedError(t *testing.T) {
	kinds := []error{fdtest.ErrShort, fdtest.ErrBoundary, fdtest.ErrSingular, fdtest.ErrNumerical}
	for n := 7; n <= 50; n++ {
		for _, model := range []spectral.Model{spectral.ARFIMA{}, spectral.ARFIMA{P: 1}} {
			pg, err := periodogram.New(testkit.Normal(n, uint64(n)), nil)
			testkit.Must(t, err)
			fit, err := whittle.Fit(pg, model, nil)
			if errors.Is(err, whittle.ErrShort) {
				continue
			}
			testkit.Must(t, err)
			for _, m := range fdtest.Methods() {
				r, err := m.Test(t.Context(), fit, fdtest.Null{"d": 0.1}, &fdtest.Options{Draws: 99})
				var ok bool
				switch {
				case m == fdtest.SPBB && len(fit.Names) > 1:
					ok = errors.Is(err, fdtest.ErrModel)
				case err != nil:
					ok = slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) })
				default:
					ok = 0 <= r.PValue && r.PValue <= 1 && !math.IsNaN(r.Statistic)
				}
				if !ok {
					t.Errorf("%v of %v at n = %d gives %v, %v", m, model, n, r, err)
				}
			}
		}
	}
}
