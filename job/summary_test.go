package job_test

import (
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/job"
	fdtest "github.com/fdinfer/fdinfer/testing"
)

// At each end of an interval its own test has a p-value of 0.05.
func TestIntervalsOfAFitInvertTheTestThatTheyName(t *testing.T) {
	for line, want := range map[string]struct {
		method  fdtest.Method
		free    int
		nearest bool
	}{
		"fit":                            {fdtest.LR, 1, false},
		"fit --model ar(2) --fix phi1=0": {fdtest.LR, 1, false},
		"fit --model ar(3)":              {fdtest.LR, 3, true},
		"fit --model exp(30)":            {fdtest.LR, 30, false},
		"fit --model ar(8)":              {fdtest.Wald, 8, false},
		"fit --model ar(1) --debiased":   {fdtest.Wald, 1, false},
	} {
		r, err := newJob(t, line).Run(t.Context(), nile(t), nil)
		testkit.Must(t, err)
		intervals, err := job.FitIntervals(t.Context(), r.Fit)
		testkit.Must(t, err)
		first := intervals[0]
		testkit.Must(t, first.Err)
		nearest := slices.Contains(first.Result.WarningCodes, "nearest_piece")
		if len(intervals) != want.free || first.Method != want.method.String() || nearest != want.nearest {
			t.Errorf("%s gives %d intervals, the first being %v", line, len(intervals), first.Result)
		}
		for _, end := range []float64{first.Result.Lower, first.Result.Upper} {
			null := fdtest.Null{first.Parameter: end}
			test, err := want.method.Test(t.Context(), r.Fit, null, &fdtest.Options{Covariance: r.Fit.Covariance})
			testkit.Must(t, err)
			testkit.Close(t, line, test.PValue, 0.05, 1e-5)
		}
		_, err = job.FitIntervals(t.Context(), roundTrip(t, line, r).Fit)
		testkit.Is(t, "a decoded fit", err, job.ErrOption)
	}
}
