package cli_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

// Tests on the series of testdata/series. The expected values are those of exact Gaussian
// maximum likelihood, unless a comment says otherwise.

// hard returns the text of one of those files.
func hard(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(testkit.Root(t), "testdata", "series", name+".csv"))
	testkit.Must(t, err)
	return string(data)
}

// succeeds returns the JSON of a command line that must succeed.
func succeeds(t *testing.T, stdin, args string, file ...string) output {
	t.Helper()
	r := command(t, stdin, args+" --json", file...)
	if r.status != 0 {
		t.Fatalf("%s: %+v", args, r)
	}
	return r.lines(t)[0]
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %v, want %v ± %v", what, got, want, tolerance)
	}
}

// column returns the text of a file that holds x.
func column(x []float64) string {
	return "x\n" + strings.ReplaceAll(strings.Trim(fmt.Sprint(x), "[]"), " ", "\n") + "\n"
}

func TestIntegratedAutoregression(t *testing.T) {
	x := hard(t, "integrated_ar1")
	o := succeeds(t, x, "fit - --model arfima(1,d,0)")
	within(t, "phi1", o.Estimate["phi1"], 0.522, 0.07)
	within(t, "d", o.Estimate["d"], 1.106, 0.07)
	within(t, "sigma2", o.Sigma2, 0.85, 0.05*0.85)
	within(t, "phi1 at d = 1", succeeds(t, x, "fit - --model arfima(1,d,0) --fix d=1").Estimate["phi1"], 0.632, 0.01)
	if !slices.Contains(o.Codes, "prewhitened") || !*o.Adequate {
		t.Errorf("got %+v", o)
	}

	plain := succeeds(t, x, "fit - --model arfima(1,d,0) --prewhiten none")
	within(t, "the release's phi1", plain.Estimate["phi1"], 0.913, 0.0005)
	within(t, "the release's d", plain.Estimate["d"], 0.621, 0.0005)
	if !slices.Contains(plain.Codes, "leakage") {
		t.Errorf("the plain fit has the warnings %q", plain.Codes)
	}
}

func TestRandomWalk(t *testing.T) {
	o := succeeds(t, hard(t, "random_walk"), "forecast - --horizon 1")
	within(t, "d", o.Estimate["d"], 0.986, 0.02)
	within(t, "the standard error", o.Forecast.StdErr[0], 0.970, 0.03*0.970)
}

// The true variance is 1, and its estimate from 500 steps has a standard error of 0.063.
func TestRandomWalkWithDrift(t *testing.T) {
	steps := testkit.Normal(500, 3)
	floats.AddConst(0.5, steps)
	o := succeeds(t, column(floats.CumSum(steps, steps)), "fit -")
	within(t, "sigma2", o.Sigma2, 1, 0.19)
	within(t, "d", o.Estimate["d"], 1, 0.11)
}

func TestTwiceIntegrated(t *testing.T) {
	x := hard(t, "twice_integrated")
	for args, d := range map[string]float64{"fit -": 2.032, "fit - --difference 2": 0.032} {
		o := succeeds(t, x, args)
		within(t, args+": d", o.Estimate["d"], d, 0.03)
		within(t, args+": sigma2", o.Sigma2, 1.04, 0.05*1.04)
	}
	// The truth is phi1 = 0 and d = 2, beyond the bound that d has in a plain fit of this model.
	within(t, "phi1 at d = 2", succeeds(t, x, "fit - --model arfima(1,d,0) --fix d=2").Estimate["phi1"], 0, 0.135)
	for null, rejected := range map[string]bool{"d=1.4": true, "d=2": false} {
		if p := succeeds(t, x, "test - --model arfima(1,d,0) --method lr --null "+null).Tests[0].P; (p < 0.05) != rejected {
			t.Errorf("%s has the p-value %v", null, p)
		}
	}
}

func TestSteepAutoregressionAtBothLengths(t *testing.T) {
	lines := slices.Collect(strings.Lines(hard(t, "steep_ar2")))
	for _, n := range []int{1000, 1001} {
		o := succeeds(t, strings.Join(lines[:1+n], ""),
			"test - --model ar(2) --null phi1=1.88,phi2=-0.882 --method bootstrap-lr,wild-lr --draws 199")
		if o.N != n || o.Tests[0].P <= 0.05 || o.Tests[1].P <= 0.05 {
			t.Errorf("the null is true, and %d values give %+v", n, o)
		}
	}
}

func TestLongSizeOnASteepAutoregression(t *testing.T) {
	testkit.Long(t)
	const model, count = "--model ar(2) ", 200
	x := command(t, "", fmt.Sprint("simulate "+model+"--params phi1=1.88,phi2=-0.882 --n 1001 --seed 1 --count ", count)).out
	const test = "test - --all-columns --null phi1=1.88,phi2=-0.882 --method bootstrap-lr --draws 199 --json "
	var rejected float64
	for _, o := range command(t, x, test+model).lines(t) {
		if o.Tests[0].P <= 0.05 {
			rejected++
		}
	}
	t.Log("the size is", rejected/count)
	within(t, "the size", rejected/count, 0.05, 0.03)
}

func TestAlternatingSeries(t *testing.T) {
	o := succeeds(t, hard(t, "alternating"), "forecast - --model ar(1) --horizon 2")
	within(t, "phi1", o.Estimate["phi1"], -0.901, 0.03)
	for h, want := range []float64{2.22, -1.92} {
		within(t, "forecast", o.Forecast.Estimate[h], want, 0.15)
	}
}

func TestQuarterlyPattern(t *testing.T) {
	o := succeeds(t, hard(t, "quarterly_pattern"), "forecast - --model ar(4) --horizon 4")
	for h, want := range []float64{54.9, 46.2, 52.7, 46.4} {
		within(t, "forecast", o.Forecast.Estimate[h], want, 0.7)
	}
}

// The statistic is statsmodels' Ljung-Box at 24 lags.
func TestWhiteNoiseLooksAtTwoSeasons(t *testing.T) {
	x := hard(t, "monthly_lag12")
	dated := succeeds(t, x, "whitenoise -")
	if last := dated.Tests[len(dated.Tests)-1]; dated.Trust != "seasonal" || last.Method != "seasonal" || last.DF != 24 || last.P > 0.001 {
		t.Errorf("got %+v", dated)
	}
	within(t, "the release's Ljung-Box", dated.Tests[1].P, 0.805, 0.0005)
	within(t, "Ljung-Box with --period", succeeds(t, x, "whitenoise - --period 12").Tests[1].Statistic, 81.09, 0.01)
	for _, flag := range []string{"--period 1", "--time none", "--lags 5"} {
		if o := succeeds(t, x, "whitenoise - "+flag); len(o.Tests) != 4 || o.Trust != "robust" || o.Tests[1].DF != 5 {
			t.Errorf("%s gives %+v", flag, o)
		}
	}
}

func TestSelectPassesOverADegenerateFit(t *testing.T) {
	x := hard(t, "order_choice_ar1")
	if o := succeeds(t, x, "select -"); o.Boundary || math.Abs(o.Estimate["theta2"]) > 0.99 || o.Adequate == nil {
		t.Errorf("got %+v", o)
	}
	o := succeeds(t, x, "select - --model arma(2,2) --criterion bic")
	within(t, "phi1", o.Estimate["phi1"], 0.479, 0.02)
	if o.Model != "ARMA(1,0)" {
		t.Errorf("BIC chooses %s", o.Model)
	}
}

func TestForecastOfLogarithms(t *testing.T) {
	x := hard(t, "positive_skewed")
	f := succeeds(t, x, "forecast - --model ar(1) --log").Forecast
	within(t, "median", f.Estimate[11], 19.3, 0.05*19.3)
	within(t, "lower", f.Lower[11], 4.4, 0.05*4.4)
	within(t, "upper", f.Upper[11], 83.9, 0.05*83.9)
	if r := command(t, x, "forecast - --log"); !strings.Contains(r.out, "medians, in the units of the file") {
		t.Errorf("got %+v", r)
	}
}

func TestAWildValueIsNamed(t *testing.T) {
	x := hard(t, "one_outlier")
	const test = "test - --null d=0.3 --draws 99"
	o := succeeds(t, x, test)
	check := o.Checks[len(o.Checks)-1]
	if *o.Adequate || check.Passed || !slices.Equal(check.Values, []int{151}) || o.Trust != "wild-lr" {
		t.Errorf("got %+v", o)
	}
	if r := command(t, x, test); !strings.Contains(r.out, "value 151") || strings.Contains(r.out, "<- trust") {
		t.Errorf("got %+v", r)
	}
}
