package cli_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/job"
)

// goldenCommand is a case of shifts.json: a command line, and a value and a tolerance for each path in its JSON.
type goldenCommand struct {
	Data string
	Args []string
	Want map[string][2]float64
}

// severalByPath returns the numbers in the JSON of several series, under the paths of the golden cases.
func severalByPath(t *testing.T, line string) map[string]float64 {
	var out struct {
		output
		D                           map[string]float64
		Threshold                   float64
		Frequency, Coherence, Phase []float64
	}
	testkit.Must(t, json.Unmarshal([]byte(line), &out))
	got := map[string]float64{"threshold": out.Threshold}
	for j := range out.Frequency {
		got[fmt.Sprint("frequency/", j)] = out.Frequency[j]
		got[fmt.Sprint("coherence/", j)], got[fmt.Sprint("phase/", j)] = out.Coherence[j], out.Phase[j]
	}
	for name, d := range out.D {
		got["d/"+name], got["std_err/"+name] = d, out.StdErr[name]
	}
	for _, test := range out.Tests {
		got["tests/"+test.Method+"/statistic"], got["tests/"+test.Method+"/p_value"] = test.Statistic, test.P
	}
	return got
}

func TestGoldenCasesOfSeveralSeries(t *testing.T) {
	cases := slices.DeleteFunc(testkit.Cases[goldenCommand](t, "shifts.json"), func(c goldenCommand) bool { return c.Args[1] != "--columns" })
	if len(cases) != 4 {
		t.Errorf("there are %d cases", len(cases))
	}
	for _, c := range cases {
		line := c.Args[0] + " FILE --json " + strings.Join(c.Args[1:], " ")
		r := command(t, "", line, c.Data+".csv")
		got := severalByPath(t, r.out)
		for path, want := range c.Want {
			testkit.Close(t, line+": "+path, got[path]-want[0], 0, want[1])
		}
		var decoded job.Result
		testkit.Must(t, json.Unmarshal([]byte(r.out), &decoded))
		if again, err := json.Marshal(decoded); err != nil || string(again)+"\n" != r.out {
			t.Errorf("%s is decoded as %s, %v", line, again, err)
		}
	}
}

// rowsOf returns a table of 60 rows under a header. Each row is made from its month and two
// values, of which the second follows the first by two steps.
func rowsOf(header string, row func(i int, month string, a, b float64) string) string {
	a, noise := testkit.Normal(62, 1), testkit.Normal(60, 2)
	for i := range 60 {
		header += "\n" + row(i, fmt.Sprintf("%d-%02d", 2000+i/12, 1+i%12), a[i+2], a[i]+noise[i]/4)
	}
	return header + "\n"
}

func TestSeveralSeriesAreReadFromEveryLayout(t *testing.T) {
	save := func(text string) string {
		path := filepath.Join(t.TempDir(), "second.csv")
		testkit.Must(t, os.WriteFile(path, []byte(text), 0o600))
		return path
	}
	wide := rowsOf("month,a,b", func(_ int, m string, a, b float64) string { return fmt.Sprint(m, ",", a, ",", b) })
	grouped := rowsOf("g,month,a,b", func(_ int, m string, a, b float64) string {
		return fmt.Sprint("x,", m, ",", a, ",", b, "\ny,", m, ",", b, ",", a)
	})
	long := rowsOf("g,month,v", func(_ int, m string, a, b float64) string { return fmt.Sprint("a,", m, ",", a, "\nb,", m, ",", b) })
	spoilt := func(row string, at int) string {
		return rowsOf("a,b", func(i int, _ string, a, b float64) string {
			if i == at {
				return row
			}
			return fmt.Sprint(a, ",", b)
		})
	}
	var records []byte
	for name, start := range map[string]int{"a": 2, "b": 0} {
		values, err := json.Marshal(testkit.Normal(62, 1)[start:][:60])
		testkit.Must(t, err)
		records = fmt.Appendf(records, "{\"series\": %q, \"values\": %s}\n", name, values)
	}
	const leads = `"a" leads "b" by 2 steps`
	for _, c := range []struct {
		file, args string
		status     int
		want       string
	}{
		{wide, "coherence -", 0, leads},
		{wide, "coherence - --columns 3,A", 0, leads},
		{wide, "coherence - --columns a,b --seasonal-means --detrend", 0, "cycles per year"},
		{wide, "coherence - --columns a,b --interval 0.5 --json", 0, `"period":[30,`},
		{wide, "coherence - --columns a,b " + save(wide), 0, leads},
		{wide, "compare - --columns b,a", 0, "Is its spectrum that of a?"},
		{wide, "memory - --columns a,b --difference 1 --method all", 0, "equal-memory"},
		{string(records), "coherence - --columns b,a", 0, leads},
		{long, "coherence - --by g --columns a,b", 0, leads},
		{grouped, "coherence - --by g --columns a,b", 0, `"y/b" leads "y/a" by 2 steps`},
		{spoilt("1,", 0), "memory - --columns a,b", 1, "a has 60 values and b has 59"},
		{spoilt("1,", 0) + ",1\n", "coherence -", 1, "a starts at value 1 and b at value 2"},
		{strings.ReplaceAll(long, "b,200", "b,201"), "coherence - --by g --columns a,b", 1, "b has 60 values from 2010-01"},
		{wide, "coherence - --columns a,b " + save(strings.ReplaceAll(wide, "\n200", "\n190")), 1, "from 1900-01 to 1904-12"},
		{spoilt("1,2", 7), "coherence - --columns a,b " + save(wide), 0, "matched by position"},
		{spoilt("1,", 7), "memory - --columns a,b", 1, "b has gaps (1, from value 8 on)"},
		{"a,b\n" + strings.Repeat("1,5\n4,5\n2,5\n", 9), "memory - --columns a,b", 1, "in b, periodogram: the series is constant"},
		{wide, "memory - --columns a,a", 1, "collinear"},
		{wide, "memory - --columns a,c", 1, `no column "c"`},
		{wide, "memory - --columns a,b --bandwidth 30", 1, "from 4 to 29"},
		{wide, "memory - --column a --method multivariate-local-whittle", 1, "--columns a,b"},
		{wide, "memory - --columns a", 2, "two or more"},
		{wide, "memory - --columns a,b --method gph", 2, "--all-columns"},
		{wide, "memory - --columns a,b --taper hann", 2, "no taper"},
		{wide, "coherence - --columns a,b,month", 2, "takes two series"},
		{wide, "coherence - --tapers 1", 2, "from 2 to"},
	} {
		if r := command(t, c.file, c.args); r.status != c.status || !strings.Contains(r.out+r.err, c.want) {
			t.Errorf("%s: want %d and %q, got %d and %.600s", c.args, c.status, c.want, r.status, r.err+r.out)
		}
	}
}

func TestSeveralSeriesHaveFigures(t *testing.T) {
	path := filepath.Join(t.TempDir(), "figure.svg")
	for verb, want := range map[string]string{"coherence": "a delay of 3", "memory": "from the series alone"} {
		r := command(t, "", verb+" FILE --columns lead,sales --plot "+path, "bj_sales.csv")
		if picture, err := os.ReadFile(path); err != nil || !strings.Contains(string(picture), want) {
			t.Errorf("the figure of %s lacks %q: %v %s", verb, want, err, r.err)
		}
	}
}
