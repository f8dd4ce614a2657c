package fdinfer_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	timeseries "github.com/fdinfer/fdinfer/series"
)

// preparedEntries returns those that take a periodogram, and do not make another series of its values.
func preparedEntries(t *testing.T) []entry {
	return slices.DeleteFunc(entries(t), func(e entry) bool {
		return e.ofPeriodogram == nil || strings.HasSuffix(e.name, ", prewhitened")
	})
}

// Whatever stands in the gaps, every entry gives the same result, or refuses them.
func TestNoEntryPointReadsWhatStandsInAGap(t *testing.T) {
	gaps := []int{7, 8, 21, 33, 34, 35}
	withPlaceholder := func(value float64) pgram {
		x := testkit.Normal(48, 1)
		for _, gap := range gaps {
			x[gap] = math.NaN()
		}
		prepared, err := timeseries.Preparation{}.Apply(timeseries.Series{Values: x})
		testkit.Must(t, err)
		for _, gap := range gaps {
			prepared.Values[gap] = value
		}
		pg, err := periodogram.WithGaps(prepared, nil)
		testkit.Must(t, err)
		return pg
	}
	low, high := withPlaceholder(0), withPlaceholder(2)
	for _, e := range preparedEntries(t) {
		switch e.name {
		case "whittle.Fit ARFIMA(1,d,1)": // which is slow, and adds no entry point
			continue
		case "whittle.FitContext": // whose debiased fit contradicts the exact one that gaps imply
			_, err := e.ofPeriodogram(low)
			testkit.Is(t, e.name, err, fault.ErrOption)
			continue
		}
		want, err := e.ofPeriodogram(low)
		if err != nil {
			testkit.Is(t, e.name, err, fault.ErrGaps)
			continue
		}
		got, err := e.ofPeriodogram(high)
		testkit.Must(t, err)
		isGap := math.IsNaN // as a residual is there
		got, want = slices.DeleteFunc(got, isGap), slices.DeleteFunc(want, isGap)
		const searched = 1e-4 // the two searches start from different points
		testkit.CloseAll(t, e.name, got, want, searched)
	}
}

func TestEveryEntryPointTakesARegressionOrRefusesIt(t *testing.T) {
	s := timeseries.Series{
		Values: testkit.Normal(96, 1), Regressors: []timeseries.Regressor{{Name: "z", Values: testkit.Normal(99, 2)}},
	}
	pg, err := periodogram.FromSeries(s, timeseries.Preparation{SeasonalMeans: 6}, nil)
	testkit.Must(t, err)
	for _, e := range preparedEntries(t) {
		got, err := e.ofPeriodogram(pg)
		if err != nil {
			testkit.Is(t, e.name, err, fault.ErrModel)
		} else if slices.ContainsFunc(got, math.IsNaN) {
			t.Errorf("%s gives %v", e.name, got)
		}
	}
}
