package cli_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/job"
)

// growing returns a table of two positive series, and one of the differences of their logarithms.
func growing() (levels, growth string) {
	levels, growth = "a,b\n1,1\n", "a,b\n"
	a, b := 1.0, 1.0
	for pair := range slices.Chunk(testkit.Normal(240, 4), 2) {
		nextA, nextB := a*math.Exp(pair[0]), b*math.Exp(pair[1])
		levels += fmt.Sprintf("%v,%v\n", nextA, nextB)
		growth += fmt.Sprintf("%v,%v\n", math.Log(nextA)-math.Log(a), math.Log(nextB)-math.Log(b))
		a, b = nextA, nextB
	}
	return levels, growth
}

func TestEveryVerbDescribesWhatThePreparationLeaves(t *testing.T) {
	levels, growth := growing()
	for _, line := range []string{
		"fit - --detrend", "test - --null d=0 --draws 39", "interval - --method lr", "select - --model ar(2)", "memory -", "mean -",
		"spectrum - --method all --stop validation", "whitenoise -", "whitenoise - --model ar(1)", "compare -",
	} {
		line += " --column a --period 4 --json"
		got, want := command(t, levels, line+" --log --difference 1"), command(t, growth, line)
		if got != want || !strings.Contains(got.out, `"n":120,`) {
			t.Errorf("%s: got %+v, want %+v", line, got, want)
		}
	}
}

// The best forecast of a geometric random walk continues its mean growth from its last value.
func TestForecastsUndoThePreparation(t *testing.T) {
	steps := testkit.Normal(100, 5)
	floats.Scale(0.1, steps)
	x := floats.CumSum(make([]float64, len(steps)), steps)
	last, growth := x[99], (x[99]-x[0])/99
	for i, v := range x {
		x[i] = math.Exp(v)
	}
	got := succeeds(t, column(x), "forecast - --model ar(0) --log --difference 1 --horizon 2").Forecast.Estimate
	testkit.CloseAll(t, "medians", got, []float64{math.Exp(last + growth), math.Exp(last + 2*growth)}, 1e-9)
}

func TestAPreparationThatCannotWorkSaysWhy(t *testing.T) {
	for _, c := range []struct{ stdin, args, want string }{
		{"year,x\n2005,NA\n2004,3\n2003,0\n2002,5\n2001,4\n", "mean - --log", "line 4 is 0"},
		{"[3, 5, -1, 4]", "memory - --log", "value 3 is -1"},
		{"x\n1\n4\n9\n16\n25\n36\n", "spectrum - --difference 2", "order 2 are constant"},
		{"x\n1\n4\n2\n7\n", "fit - --difference 2", "leave too few of the 4 values"},
		{"x\n1\n4\n2\n7\n3\n9\n5\n", "fit - --difference 2", "order 2 leave 5 of the 7 values"},
		{"x\n1\n4\n2\n7\n3\n9\n5\n", "memory - --difference 2", "order 2 leave 5 of the 7 values"},
		{"a,b\n1,2\n4,1\n2,0\n7,3\n", "compare - --log", "the second series, b: series: the value on line 4"},
	} {
		if r := command(t, c.stdin, c.args); r.status != 1 || !strings.Contains(r.err, c.want) {
			t.Errorf("%s: got %+v, want %q", c.args, r, c.want)
		}
	}
}

func TestTheCurveOfAPrewhitenedFitIsOnTheListedFrequencies(t *testing.T) {
	for _, name := range []string{"random_walk", "alternating"} {
		var r job.Result
		testkit.Must(t, json.Unmarshal([]byte(command(t, hard(t, name), "spectrum - --model ar(1) --json").out), &r))
		curve := r.Spectrum.Curves[0].Result
		phi, sigma2 := curve.Fit.Estimate[0], curve.Fit.Sigma2
		var want []float64
		for _, w := range r.Spectrum.Freq {
			want = append(want, sigma2/(2*math.Pi)/(1-2*phi*math.Cos(w)+phi*phi))
		}
		testkit.CloseAll(t, name, curve.Density, want, 1e-9)
		if !slices.Contains(r.WarningCodes, "prewhitened") {
			t.Errorf("%s has the warnings %q", name, r.Warnings)
		}
	}
}

func TestTheProfileInLambdaHasTheOrdinatesOfTheSelection(t *testing.T) {
	for name, same := range map[string]bool{"integrated_ar1": true, "alternating": false} {
		out := command(t, hard(t, name), "select - --model gcm(-1,2) --only --lambda -2 --json").out
		var r job.Result
		testkit.Must(t, json.Unmarshal([]byte(out), &r))
		if same {
			testkit.Close(t, "the best likelihood", slices.Max(r.Profile.LogLik), r.Fit.LogLik, 1e-6)
		}
		if !slices.Contains(r.WarningCodes, "prewhitened") || slices.Contains(r.WarningCodes, "profile_ordinates") == same {
			t.Errorf("%s has the warnings %q", name, r.Warnings)
		}
	}
}
