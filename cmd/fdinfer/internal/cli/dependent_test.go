package cli_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/cmd/fdinfer/internal/cli"
	"github.com/fdinfer/fdinfer/internal/testkit"
)

// Tests of the verbs whitenoise, mean and compare. The numbers are those of
// testdata/golden/orthogonal.json.

// goldenTable returns the first n values of some series of that file as CSV.
func goldenTable(t *testing.T, n int, names ...string) string {
	t.Helper()
	rows := make([][]string, n)
	for _, name := range names {
		for i, v := range testkit.NamedSeries(t, name)[:n] {
			rows[i] = append(rows[i], fmt.Sprint(v))
		}
	}
	text := strings.Join(names, ",") + "\n"
	for _, row := range rows {
		text += strings.Join(row, ",") + "\n"
	}
	return text
}

// runLine returns the status of a command line, and both its streams together.
func runLine(t *testing.T, stdin, line string, more ...string) (status int, output string) {
	t.Helper()
	var out bytes.Buffer
	status = cli.Run(t.Context(), append(strings.Fields(line), more...), strings.NewReader(stdin), &out, &out)
	return status, out.String()
}

func TestDependentNoiseVerbsGiveGoldenValues(t *testing.T) {
	arch, pair := goldenTable(t, 100, "arch100"), goldenTable(t, 64, "pair_x", "pair_y")
	second := filepath.Join(t.TempDir(), "second.csv")
	testkit.Must(t, os.WriteFile(second, []byte(goldenTable(t, 64, "pair_y")), 0o600))
	long := "id,value\n"
	for _, name := range []string{"pair_x", "pair_y"} {
		for _, v := range testkit.NamedSeries(t, name) {
			long += fmt.Sprintf("%s,%v\n", name, v)
		}
	}
	const equal = 0.607205262515
	for _, c := range []struct {
		stdin, line string
		more        []string
		want        []float64
	}{
		{arch, "whitenoise -", nil, []float64{0.878048780488, 0.0647848905117, 0.0820600943634, 0.835260160788}},
		{arch, "whitenoise - --method orthogonal --shifts auto --rule empirical", nil, []float64{0.75}},
		{arch, "whitenoise - --method hotelling --lags 3 --shifts 10", nil, []float64{0.586544012558}},
		{arch, "whitenoise - --method box-pierce --model arma(0,0)", nil, []float64{0.0820600943634}},
		{arch, "mean - --null mean=0 --shifts 10 --method orthogonal", nil, []float64{0.469245337814}},
		{arch, "mean - --null 0 --shifts 10 --alternative less --method orthogonal", nil, []float64{0.469245337814 / 2}},
		{pair, "compare -", nil, []float64{equal}},
		{pair, "compare - --column pair_y --shifts 4 --half-width 4", nil, []float64{equal}},
		{pair, "compare - --with 1 --all-columns", nil, []float64{equal}},
		{pair, "compare - --column pair_x --with pair_y", []string{second}, []float64{equal}},
		{long, "compare - --by id --with pair_x", nil, []float64{equal}},
	} {
		status, output := runLine(t, c.stdin, c.line+" --json", c.more...)
		var got struct {
			Tests []struct {
				P float64 `json:"p_value"`
			}
		}
		if err := json.Unmarshal([]byte(output), &got); err != nil || status != 0 || len(got.Tests) != len(c.want) {
			t.Fatalf("%s: status %d, and output %s", c.line, status, output)
		}
		for i, want := range c.want {
			testkit.Close(t, c.line, got.Tests[i].P, want, 1e-9)
		}
	}
}

func TestDependentNoiseVerbsExplainThemselves(t *testing.T) {
	arch, three := goldenTable(t, 100, "arch100"), goldenTable(t, 64, "pair_x", "pair_y", "arch100")
	for _, c := range []struct {
		stdin, line string
		status      int
		want        string
	}{
		{arch, "whitenoise - --method all", 0, "<- trust this one"},
		{arch, "whitenoise - --model ar(1) --method score,lr,orthogonal", 0, "residuals are white noise, to lag 10 (orthogonal to 5)"},
		{arch, "whitenoise - --taper hann", 0, "leave out the taper"},
		{arch, "whitenoise - --model arma(1,1) --lags 2 --method ljung-box", 1, "testing: 2 lags leave no degrees of freedom"},
		{arch, "whitenoise - --lags 50", 1, "at least 101"},
		{arch, "whitenoise - --shifts 0", 2, "whole number from 1"},
		{arch, "whitenoise - --lags 1.5", 2, "whole number from 1"},
		{arch, "whitenoise - --rule best", 2, "use rank"},
		{arch, "whitenoise - --fix d=0", 2, "give --model"},
		{arch, "interval - --method orthogonal --shifts 50", 1, "at least 101"},
		{arch, "mean - --shifts 10 --draws 19", 0, "-1.11033  0.5301498\n"},
		{arch, "mean - --shifts 10 --method orthogonal", 0, "long-run variance is 15.462"},
		{arch, "mean - --null x", 2, "not a finite number"},
		{arch, "compare -", 1, "needs two series"},
		{three, "compare -", 1, "--column and --with"},
		{three, "compare - --with pair_x", 1, "--all-columns"},
		{three, "compare - --with pair_x --all-columns", 0, "Series arch100\nIs its spectrum that of pair_x?"},
		{three, "compare - --column 1 --with nothing", 1, "the second series"},
		{three, "compare - --shifts 1", 2, "whole number from 2"},
		{three, "compare - a b", 2, `not also "b"`},
	} {
		if status, output := runLine(t, c.stdin, c.line); status != c.status || !strings.Contains(output, c.want) {
			t.Errorf("%s: got status %d, want %d and %q in\n%s", c.line, status, c.status, c.want, output)
		}
	}
}
