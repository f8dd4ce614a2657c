package cli_test

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/cmd/fdinfer/internal/cli"
	"github.com/fdinfer/fdinfer/internal/testkit"
)

// onFile runs a line of the form "verb file flags", and returns the status and all that it wrote.
func onFile(t *testing.T, line string) (int, string) {
	args := strings.Fields(line)
	args[1] = testkit.DataPath(t, args[1])
	var out bytes.Buffer
	status := cli.Run(t.Context(), args, nil, &out, &out)
	return status, out.String()
}

// decodedRun returns the JSON of a line that must succeed.
func decodedRun[T any](t *testing.T, line string) (result T) {
	t.Helper()
	status, text := onFile(t, line+" --json")
	if status != 0 {
		t.Fatalf("%s: status %d: %s", line, status, text)
	}
	testkit.Must(t, json.Unmarshal([]byte(text), &result))
	return result
}

// The expected values are those of Proietti and Luati, section 7.
func TestSelectVerb(t *testing.T) {
	type output struct {
		Model      string
		Candidates []struct{ Model string }
		Profile    struct{ Lambda float64 }
	}
	for _, c := range []struct {
		line, model string
		candidates  int
		lambda      float64
	}{
		{"sunspot_month.csv --model fexp(30,pole=0.048)", "FEXP(26,pole=0.048)", 31, 0},
		{"sunspot_month.csv --model FEXP(30,period=132) --criterion BIC", "FEXP(3,pole=0.0475999)", 31, 0},
		{"nile_flow.csv --criterion bic", "ARFIMA(0,d,0)", 9, 0},
		{"series_a.csv --model exp(10) --model exp(2)", "EXP(7)", 11, 0},
		{"series_a.csv --model exp(7) --model fexp(0) --only", "FEXP(0)", 2, 0},
		{"series_a.csv --model gcm(-1,7) --lambda grid", "GCM(-2.5,1)", 64, -2.29},
	} {
		got := decodedRun[output](t, "select "+c.line)
		if got.Model != c.model || len(got.Candidates) != c.candidates || math.Abs(got.Profile.Lambda-c.lambda) > 0.005 {
			t.Errorf("%s: got %s of %d with λ = %v, want %+v", c.line, got.Model, len(got.Candidates), got.Profile.Lambda, c)
		}
	}
}

func TestSpectrumVerb(t *testing.T) {
	got := decodedRun[struct {
		Period, Periodogram []float64
		Warnings            []string
		Estimates           []struct {
			Method, Error  string
			Density, Upper []*float64
		}
	}](t, "spectrum sunspot_month.csv --model fexp(26,period=132) --method whittle,regression,penalized,boost,wahba")
	testkit.Close(t, "period", got.Period[14], 132, 1e-12)
	for _, e := range got.Estimates[:4] {
		if len(e.Density) != 989 || e.Density[14] != nil || (e.Upper != nil) != (e.Method == "whittle") {
			t.Fatalf("%s has %d values, or no gap at the pole, or the wrong limits: %s", e.Method, len(e.Density), e.Error)
		}
		var mean float64
		for j, f := range e.Density {
			if f != nil {
				mean += got.Periodogram[j] / *f / 988
			}
		}
		testkit.Close(t, "mean standardised ordinate of "+e.Method, mean, 1, 0.05)
	}
	if !strings.Contains(got.Estimates[4].Error, "EXP") || !strings.Contains(strings.Join(got.Warnings, "\n"), "whittle: the ordinate") {
		t.Errorf("wahba's error is %q, and the warnings are %q", got.Estimates[4].Error, got.Warnings)
	}
}

// The expected values are those of R's fracdiff::fdGPH.
func TestMemoryVerb(t *testing.T) {
	got := decodedRun[struct {
		Estimates []struct {
			D      float64
			StdErr float64 `json:"std_err"`
		}
	}](t, "memory series_a.csv --method gph").Estimates[0]
	testkit.CloseAll(t, "d and its error", []float64{got.D, got.StdErr}, []float64{0.541173775629, 0.23044754959}, 1e-9)
}

func TestTablesAndStatusesOfTheCepstralVerbs(t *testing.T) {
	for _, c := range []struct {
		line   string
		status int
		text   string
	}{
		{"spectrum lake_huron.csv", 0, "periodogram"},
		{"spectrum lake_huron.csv --method all --stop validation --cepstrum 2 --level 0.9", 0, "95%"},
		{"select nile_flow.csv", 0, "criteria flatter"},
		{"memory nile_flow.csv --bandwidth 15", 0, "gph"},
		{"fit nile_flow.csv --model gcm(-2.5,1)", 0, "b1"},
		{"memory nile_flow.csv --bandwidth 50", 1, "from 3 to 49"},
		{"select nile_flow.csv --model exp(60) --only", 1, "at least 125"},
		{"spectrum nile_flow.csv --model ar(1) --method boost", 1, "not linear"},
		{"memory nile_flow.csv --bandwidth 0", 2, "at least 3"},
		{"select nile_flow.csv --lambda -1,0", 2, "gcm("},
		{"select nile_flow.csv --criterion validation", 2, "aic, bic"},
		{"select nile_flow.csv --model fexp(1,period=1)", 2, "pole"},
		{"spectrum nile_flow.csv --rho -1", 2, "positive"},
		{"spectrum nile_flow.csv --method boost --cepstrum 3", 2, "add whittle"},
	} {
		if status, text := onFile(t, c.line); status != c.status || !strings.Contains(text, c.text) || strings.Contains(text, "NaN") {
			t.Errorf("%s: status %d, want %d and %q in\n%s", c.line, status, c.status, c.text, text)
		}
	}
}
