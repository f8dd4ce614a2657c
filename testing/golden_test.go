package testing_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/empirical"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/internal/testkit/fdelcase"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func fitSeries(tb testing.TB, x []float64, popts *periodogram.Options, model spectral.Model, opts *whittle.Options) *whittle.Result {
	tb.Helper()
	pg, err := periodogram.New(x, popts)
	testkit.Must(tb, err)
	fit, err := whittle.Fit(pg, model, opts)
	testkit.Must(tb, err)
	return fit
}

func fitSimulated(tb testing.TB, model spectral.Model, params []float64, n int, seed uint64) *whittle.Result {
	tb.Helper()
	x, err := spectral.Process{Model: model, Params: params}.Simulate(n, rand.NewPCG(seed, 1))
	testkit.Must(tb, err)
	return fitSeries(tb, x, nil, model, nil)
}

func mustTest(tb testing.TB, m fdtest.Method, estimator whittle.Estimator, null fdtest.Null, opts *fdtest.Options) *fdtest.Result {
	tb.Helper()
	r, err := m.Test(tb.Context(), estimator, null, opts)
	testkit.Must(tb, err)
	return r
}

func mustInterval(tb testing.TB, m fdtest.Method, estimator whittle.Estimator, name string, opts *fdtest.Options) *fdtest.Interval {
	tb.Helper()
	in, err := m.Interval(tb.Context(), estimator, name, opts)
	testkit.Must(tb, err)
	return in
}

func nullOf(fit *whittle.Result, values []float64) fdtest.Null {
	null := fdtest.Null{}
	for a, name := range fit.Names {
		null[name] = values[a]
	}
	return null
}

type fdesInputs struct {
	Data    string
	Detrend bool
	P       int
	Sigma2  float64
	Null    []float64
}

func (in fdesInputs) fit(tb testing.TB) *whittle.Result {
	tb.Helper()
	var opts periodogram.Options
	if in.Detrend {
		opts.Trend = periodogram.RemoveLine
	}
	return fitSeries(tb, testkit.Series(tb, in.Data), &opts, spectral.ARFIMA{P: in.P}, &whittle.Options{Sigma2: in.Sigma2})
}

// Each key of the reference file names a method, after "d_alone_" for that
// composite null and "p_" for a p-value, and before any side or form.
func TestFDESGolden(t *testing.T) {
	key := regexp.MustCompile(`^(d_alone_)?(p_)?(wald|fdet|fdel|lr|saddlepoint|fdes_wald|fdes_fdet)(_greater|_centred)?$`)
	notQuantiles := func(name string) bool { return !strings.HasSuffix(name, "_quantiles") }
	for _, c := range testkit.Golden[fdesInputs, map[string]json.RawMessage](t, "fdes.json", notQuantiles) {
		t.Run(c.Name, func(t *testing.T) {
			fit, checked := c.Inputs.fit(t), 0
			for name, raw := range c.Outputs {
				parts := key.FindStringSubmatch(name)
				if parts == nil {
					continue
				}
				var (
					want   float64
					method fdtest.Method
				)
				testkit.Must(t, json.Unmarshal(raw, &want))
				testkit.Must(t, method.UnmarshalText([]byte(strings.ReplaceAll(parts[3], "_", "-"))))
				null, opts := nullOf(fit, c.Inputs.Null), fdtest.Options{Draws: 40_000}
				if parts[1] != "" {
					null = fdtest.Null{"d": null["d"]}
				}
				switch parts[4] {
				case "_greater":
					opts.Alternative = fdtest.Greater
				case "_centred":
					opts.Empirical.Form = empirical.Centred
				}
				if r := mustTest(t, method, fit, null, &opts); parts[2] == "" {
					testkit.Close(t, name, r.Statistic, want, c.Tol)
				} else {
					testkit.Close(t, name, r.PValue, want, math.Min(c.Tol, want/20)+4*r.MCStdErr)
				}
				checked++
			}
			if checked < 3 {
				t.Errorf("only %d values were checked", checked)
			}
		})
	}
}

func BenchmarkFDES(b *testing.B) {
	for _, file := range []string{"pdo_annual.csv", "nile_min.csv"} {
		b.Run(file, func(b *testing.B) {
			fit := fdesInputs{Data: file, Detrend: true, P: 1}.fit(b)
			for b.Loop() {
				_, err := fdtest.FDES(b.Context(), fit, fdtest.Null{"phi1": 0, "d": 0.446}, nil)
				testkit.Must(b, err)
			}
		})
	}
}

// boxedFit fits a case within the box that its intervals use.
func boxedFit(t *testing.T, c fdelcase.Case) *whittle.Result {
	var opts whittle.Options
	if c.Input.Model.D {
		opts.Bounds = map[string]spectral.Range{"d": {Lower: c.Input.Box[0], Upper: c.Input.Box[1]}}
	}
	fit := fitSeries(t, c.Series(t), nil, c.Model(), &opts)
	c.Check(t, "estimate", fit.Estimate...)
	return fit
}

// checkInterval compares the piece that holds the estimate, which is all that the reference finds.
func checkInterval(t *testing.T, c fdelcase.Case, key string, in *fdtest.Interval) {
	t.Helper()
	pieces := piecesOf(in)
	own := pieces[slices.IndexFunc(pieces, func(r spectral.Range) bool { return r.Contains(in.Estimate) })]
	c.Check(t, key, own.Lower, own.Upper)
	lowerOpen, upperOpen := in.LowerOpen && own.Lower == in.Lower, in.UpperOpen && own.Upper == in.Upper
	if want := c.Want(t, key); lowerOpen != (want[0] == c.Input.Box[0]) || upperOpen != (want[1] == c.Input.Box[1]) {
		t.Errorf("%s: the wrong ends are open in %v", key, in)
	}
}

func TestFDELGolden(t *testing.T) {
	fdelcase.Each(t, "test_", func(t *testing.T, c fdelcase.Case) {
		fit := fitSeries(t, c.Series(t), nil, c.Model(), nil)
		r := mustTest(t, fdtest.FDELBartlett, fit, nullOf(fit, c.Input.Beta), nil)
		testkit.Close(t, "the p-value over its reference", r.PValue/c.Want(t, "p")[0], 1, 1e-5)
	})
	fdelcase.Each(t, "fit_", func(t *testing.T, c fdelcase.Case) {
		fit := boxedFit(t, c)
		checkInterval(t, c, "interval_raw", mustInterval(t, fdtest.FDEL, fit, fit.Names[0], nil))
		checkInterval(t, c, "interval_design", mustInterval(t, fdtest.FDELBartlett, fit, fit.Names[0], nil))
	})
	fdelcase.Each(t, "nuisance_", func(t *testing.T, c fdelcase.Case) {
		fit, opts := boxedFit(t, c), &fdtest.Options{Empirical: empirical.Options{Profile: c.Name == "nuisance_profile"}}
		c.Check(t, "p", mustTest(t, fdtest.FDELBartlett, fit, fdtest.Null{"phi1": c.Input.Phi}, opts).PValue)
		checkInterval(t, c, "interval_phi", mustInterval(t, fdtest.FDELBartlett, fit, "phi1", opts))
		checkInterval(t, c, "interval_theta", mustInterval(t, fdtest.FDELBartlett, fit, "theta1", opts))
	})
	fdelcase.Each(t, "monte_carlo", func(t *testing.T, c fdelcase.Case) {
		fit := fitSeries(t, c.Series(t), nil, c.Model(), nil)
		r := mustTest(t, fdtest.FDELBartlett, fit, nullOf(fit, c.Input.Beta), &fdtest.Options{Correction: fdtest.MonteCarlo, Draws: 19_999})
		testkit.Close(t, "p-value", r.PValue, c.Want(t, "p_exponential")[0], 4*math.Hypot(r.MCStdErr, c.Want(t, "p_se")[0]))
	})
}
