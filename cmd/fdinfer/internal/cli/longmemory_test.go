package cli_test

import (
	"math"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestForecastOfAKnownAutoregression(t *testing.T) {
	got := decodedRun[struct {
		Forecast struct {
			Estimate []float64
			StdErr   []float64 `json:"std_err"`
		}
		Residuals []float64
	}](t, "forecast lake_huron.csv --model ar(1) --fix phi1=0.5 --sigma2 4 --mean 579 --horizon 2 --residuals")
	x := testkit.Series(t, "lake_huron.csv")
	gap := x[len(x)-1] - 579
	testkit.CloseAll(t, "forecasts", got.Forecast.Estimate, []float64{579 + gap/2, 579 + gap/4}, 1e-12)
	testkit.CloseAll(t, "errors", got.Forecast.StdErr, []float64{2, math.Sqrt(5)}, 1e-12)
	testkit.Close(t, "change in the residuals", got.Residuals[2]-got.Residuals[1], x[2]-1.5*x[1]+0.5*x[0], 1e-10)
}

func TestSpectrumInTheUsersUnits(t *testing.T) {
	type grid struct{ Cycles, Period, Density, Upper []float64 }
	got := decodedRun[struct {
		grid
		Estimates []grid
	}](t, "spectrum nile_flow.csv --method multitaper,welch --segment 20 --interval 0.25")
	multitaper, welch := got.Estimates[0], got.Estimates[1]
	testkit.CloseAll(t, "longest cycles", []float64{got.Period[0], got.Cycles[0], welch.Period[0], welch.Cycles[0]}, []float64{25, 0.04, 5, 0.2}, 1e-12)
	if len(multitaper.Upper) != 49 || len(welch.Density) != 9 {
		t.Errorf("got %+v", got)
	}
}

func TestTablesAndStatusesOfTheLongMemoryVerbs(t *testing.T) {
	type want struct {
		status int
		text   string
	}
	for line, w := range map[string]want{
		"fit nile_flow.csv --model fGn":                                  {0, "\nH "},
		"fit nile_flow.csv --debiased":                                   {0, "Debiased Whittle fit"},
		"test nile_flow.csv --debiased --null d=0.2 --draws 19":          {0, "\nwild-lr "},
		"test nile_flow.csv --debiased --null d=0.2 --method lr":         {1, "wald, bootstrap-lr and wild-lr still work"},
		"memory nile_flow.csv":                                           {0, "two-step-local-whittle"},
		"memory nile_flow.csv --taper hann --method exact-local-whittle": {1, "leave out the taper"},
		"whitenoise nile_flow.csv --method beran":                        {0, "beran"},
		"forecast nile_flow.csv --fix d=0.8 --level 0.9":                 {0, "differences of order 1"},
		"forecast nile_flow.csv --horizon 0":                             {2, "from 1 to 10000"},
		"forecast nile_flow.csv --mean 900 --detrend":                    {2, "no one mean"},
		"spectrum nile_flow.csv --method welch --segment 101":            {1, "from 4 to 100"},
		"spectrum nile_flow.csv --method multitaper --tapers 9":          {1, "from 1 to 8"},
		"spectrum nile_flow.csv --nw 3":                                  {2, "concerns multitaper"},
	} {
		if status, text := onFile(t, line); status != w.status || !strings.Contains(text, w.text) {
			t.Errorf("%s: got status %d and\n%swant %+v", line, status, text, w)
		}
	}
}
