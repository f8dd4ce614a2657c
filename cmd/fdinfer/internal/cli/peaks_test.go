package cli_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/job"
)

// decoded returns the result of a command line that must succeed.
func decoded(t *testing.T, stdin, args string, file ...string) (r job.Result) {
	t.Helper()
	ran := command(t, stdin, args+" --json", file...)
	if ran.status != 0 {
		t.Fatalf("%s: %+v", args, ran)
	}
	testkit.Must(t, json.Unmarshal([]byte(ran.out), &r))
	return r
}

func TestGoldenPeaks(t *testing.T) {
	data, err := os.ReadFile(filepath.Join(testkit.Root(t), "testdata", "golden", "shifts.json"))
	testkit.Must(t, err)
	var golden struct {
		Cases []struct {
			Data string
			Args []string
			Want map[string][2]float64
		}
	}
	testkit.Must(t, json.Unmarshal(data, &golden))
	for _, c := range golden.Cases {
		if c.Args[0] != "peaks" {
			continue
		}
		t.Run(c.Data+" "+c.Args[2], func(t *testing.T) {
			got := map[string]float64{}
			for i, peak := range decoded(t, "", "peaks FILE "+strings.Join(c.Args[1:], " "), c.Data+".csv").Peaks.Peaks {
				path := fmt.Sprintf("peaks/%d/", i)
				got[path+"frequency"], got[path+"statistic"], got[path+"p_value"] = peak.Frequency, peak.Statistic, peak.PValue
			}
			for path, want := range c.Want {
				within(t, path, got[path], want[0], want[1])
			}
		})
	}
}

func TestAPeakInRedNoiseIsFound(t *testing.T) {
	file := hard(t, "peak_in_red_noise")
	peaks := decoded(t, file, "peaks - --column peak --model ar(1)").Peaks.Peaks
	if peaks[0].Period != 4 || peaks[0].PValue >= 0.001 || peaks[1].PValue <= 0.05 {
		t.Errorf("the peaks are %+v", peaks)
	}
	within(t, "p of the noise", decoded(t, file, "peaks - --column noise --model ar(1)").Peaks.Peaks[0].PValue, 0.70, 0.05)
}

// The expected values are SciPy's.
func TestOneSidedDensityIsSciPys(t *testing.T) {
	s := decoded(t, hard(t, "sampled_400hz"), "spectrum - --method welch --interval 0.0025 --one-sided").Spectrum
	welch := s.Curves[0].Result
	peak := floats.MaxIdx(welch.Density)
	within(t, "hertz", welch.Cycles[peak], 50, 1e-9)
	within(t, "density", welch.Density[peak], 0.8257, 0.001*0.8257)
	within(t, "integral", floats.Sum(welch.Density)*welch.Cycles[0], 2.95, 0.05*2.95)
	within(t, "integral of the periodogram", floats.Sum(s.Ordinates)*s.Cycles[0], 2.95, 0.01*2.95)

	// The table takes the interval from the file.
	table := command(t, hard(t, "sampled_400hz"), "spectrum - --method welch --one-sided").out
	if !strings.Contains(strings.Join(strings.Fields(table), " "), " 50 0.02 0.825") {
		t.Errorf("the table lacks the density at 50 Hz:\n%s", table)
	}
}

func TestOneSidedScalesEveryMethodAndBand(t *testing.T) {
	const line = "spectrum - --method all --interval 0.5"
	file := hard(t, "order_choice_ar1")
	plain, sided := decoded(t, file, line).Spectrum, decoded(t, file, line+" --one-sided").Spectrum
	for i, a := range plain.Curves {
		want, got, back := a.Result, sided.Curves[i].Result, sided.Estimates()[i]
		for _, lists := range [][3][]float64{
			{want.Density, got.Density, back.Density}, {want.Lower, got.Lower, back.Lower}, {want.Upper, got.Upper, back.Upper},
		} {
			testkit.CloseAll(t, a.Method+", per radian", lists[2], lists[0], 1e-12)
			floats.Scale(2*math.Pi, lists[0])
			testkit.CloseAll(t, a.Method, lists[1], lists[0], 1e-12)
		}
	}
}

func TestPeriodsAreInTheUnitsOfTheFile(t *testing.T) {
	file := hard(t, "sampled_400hz")
	for flag, period := range map[string]float64{"": 8, "--interval 2.5": 20} {
		within(t, "period with "+flag, decoded(t, file, "peaks - --pad "+flag).Peaks.Peaks[0].Period, period, 1e-9)
	}
	picture := filepath.Join(t.TempDir(), "peaks.svg")
	for _, c := range []struct{ file, args, table, figure string }{
		{file, "peaks - --pad", "1 0.02 50 ", "period 0.02 units of time"},
		{file, "peaks - --pad --interval 1", "1 8 0.125 ", "period 8 observations"},
		{hard(t, "weekly_season"), "peaks - --model ar(1) --draws 19", "periods in days", "cycles per day"},
		{hard(t, "monthly_lag12"), "spectrum - --model ar(1) --one-sided", "cycles per year", "one-sided density"},
	} {
		table := strings.Join(strings.Fields(command(t, c.file, c.args+" --plot "+picture).out), " ")
		figure, err := os.ReadFile(picture)
		testkit.Must(t, err)
		if !strings.Contains(table, c.table) || !strings.Contains(string(figure), c.figure) {
			t.Errorf("%s should print %q and draw %q:\n%.500s", c.args, c.table, c.figure, table)
		}
	}
}

// The verb has no --prewhiten, so no advice may name that.
func TestPeaksAdvisesOnLeakageWithItsOwnFlags(t *testing.T) {
	for file, code := range map[string]string{"alternating": "alternation", "random_walk": "leaky_background"} {
		r := decoded(t, hard(t, file), "peaks - --draws 19")
		if !slices.Contains(r.WarningCodes, code) || strings.Contains(fmt.Sprint(r.Warnings), "prewhiten") {
			t.Errorf("%s has the warnings %v", file, r.Warnings)
		}
	}
}

func TestPeaksRefuses(t *testing.T) {
	for _, c := range []struct{ file, args, text string }{
		{"trend_ar1", "--method harmonic-f --tapers 1", "from 2 to 8"},
		{"trend_ar1", "--tapers 9", "from 2 to 8"},
		{"trend_ar1", "--pad --model ar(1)", "--model concerns the method fisher"},
		{"trend_ar1", "--method fisher --nw 3", "--nw concerns the method harmonic-f"},
		{"trend_ar1", "--exact", "leave them out"},
		{"trend_ar1", "--interval 1e200", "1e100"},
		{"random_walk", "--model arfima(0,d,0)", "--difference"},
		{"gaps_ar1", "", "fit a model, which takes gaps"},
		{"gaps_ar1", "--pad", "fit a model, which takes gaps"},
	} {
		if r := command(t, hard(t, c.file), "peaks - "+c.args); r.status == 0 || !strings.Contains(r.err, c.text) {
			t.Errorf("%s %s should fail with %q: %+v", c.file, c.args, c.text, r)
		}
	}
}
