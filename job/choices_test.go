package job_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/job"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	fdtest "github.com/fdinfer/fdinfer/testing"
)

// onNile runs a job on the Nile's flow, and checks that its JSON decodes to the same JSON.
func onNile(t *testing.T, line string) *job.Result {
	t.Helper()
	r, err := newJob(t, line).Run(t.Context(), nile(t), nil)
	testkit.Must(t, err)
	stored, err := json.Marshal(r)
	testkit.Must(t, err)
	again, err := json.Marshal(testkit.RoundTrip(t, r))
	testkit.Must(t, err)
	if string(stored) != string(again) {
		t.Errorf("%s: %s decodes to %s", line, stored, again)
	}
	return r
}

func TestTapersByName(t *testing.T) {
	for name, want := range map[string]periodogram.Taper{
		"hamming": periodogram.Hamming{}, "blackman": periodogram.Blackman{},
		"bartlett": periodogram.Bartlett{}, "FlatTop": periodogram.FlatTop{},
	} {
		for _, verb := range []string{"fit", "fit --debiased"} {
			if got := onNile(t, verb+" --taper "+name).Fit.Periodogram.Taper; got != want {
				t.Errorf("%s --taper %s uses %T", verb, name, got)
			}
		}
		onNile(t, "spectrum --method welch --taper "+name)
	}
}

func TestCorrectionChoosesTheFactor(t *testing.T) {
	seen := map[float64]bool{}
	for _, c := range []fdtest.Correction{fdtest.DesignFactor, fdtest.AnalyticFactor, fdtest.BootstrapFactor} {
		flags := " --model ar(1) --method fdel-bartlett --draws 99 --correction " + c.String()
		opts := &fdtest.Options{Correction: c, Draws: 99}
		r := onNile(t, "test --null phi1=0.3"+flags)
		want, err := fdtest.FDELBartlett.Test(t.Context(), r.Fit, r.Null, opts)
		testkit.Must(t, err)
		testkit.Close(t, "p-value with "+c.String(), r.Tests[0].Result.PValue, want.PValue, 0)
		in, err := fdtest.FDELBartlett.Interval(t.Context(), r.Fit, "phi1", opts)
		testkit.Must(t, err)
		testkit.Close(t, "lower end with "+c.String(), onNile(t, "interval"+flags).Intervals[0].Result.Lower, in.Lower, 0)
		seen[want.PValue] = true
	}
	if len(seen) != 3 {
		t.Errorf("the three factors give the p-values %v", seen)
	}
}

func TestAMissingFactorNamesTheOthers(t *testing.T) {
	for _, line := range []string{"test --null d=0", "interval --model arma(1,1)", "interval --model ar(1) --taper hann"} {
		_, err := newJob(t, line+" --method fdel-bartlett --correction analytic").Run(t.Context(), nile(t), nil)
		testkit.Is(t, line, err, fdtest.ErrModel)
		if err != nil && !strings.Contains(err.Error(), "--correction design or bootstrap") {
			t.Errorf("%s: %v", line, err)
		}
	}
}

func TestEstimatorChoosesThePivot(t *testing.T) {
	for name, method := range map[string]spbb.MA1Method{
		"moments": spbb.Moments, "clipped-moments": spbb.ClippedMoments,
		"likelihood": spbb.MaximumLikelihood, "clipped-likelihood": spbb.ClippedLikelihood,
		"unconditional-least-squares": spbb.UnconditionalLeastSquares,
		"conditional-least-squares":   spbb.ConditionalLeastSquares,
	} {
		r := onNile(t, "test --model ma(1) --null theta1=0.2 --draws 19 --estimator "+name)
		estimator, err := spbb.MA1(r.N, method, periodogram.RemoveMean)
		testkit.Must(t, err)
		pivot, err := estimator.Pivot(r.Series.Values, nil)
		testkit.Must(t, err)
		want, err := pivot.PValues(0.2)
		testkit.Must(t, err)
		last := r.Tests[len(r.Tests)-1] // the flag has added spbb to the default methods
		testkit.Must(t, last.Err)
		testkit.CloseAll(t, name, []float64{last.Result.Statistic, last.Result.PValue}, []float64{pivot.Statistic, want.TwoSided}, 0)
	}
	moments := spbb.Moments
	_, err := fdtest.SPBB.Test(t.Context(), onNile(t, "fit").Fit, fdtest.Null{"d": 0}, &fdtest.Options{MA1: &moments})
	testkit.Is(t, "an estimator of MA(1) for another model", err, fdtest.ErrModel)
}

func TestWhiteNoiseHasTheLinkAndShapiroWilkTests(t *testing.T) {
	r := onNile(t, "whitenoise --model exp(2) --method all --draws 19")
	link, err := fdtest.Link(t.Context(), r.Fit)
	testkit.Must(t, err)
	shapiro, err := fdtest.ShapiroWilk(t.Context(), r.Fit)
	testkit.Must(t, err)
	for i, want := range []*fdtest.Result{link, shapiro} {
		got := r.Tests[len(r.Tests)-2+i]
		if got.Err != nil || got.Method != want.Method || got.Result.PValue != want.PValue {
			t.Errorf("got %+v, want %v", got, want)
		}
	}
	if tests := onNile(t, "whitenoise --method all --draws 19").Tests; tests[len(tests)-1].Method != "beran" {
		t.Errorf("without a model, all the methods are %+v", tests)
	}
}

func TestMisplacedChoicesAreUsageErrors(t *testing.T) {
	for line, advice := range map[string]string{
		"fit --taper hamming:2":                                  "flattop",
		"interval --correction best":                             "design, analytic, bootstrap",
		"interval --correction analytic --method fdel":           "fdel-bartlett",
		"interval --estimator moments":                           "ma(1)",
		"interval --estimator burg --model ma(1)":                "clipped-moments",
		"interval --estimator moments --model ma(1) --method lr": "spbb",
		"whitenoise --method link":                               "--model",
		"whitenoise --method robust,shapiro-wilk":                "--model",
	} {
		words := strings.Fields(line)
		_, err := job.New(words[0], words[1:]...)
		testkit.Is(t, line, err, job.ErrOption)
		if err != nil && !strings.Contains(err.Error(), advice) {
			t.Errorf("%s: %v does not name %s", line, err, advice)
		}
	}
}

func TestLimitsCountTheWorkOfAChoice(t *testing.T) {
	limits := &job.Options{MaxDraws: 1000, MaxWork: 1e7}
	for members, refused := range map[string]bool{
		`"method": "fdel-bartlett", "correction": "design"`:            false,
		`"method": "fdel-bartlett", "correction": "bootstrap"`:         true,
		`"method": "spbb", "estimator": "unconditional-least-squares"`: true,
		`"method": "spbb", "estimator": "moments"`:                     false,
		`"method": "spbb", "estimator": "conditional-least-squares"`:   true,
	} {
		request, err := job.ParseRequest([]byte(`{"values": [], "model": "ma(1)", ` + members + `}`))
		testkit.Must(t, err)
		j, err := request.Job("interval")
		testkit.Must(t, err)
		if _, err = j.Run(t.Context(), nile(t), limits); refused {
			testkit.Is(t, members, err, job.ErrLimit)
		} else {
			testkit.Must(t, err)
		}
	}
}
