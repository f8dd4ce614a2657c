package cli_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

// member returns the JSON at a path such as "forecast/estimate/0", or nil if there is none.
func member(data json.RawMessage, path string) json.RawMessage {
	for key := range strings.SplitSeq(path, "/") {
		var object map[string]json.RawMessage
		var list []json.RawMessage
		if i, err := strconv.Atoi(key); err == nil && json.Unmarshal(data, &list) == nil && i < len(list) {
			data = list[i]
		} else if json.Unmarshal(data, &object) == nil {
			data = object[key]
		} else {
			return nil
		}
	}
	return data
}

// answer is the JSON of a command line that has succeeded.
type answer struct {
	t    *testing.T
	args string
	json json.RawMessage
}

func ask(t *testing.T, stdin, args string, file ...string) answer {
	t.Helper()
	r := command(t, stdin, args+" --json", file...)
	if r.status != 0 {
		t.Fatalf("%s: %+v", args, r)
	}
	return answer{t, args, json.RawMessage(r.out)}
}

func (a answer) number(path string) (x float64) {
	a.t.Helper()
	if err := json.Unmarshal(member(a.json, path), &x); err != nil {
		a.t.Fatalf("%s: %s is not a number in %s", a.args, path, a.json)
	}
	return x
}

func (a answer) near(path string, want, tolerance float64) {
	a.t.Helper()
	within(a.t, a.args+": "+path, a.number(path), want, tolerance)
}

// has checks that the JSON at a path holds some text.
func (a answer) has(path, text string) {
	a.t.Helper()
	if got := string(member(a.json, path)); !strings.Contains(got, text) {
		a.t.Errorf("%s: %s is %s, and lacks %s", a.args, path, got, text)
	}
}

// The values are from an independent implementation, and agree with R's arima and arfima.
func TestExactFitsAndForecastsGiveGoldenValues(t *testing.T) {
	type golden struct {
		Data string
		Args []string
		Want map[string][2]float64
	}
	for _, c := range testkit.Cases[golden](t, "exact.json") {
		args := strings.Join(slices.Insert(c.Args, 1, "FILE"), " ")
		t.Run(c.Data+" "+args, func(t *testing.T) {
			got := ask(t, "", args, c.Data)
			for path, want := range c.Want {
				got.near(path, want[0], want[1])
			}
		})
	}
}

func TestMeanOfALongMemorySeries(t *testing.T) {
	a := ask(t, hard(t, "long_memory_mean"), "mean - --null 10 --draws 199")
	a.has("trust", "wild-gls")
	a.near("mean", 9.737, 0.001) // the sample mean stays where it was
	a.near("intervals/1/estimate", 9.77, 0.01)
	a.near("intervals/1/std_err", 0.4, 0.2)
	if a.number("intervals/1/lower") > 10 || a.number("intervals/1/upper") < 10 || a.number("tests/1/p_value") < 0.05 {
		t.Errorf("the true mean of 10 is rejected: %s", a.json)
	}
}

func TestMeanOfARandomWalkIsOpen(t *testing.T) {
	for _, flags := range []string{"", "--exact", "--reml", "--model arima(0,1,1)", "--model ar(1)", "--prewhiten none"} {
		a := ask(t, hard(t, "random_walk"), "mean - --null 1000 --draws 19 "+flags)
		a.has("intervals/1/lower_open", "true")
		a.has("intervals/1/upper", "Infinity")
		a.has("warning_codes", "unidentified")
		if a.number("tests/1/p_value") <= 0.05 {
			t.Errorf("%s: the interval is open, and yet a mean is rejected", flags)
		}
	}
}

func TestTrendInAnAutoregression(t *testing.T) {
	x := hard(t, "trend_ar1")
	fit := ask(t, x, "fit - --model ar(1) --detrend")
	fit.near("regression/trend/estimate", 0.0103, 0.001)
	fit.near("regression/trend/std_err", 0.0066, 0.2*0.0066)
	trend := ask(t, x, "trend - --model ar(1) --draws 399")
	trend.near("slope", 0.0103, 0.001)
	trend.near("std_err", 0.0066, 0.2*0.0066)
	trend.near("tests/0/p_value", 0.15, 0.1) // 0.12 by normal quantiles, which are too short
	trend.has("trust", "wild-gls")
}

func TestForecastOfAWeeklySeason(t *testing.T) {
	x := hard(t, "weekly_season")
	a := ask(t, x, "forecast - --horizon 7 --model ar(1) --seasonal-means")
	for h, want := range []float64{90.2, 88.0, 92.3, 95.9, 105.7, 119.9, 108.0} {
		a.near(fmt.Sprint("forecast/estimate/", h), want, 1)
	}
	a.near("forecast/std_err/0", 2.84, 0.284)
	a.near("regression/Saturday/estimate", 20, 0.75) // the truth, within three standard errors
	a.has("forecast/time/6", "2023-01-08")
	a.has("adequate", "true")
}

func TestFitWithGaps(t *testing.T) {
	a := ask(t, hard(t, "gaps_ar1"), "test - --model ar(1) --null phi1=0.6 --draws 99")
	a.near("estimate/phi1", 0.544, 0.03)
	a.near("std_err/phi1", 0.046, 0.002)
	a.near("sigma2", 0.92, 0.08*0.92)
	a.near("missing", 60, 0)
	a.has("warning_codes", `"gaps"`)
	a.has("trust", "wild-lr")
	refused := ask(t, hard(t, "gaps_ar1"), "test - --model ar(1) --null phi1=0.6 --method fdes-wald,lr")
	refused.has("tests/0/error", "wild-lr still work")
	ask(t, hard(t, "gaps_ar1"), "forecast - --model ar(1) --residuals").has("residuals/9", "null")
}

func TestFitWithARegressor(t *testing.T) {
	for _, flags := range []string{"", "--exact"} {
		a := ask(t, hard(t, "regressor"), "fit - --column y --regressors x "+flags)
		a.near("regression/x/estimate", 1.999, 0.02)
		a.near("regression/x/std_err", 0.031, 0.2*0.031)
		a.near("estimate/d", 0.131, 0.03)
	}
	if r := command(t, hard(t, "regressor"), "forecast - --column y --regressors x"); r.status != 1 || !strings.Contains(r.err, "future values") {
		t.Errorf("a forecast without the regressor's future gives %+v", r)
	}
}

func TestWildValueIsMadeAGap(t *testing.T) {
	for _, line := range []string{"fit -", "fit - --exact", "select - --model arfima(0,d,0)", "fit - --model arima(0,1,1)", "fit - --difference 1"} {
		a := ask(t, hard(t, "one_outlier"), line+" --outliers gap")
		if got := string(member(a.json, "outliers")); got != "[151]" {
			t.Errorf("%s omits %s", line, got)
		}
		a.near("missing", 1, 0)
		a.has("warnings", "value 151 is wild")
		if !strings.Contains(line, "arima") && !strings.Contains(line, "difference") {
			a.near("estimate/d", 0.370, 0.03)
		}
	}
}

// The advice of each failed check, once it is taken, makes the model pass.
func TestAdviceMendsAFailedCheck(t *testing.T) {
	undated := make([]float64, 200)
	for time, e := range testkit.Normal(len(undated), 3) {
		undated[time] = e + 2*math.Cos(2*math.Pi*float64(time)/5)
	}
	for _, c := range []struct{ stdin, flags, advice string }{
		{hard(t, "weekly_season"), "--model ar(1)", "--seasonal-means"},
		{hard(t, "one_outlier"), "", "--outliers gap"},
		{column(undated), "", "--seasonal-means --period 5"},
		{hard(t, "monthly_lag12"), "--seasonal-means --model ar(1)", "--model 'arima(1,0,0)(1,0,0)[12]'"},
	} {
		ask(t, c.stdin, "fit - "+c.flags).has("checks", c.advice)
		ask(t, c.stdin, "fit - "+c.flags+" "+strings.ReplaceAll(c.advice, "'", "")).has("adequate", "true")
	}
	ask(t, "", "forecast FILE --log", "air_passengers.csv").has("warnings", "arima(0,1,1)(0,1,1)[12]")
}

// The rival of the Nile's minima is at (0.995, -0.594), with a log-likelihood 0.62 higher.
func TestRivalMaximumIsNamed(t *testing.T) {
	a := ask(t, "", "fit FILE --exact --model arfima(1,d,0)", "nile_min.csv")
	a.near("estimate/d", 0.354, 0.001)
	a.has("warnings", "d = -0.59")
	a.has("warnings", "0.62 higher")
}

func TestSeriesThatCannotBeTakenAreExplained(t *testing.T) {
	gapped := testkit.Normal(60, 1)
	for time := 3; time < len(gapped); time += 12 {
		gapped[time] = math.NaN()
	}
	noAprils, short := column(gapped), column(testkit.Normal(20, 1))
	for _, c := range []struct {
		stdin, line string
		status      int
		want        string
	}{
		{noAprils, "fit - --model arima(0,0,0)(0,1,0)[12]", 1, "cannot bridge the gaps"},
		{noAprils, "fit - --seasonal-means --period 12", 1, "never observed"},
		{noAprils, "fit - --taper hann", 1, "leave out the taper"},
		{noAprils, "fit - --debiased", 1, "--debiased"},
		{short, "fit - --seasonal-means --period 12", 1, "under two whole seasons"},
		{short, "fit - --model arima(0,0,0)(1,0,0)[12]", 1, "under two whole seasons"},
		{short, "fit - --model arima(0,1,1)(0,1,1)[12]", 1, "under two whole seasons"},
		{short, "fit - --seasonal-means", 1, "--period"},
		{short, "fit - --model arima(0,1,1)(0,1,1)", 1, "--period"},
		{short, "fit - --exact --taper hann", 2, "--taper"},
		{short, "fit - --exact --fix d=0.7", 1, "--reml"},
		{short, "fit - --outliers drop", 2, "keep, gap"},
		{short, "fit - --model arima(0,2,1) --detrend", 0, "no trend is estimated"},
		{short, "select - --model arima(1,1,0) --model ar(1)", 1, "different differences"},
		{"y,a,b\n1,1,2\n3,2,4\n2,4,8\n5,3,6\n4,5,10\n8,9,18\n6,1,2\n7,0,0\n", "fit - --regressors a,b", 1, `"b" is constant, or a combination`},
	} {
		if r := command(t, c.stdin, c.line); r.status != c.status || !strings.Contains(r.out+r.err, c.want) {
			t.Errorf("%s: got %+v, want status %d and %q", c.line, r, c.status, c.want)
		}
	}
}
