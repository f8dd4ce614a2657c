package cli_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/job"
)

// fittingLines has a quick command line for each verb that fits a model.
var fittingLines = []string{
	"fit -", "test - --null d=0.2 --draws 39", "interval - --method lr,wild-lr --draws 39", "select - --model arfima(0,d,0)",
	"forecast -", "whitenoise - --model arfima(0,d,0)", "spectrum - --method whittle",
}

func TestEveryFitHasItsChecks(t *testing.T) {
	for name, adequate := range map[string]bool{"random_walk": true, "quarterly_pattern": false} {
		for _, line := range fittingLines {
			var r job.Result
			testkit.Must(t, json.Unmarshal([]byte(command(t, hard(t, name), line+" --json").out), &r))
			checks := r.Adequacy
			if r.Spectrum != nil {
				checks = r.Spectrum.Curves[0].Result.Adequacy
			}
			if checks == nil || checks.Adequate != adequate || slices.Contains(r.WarningCodes, "failed_check") == adequate {
				t.Fatalf("%s on %s has the checks %+v and the warnings %q", line, name, checks, r.WarningCodes)
			}
			table := command(t, hard(t, name), line)
			marks := strings.HasPrefix(line, "whitenoise") || adequate && r.Trust != ""
			if table.status != 0 || !strings.Contains(table.out, checks.String()) || strings.Contains(table.out, "<- trust") != marks ||
				!strings.Contains(table.out, "95% likelihood-ratio interval") {
				t.Errorf("%s on %s gives %+v", line, name, table)
			}
		}
	}
}

func TestChecksUseThePeriod(t *testing.T) {
	for flag, adequate := range map[string]bool{"": false, "--period 1": true, "--time none --period 12": false} {
		// Ten lags miss the correlation at lag 12.
		if o := succeeds(t, hard(t, "monthly_lag12"), "fit - "+flag); o.Checks[0].Passed != adequate {
			t.Errorf("with %q the checks are %+v", flag, o.Checks)
		}
	}
}

func TestRealSeriesThatTheModelMissesGetNoMark(t *testing.T) {
	for _, file := range []string{"air_passengers.csv", "co2_mauna_loa.csv", "us_acc_deaths.csv", "ethernet_traffic.csv"} {
		t.Run(file, func(t *testing.T) {
			const test = "test FILE --null d=0.3 --method lr,bootstrap-lr,wild-lr --draws 39"
			if o := succeeds(t, "", test, file); *o.Adequate || o.Trust != "wild-lr" {
				t.Errorf("got %+v", o)
			}
			if r := command(t, "", test, file); strings.Contains(r.out, "<- trust") || !strings.Contains(r.out, "no test can be trusted") {
				t.Errorf("got %+v", r)
			}
		})
	}
}

func TestAMethodThatWasWarnedOfIsNamedButNotMarked(t *testing.T) {
	x := column(noise.AR(noise.ARCH(0.5), 0.5)(1000, rand.New(rand.NewPCG(1, 2))))
	for methods, want := range map[string]string{"lr,bootstrap-lr": "bootstrap-lr", "bootstrap-lr,wild-lr": "wild-lr"} {
		test := "test - --model ar(1) --null phi1=0.5 --draws 39 --method " + methods
		o, table := succeeds(t, x, test), command(t, x, test).out
		if !*o.Adequate || o.Trust != want || strings.Contains(table, "<- trust") != (want == "wild-lr") {
			t.Errorf("%s gives %+v and\n%s", methods, o, table)
		}
	}
}

func TestALoneValueIsRefused(t *testing.T) {
	for _, at := range []int{0, 20, 59} {
		x := slices.Repeat([]float64{3}, 60)
		x[at] = 7
		for _, line := range fittingLines {
			r := command(t, column(x), line)
			if want := fmt.Sprint("constant but for one value, number ", at+1); r.status != 1 || !strings.Contains(r.err, want) {
				t.Errorf("%s: got %+v, want %q", line, r, want)
			}
		}
	}
}

// The expected values are those that the release prints.
func TestOrdinarySeriesAreNotPrewhitened(t *testing.T) {
	for _, c := range []struct {
		file, flags string
		d           float64
	}{
		{"nile_flow.csv", "", 0.4191797},
		{"nile_min.csv", "", 0.4054705},
		{"pdo_annual.csv", "--detrend --model arfima(1,d,0)", 0.0366567},
		{"pdo_annual.csv", "", 0.5368308},
		{"lake_huron.csv", "", 0.9828020},
		{"series_a.csv", "", 0.4371234},
		{"sunspot_month.csv", "", 0.7132845},
		{"sunspot_month.csv", "--model fexp(3,pole=0.048)", 0.4551270},
	} {
		t.Run(c.file+" "+c.flags, func(t *testing.T) {
			o := succeeds(t, "", "fit FILE "+c.flags, c.file)
			within(t, "d", o.Estimate["d"], c.d, 1e-6)
			if slices.Contains(o.Codes, "prewhitened") {
				t.Errorf("the warnings are %q", o.Warnings)
			}
		})
	}
}

func TestTheFitTableHasTheIntervalsOfItsLabel(t *testing.T) {
	for flags, method := range map[string]string{"": "lr", "--model arfima(1,d,0)": "lr", "--model ar(1) --debiased": "wald"} {
		table := command(t, "", "fit FILE "+flags, "nile_flow.csv").out
		if strings.Contains(table, "95% Wald interval") != (method == "wald") {
			t.Errorf("%s gives\n%s", flags, table)
		}
		for _, in := range succeeds(t, "", "interval FILE --method "+method+" "+flags, "nile_flow.csv").Intervals {
			ends := []float64{in.Lower, in.Upper}
			for _, piece := range in.Pieces {
				ends = append(ends, piece.Lower, piece.Upper)
			}
			_, row, _ := strings.Cut(table, "\n"+in.Parameter+" ")
			row, _, _ = strings.Cut(row, "\n")
			for _, end := range ends {
				if !strings.Contains(row, fmt.Sprintf("%.4f", end)) {
					t.Errorf("%s: the row of %s lacks %.4f:%s", flags, in.Parameter, end, row)
				}
			}
		}
	}
}

func TestWildIntervalsFollowAllTheOthersAndPiecesAreListed(t *testing.T) {
	const line = "interval FILE --model arfima(1,d,0) --method lr,wild-lr --draws 39"
	var order []string
	for _, in := range succeeds(t, "", line, "nile_flow.csv").Intervals {
		order = append(order, in.Method+" "+in.Parameter)
	}
	if want := []string{"lr phi1", "lr d", "wild-lr phi1", "wild-lr d"}; !slices.Equal(order, want) {
		t.Errorf("got %q, want %q", order, want)
	}
	if table := command(t, "", line, "nile_flow.csv").out; !strings.Contains(table, "\n  piece 2 ") {
		t.Errorf("got\n%s", table)
	}
}
