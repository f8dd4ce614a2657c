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

	"github.com/fdinfer/fdinfer/internal/testkit"
)

// memoryOutput is the JSON of memory.
type memoryOutput struct {
	Estimates []struct {
		Method string
		D      float64
		StdErr float64 `json:"std_err"`
	}
	Tests []struct {
		Method    string
		Statistic float64
		PValue    float64 `json:"p_value"`
	}
	Codes    []string `json:"warning_codes"`
	Warnings []string
}

// memoryOf runs memory, which must succeed, on the text of a file.
func memoryOf(t *testing.T, file, flags string) (o memoryOutput) {
	t.Helper()
	r := command(t, file, "memory - --json "+flags)
	if r.status != 0 {
		t.Fatalf("%s: %+v", flags, r)
	}
	testkit.Must(t, json.Unmarshal([]byte(r.out), &o))
	return o
}

// byPath returns the numbers under the names that the golden cases give them.
func (o memoryOutput) byPath() map[string]float64 {
	numbers := map[string]float64{}
	for _, e := range o.Estimates {
		numbers["estimates/"+e.Method+"/d"], numbers["estimates/"+e.Method+"/std_err"] = e.D, e.StdErr
	}
	for _, test := range o.Tests {
		numbers["tests/"+test.Method+"/statistic"], numbers["tests/"+test.Method+"/p_value"] = test.Statistic, test.PValue
	}
	return numbers
}

func TestQuAndTheRobustEstimatesGolden(t *testing.T) {
	cases := slices.DeleteFunc(testkit.Cases[goldenCommand](t, "shifts.json"), func(c goldenCommand) bool {
		return c.Args[0] != "memory" || slices.Contains(c.Args, "--columns")
	})
	if len(cases) == 0 {
		t.Fatal("there are no cases")
	}
	for _, c := range cases {
		t.Run(c.Data+" "+c.Args[2], func(t *testing.T) {
			line := fmt.Sprintf("memory %s.csv %s", c.Data, strings.Join(c.Args[1:], " "))
			numbers := decodedRun[memoryOutput](t, line).byPath()
			for path, want := range c.Want {
				got, ok := numbers[path]
				if !ok {
					t.Errorf("there is no %s", path)
				}
				within(t, path, got, want[0], want[1])
			}
		})
	}
}

// withColumn adds a column to the text of a file.
func withColumn(file, name string, value func(time float64) float64) string {
	lines := strings.Fields(file)
	lines[0] += "," + name
	for i := range lines[1:] {
		lines[i+1] += fmt.Sprint(",", value(float64(i)))
	}
	return strings.Join(lines, "\n")
}

func TestAShiftInLevelIsNotLongMemory(t *testing.T) {
	x := hard(t, "level_shift")
	o := memoryOf(t, x, "")
	if !slices.Equal(o.Codes, []string{"level_shift"}) || !strings.Contains(o.Warnings[0], "--method hou-perron") {
		t.Errorf("got %+v", o)
	}
	within(t, "Hou and Perron's d", memoryOf(t, x, "--method hou-perron").Estimates[0].D, 0, 0.12)

	x = withColumn(x, "late", func(time float64) float64 { return math.Floor(time / 500) })
	o = memoryOf(t, x, "--column x --regressors late --method local-whittle")
	within(t, "d about the two means", o.Estimates[0].D, 0.006, 0.02)
	if len(o.Codes) > 0 {
		t.Errorf("about the two means: got %+v", o)
	}
}

func TestAnAnnualCycleIsNotLongMemory(t *testing.T) {
	x := hard(t, "annual_cycle")
	o := memoryOf(t, x, "")
	if o.Codes[0] != "cycle_in_band" || !strings.Contains(o.Warnings[0], "365") || slices.Contains(o.Codes, "level_shift") {
		t.Errorf("got %+v", o)
	}
	within(t, "d about the daily means", memoryOf(t, x, "--seasonal-means --period 365").Estimates[1].D, 0, 0.11)

	const yearly = 2 * math.Pi / 365.25
	x = withColumn(x, "cos", func(time float64) float64 { return math.Cos(yearly * time) })
	x = withColumn(x, "sin", func(time float64) float64 { return math.Sin(yearly * time) })
	o = memoryOf(t, x, "--column x --regressors cos,sin --method local-whittle")
	within(t, "d about the cycle", o.Estimates[0].D, -0.049, 0.02)
	if len(o.Codes) > 0 {
		t.Errorf("about the cycle: got %+v", o)
	}
}

func TestTheTestOfMemoryFollowsItsFlags(t *testing.T) {
	x := hard(t, "level_shift")
	for flags, want := range map[string]string{
		"": "qu", "--test qu-prewhitened": "qu-prewhitened", "--test none": "", "--taper hann": "",
		"--taper hann --test qu": "qu", // which is refused, and leaves the estimates
	} {
		var got string
		for _, test := range memoryOf(t, x, "--method gph --draws 19 "+flags).Tests {
			got += test.Method
		}
		if got != want {
			t.Errorf("%s: ran %q, want %q", flags, got, want)
		}
	}
	if r := command(t, x, "memory - --bandwidth 500"); r.status != 1 || !strings.Contains(fmt.Sprint(r), "from 3 to 499") {
		t.Errorf("a bandwidth out of range: got %+v", r)
	}
	path := filepath.Join(t.TempDir(), "d.svg")
	command(t, x, "memory - --method local-whittle --draws 19 --plot "+path)
	if svg, err := os.ReadFile(path); !strings.Contains(string(svg), "bandwidth") {
		t.Errorf("there is no figure: %v", err)
	}
}
