package testing_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func adequacyOf(t *testing.T, fit *whittle.Result, period int) *fdtest.Adequacy {
	t.Helper()
	a, err := fdtest.CheckFit(t.Context(), fit, &fdtest.CheckOptions{Period: period})
	testkit.Must(t, err)
	return a
}

func checkNamed(a *fdtest.Adequacy, method string) fdtest.Check {
	return a.Checks[slices.IndexFunc(a.Checks, func(c fdtest.Check) bool { return c.Method == method })]
}

func TestARightModelPassesItsChecks(t *testing.T) {
	fractional, garch := spectral.ARFIMA{}, noise.GARCH(0.2, 0.75)
	for i, test := range []struct {
		design
		least float64
	}{
		{design{"d = 0.3", fractional, []float64{0.3}, 0, noise.Normal, 100}, 0.97},
		{design{"d = 0.3, long", fractional, []float64{0.3}, 0, noise.Normal, 500}, 0.97},
		{design{"ARFIMA(1,d,1)", spectral.ARFIMA{P: 1, Q: 1}, []float64{0.5, 0.25, 0.5}, 0, noise.Normal, 100}, 0.97},
		{design{"MA(1)", spectral.ARMA{Q: 1}, []float64{-0.9}, 0, noise.Normal, 100}, 0.97},
		{design{"d = 1.4", fractional, []float64{0.4}, 1, noise.Normal, 200}, 0.97},
		{design{"steep", spectral.ARMA{P: 2}, steep, 0, noise.Normal, 250}, 0.97},
		{design{"GARCH", spectral.ARMA{P: 1}, []float64{0.6}, 0, garch, 200}, 0.95},
		{design{"GARCH, long", fractional, []float64{0.3}, 0, garch, 500}, 0.95},
		{design{"ARCH, long", fractional, []float64{0.3}, 0, noise.ARCH(0.5), 500}, 0.95},
	} {
		t.Run(test.name, func(t *testing.T) {
			if i > 0 {
				testkit.Long(t)
			}
			var passed int
			test.each(t, 2000, func(_ int, fit *whittle.Result) {
				if adequacyOf(t, fit, 0).Adequate {
					passed++
				}
			})
			testkit.Rate(t, "passed", passed, 2000, test.least, 1)
		})
	}
}

func TestTheChecksFindASeasonAndACycle(t *testing.T) {
	const n = 480
	seasonal := testkit.Normal(n, 1)
	for i := 12; i < n; i++ {
		seasonal[i] += 0.35 * seasonal[i-12]
	}
	fit := fitSeries(t, seasonal, nil, spectral.ARFIMA{}, prewhiten)
	if a := testkit.RoundTrip(t, adequacyOf(t, fit, 12)); a.Adequate || !strings.Contains(checkNamed(a, "portmanteau").Text, "lag 12") {
		t.Errorf("a season gives %v", a)
	}

	cyclic := testkit.Normal(n, 2)
	for i := range cyclic {
		cyclic[i] += 0.5 * math.Cos(2*math.Pi*float64(i)/40)
	}
	fit = fitSeries(t, cyclic, nil, spectral.ARMA{P: 1}, prewhiten)
	if a := adequacyOf(t, fit, 0); a.Adequate || !strings.Contains(checkNamed(a, "fisher").Text, "period of 40 ") {
		t.Errorf("a cycle gives %v", a)
	}
}

func TestTheChecksNameEveryWildValue(t *testing.T) {
	const n = 300
	for _, d := range []float64{0.3, 1, 2} {
		for _, wild := range [][]int{{150}, {1}, {2}, {n}, {40, 200}, {100, 101}} {
			x := slices.Clone(fitSimulated(t, spectral.ARFIMA{}, []float64{d}, n, 1).Periodogram.Series)
			for _, number := range wild {
				x[number-1] += 60
			}
			check := checkNamed(adequacyOf(t, fitSeries(t, x, nil, spectral.ARFIMA{}, prewhiten), 0), "outlier")
			if got := slices.Sorted(slices.Values(check.Values)); check.Passed || !slices.Equal(got, wild) {
				t.Errorf("d = %v, wild values %v: got %+v", d, wild, check)
			}
		}
	}
}

func TestAWildValueIsNumberedInTheGivenSeries(t *testing.T) {
	x := slices.Clone(fitSimulated(t, spectral.ARFIMA{}, []float64{1.3}, 300, 1).Periodogram.Series)
	x[149] += 40
	pg, err := periodogram.FromSeries(series.Series{Values: x}, series.Preparation{Differences: 1}, nil)
	testkit.Must(t, err)
	fit, err := whittle.Fit(pg, spectral.ARFIMA{}, prewhiten)
	testkit.Must(t, err)
	if check := checkNamed(adequacyOf(t, fit, 0), "outlier"); !slices.Contains(check.Values, 150) {
		t.Errorf("got %+v", check)
	}
}

func TestTheCheckOfWildValuesFindsAGlitch(t *testing.T) {
	testkit.Long(t)
	var found int
	design{"", spectral.ARFIMA{}, []float64{0.3}, 0, noise.Normal, 500}.each(t, 2000, func(i int, fit *whittle.Result) {
		x := slices.Clone(fit.Periodogram.Series)
		x[i%500] += 30
		if slices.Contains(checkNamed(adequacyOf(t, fitSeries(t, x, nil, fit.Model, prewhiten), 0), "outlier").Values, i%500+1) {
			found++
		}
	})
	testkit.Rate(t, "found", found, 2000, 0.99, 1)
}

func TestTheChecksRefuseALoneValue(t *testing.T) {
	for _, at := range []int{0, 1, 2, 49} {
		x := slices.Repeat([]float64{2}, 50)
		x[at] = 5
		_, err := fdtest.CheckFit(t.Context(), fitSeries(t, x, nil, spectral.ARFIMA{}, prewhiten), nil)
		if testkit.Is(t, "a lone value", err, fdtest.ErrConstant); err != nil && !strings.Contains(err.Error(), fmt.Sprintf("number %d,", at+1)) {
			t.Errorf("value %d gives %v", at+1, err)
		}
	}
}
