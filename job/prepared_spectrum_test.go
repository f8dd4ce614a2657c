package job_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/job"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
)

func TestSpectrumListsOnlyOrdinatesThatMeanSomething(t *testing.T) {
	s := series.Series{Values: testkit.Normal(120, 1), Period: 12}
	r, err := newJob(t, "spectrum --seasonal-means --method welch,multitaper,boost --stop validation").Run(t.Context(), s, nil)
	testkit.Must(t, err)
	for j, v := range roundTrip(t, "seasonal means", r).Spectrum.Ordinates {
		if math.IsNaN(v) != ((j+1)%10 == 0) {
			t.Errorf("ordinate %d is %v", j+1, v)
		}
	}

	r, err = newJob(t, "spectrum --model arima(0,1,1)(0,1,1)[12]").Run(t.Context(), s, nil)
	testkit.Must(t, err)
	curve := r.Spectrum.Curves[0].Result
	testkit.CloseAll(t, "the ordinates of the differences", r.Spectrum.Ordinates, plainOrdinates(t, curve), 1e-12)

	s.Values[50] = math.NaN()
	r, err = newJob(t, "spectrum --model ar(1)").Run(t.Context(), s, nil)
	testkit.Must(t, err)
	curve = r.Spectrum.Curves[0].Result
	want, err := curve.Fit.Process().Density(r.Spectrum.Freq)
	testkit.Must(t, err)
	testkit.CloseAll(t, "the fitted spectrum", curve.Density, want, 1e-12)
	if slices.ContainsFunc(r.Spectrum.Ordinates, func(v float64) bool { return !math.IsNaN(v) }) {
		t.Errorf("a series with a gap has the ordinates %v", r.Spectrum.Ordinates)
	}
}

func plainOrdinates(t *testing.T, curve *job.Curve) []float64 {
	pg, err := periodogram.New(curve.Fit.Periodogram.Series, nil)
	testkit.Must(t, err)
	return pg.Ordinates
}

func TestVerbsWithoutAFitTakeGapsOrNameOneThatDoes(t *testing.T) {
	s := series.Series{Values: testkit.Normal(120, 1), Period: 12}
	s.Values[50] = math.NaN()
	for _, line := range []string{"whitenoise", "whitenoise --seasonal-means", "whitenoise --model ar(1)"} {
		r, err := newJob(t, line).Run(t.Context(), s, nil)
		testkit.Must(t, err)
		for _, a := range r.Tests {
			testkit.Must(t, a.Err)
		}
		if r.Trust != "seasonal" {
			t.Errorf("%s trusts %q", line, r.Trust)
		}
	}
	for _, verb := range []string{"memory", "spectrum"} {
		_, err := newJob(t, verb).Run(t.Context(), s, nil)
		testkit.Is(t, verb, err, series.ErrGaps)
	}
	for _, verb := range []string{"memory", "compare"} {
		for _, flag := range []string{"--exact", "--reml", "--outliers=gap"} {
			if _, err := job.New(verb, flag); err == nil || !strings.Contains(err.Error(), "fits none") {
				t.Errorf("%s %s gives %v", verb, flag, err)
			}
		}
	}
}
