package compat_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	inference "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// simulation made simulated.csv and, with --json, simulated.json.
const simulation = "simulate --model arfima(1,d,0) --params phi1=0.3,d=0.2 --n 48 --count 2 --seed 1"

// command is the path of a built fdinfer.
type command string

// build compiles the command with the tags of this test. It cannot use testkit.Command,
// because these tests must also compile in the release; see README.md.
func build(t *testing.T) command {
	t.Helper()
	// go test caches a pass until a file that the test has looked at changes.
	testkit.Must(t, filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Base(path) == ".git" {
			return fs.SkipDir
		}
		if err == nil && strings.HasSuffix(path, ".go") {
			_, err = os.Stat(path)
		}
		return err
	}))
	info, ok := debug.ReadBuildInfo()
	if !ok {
		t.Fatal("the test does not know how it was built")
	}
	path := filepath.Join(t.TempDir(), "fdinfer")
	args := []string{"build", "-buildvcs=false", "-o", path}
	for _, setting := range info.Settings {
		if setting.Key == "-tags" {
			args = append(args, "-tags", setting.Value)
		}
	}
	if out, err := exec.Command("go", append(args, "../cmd/fdinfer")...).CombinedOutput(); err != nil {
		t.Fatalf("the command does not build: %v\n%s", err, out)
	}
	return command(path)
}

// output returns the standard output and the exit status for a line of arguments.
func (c command) output(t *testing.T, line string) ([]byte, int) {
	t.Helper()
	out, err := exec.Command(string(c), strings.Fields(line)...).Output()
	if exit := new(exec.ExitError); errors.As(err, &exit) {
		t.Logf("%s: %s", line, exit.Stderr)
		return out, exit.ExitCode()
	}
	testkit.Must(t, err)
	return out, 0
}

// run is what the command gave for a line of arguments, with --json.
type run struct {
	Args   string            `json:"args"`
	Status int               `json:"status"`
	Output []json.RawMessage `json:"output"`
}

func (c command) run(t *testing.T, line string) run {
	t.Helper()
	out, status := c.output(t, line+" --json")
	r := run{Args: line, Status: status}
	for object := range bytes.Lines(out) {
		r.Output = append(r.Output, object)
	}
	return r
}

var fittingVerbs = []string{"fit", "test", "interval", "select", "spectrum", "forecast", "whitenoise"}

func TestTheCommandStillGivesWhatItGave(t *testing.T) {
	c := build(t)
	var lines []string
	for _, stored := range readLines[run](t, "commands.jsonl") {
		lines = append(lines, stored.Args)
		// No stored fit needs prewhitening, so the defaults too must give the stored output.
		variants := []string{stored.Args}
		if slices.Contains(fittingVerbs, strings.Fields(stored.Args)[0]) {
			variants = append(variants, stored.Args+" --prewhiten none")
		}
		for _, line := range variants {
			t.Run(strings.NewReplacer("../data/", "", "testdata/", "").Replace(line), func(t *testing.T) {
				t.Parallel()
				today := withoutIntendedChanges(t, stored, c.run(t, line))
				today.Args = stored.Args
				recomputed.check(t, "run", marshal(t, stored), marshal(t, today))
			})
		}
	}
	if !slices.Equal(lines, commandLines(t)) {
		t.Error("commands.txt is not what was recorded; see README.md")
	}
	t.Run("simulated series", func(t *testing.T) {
		table, _ := c.output(t, simulation)
		recomputed.check(t, "the CSV", cells(t, read(t, "simulated.csv")), cells(t, table))
		objects := c.run(t, simulation).Output
		recomputed.check(t, "the JSON", marshal(t, readLines[json.RawMessage](t, "simulated.json")), marshal(t, objects))
	})
}

// cells returns a plain CSV file as JSON: a list of rows, of numbers and names.
func cells(t *testing.T, table []byte) []byte {
	t.Helper()
	var rows [][]any
	for line := range strings.Lines(string(table)) {
		var row []any
		for cell := range strings.SplitSeq(strings.TrimSpace(line), ",") {
			if x, err := strconv.ParseFloat(cell, 64); err == nil {
				row = append(row, x)
			} else {
				row = append(row, cell)
			}
		}
		rows = append(rows, row)
	}
	return marshal(t, rows)
}

type object map[string]json.RawMessage

// fitKeys are those that a fit shares with the object of a series.
var fitKeys = []string{
	"n", "model", "estimate", "std_err", "fixed", "covariance", "sigma2", "loglik", "aic", "bic",
	"converged", "boundary", "singular", "nonstationary", "debiased", "warnings",
}

// finder decodes the results inside the command's output, and counts them by kind.
type finder map[string]int

func (f finder) series(t *testing.T, verb string, data []byte) {
	t.Helper()
	o := parse[object](t, data)
	if o["loglik"] != nil {
		f["fit"]++
		fit := maps.Clone(o)
		maps.DeleteFunc(fit, func(key string, _ json.RawMessage) bool { return !slices.Contains(fitKeys, key) })
		copied.check(t, "the fit", marshal(t, fit), marshal(t, parse[whittle.Result](t, data)))
	}
	find[spectral.Forecast](t, f, "forecast", o["forecast"])
	find[whittle.LambdaProfile](t, f, "profile", o["profile"])
	for _, entry := range entries(t, o["tests"]) {
		find[inference.Result](t, f, "test", entry)
	}
	for _, entry := range entries(t, o["intervals"]) {
		find[inference.Interval](t, f, "interval", entry)
	}
	for _, entry := range entries(t, o["estimates"]) {
		switch estimate := parse[object](t, entry); {
		case verb == "memory":
			find[whittle.Memory](t, f, "memory", entry)
		case string(estimate["method"]) == `"whittle"`:
			find[whittle.Result](t, f, "fit", estimate["fit"])
			find[whittle.Band](t, f, "cepstrum", estimate["cepstrum"])
		default:
			find[whittle.LogLinear](t, f, "smoother", estimate["fit"])
		}
	}
}

func entries(t *testing.T, list json.RawMessage) []json.RawMessage {
	t.Helper()
	if list == nil {
		return nil
	}
	return parse[[]json.RawMessage](t, list)
}

// find checks a result of the given kind, if there is one. The entry of a method that
// failed must not pass for a result.
func find[T any](t *testing.T, f finder, kind string, data json.RawMessage) {
	t.Helper()
	switch {
	case data == nil:
	case parse[object](t, data)["error"] == nil:
		f[kind]++
		decodesAs[T](t, "the "+kind, data)
	default:
		f["failure"]++
		testkit.Is(t, "decoding "+string(data), json.Unmarshal(data, new(T)), whittle.ErrOption)
	}
}

func TestTheResultsInStoredOutputDecode(t *testing.T) {
	found := make(finder)
	for _, stored := range readLines[run](t, "commands.jsonl") {
		verb := strings.Fields(stored.Args)[0]
		found["the verb "+verb]++
		t.Run(verb, func(t *testing.T) {
			t.Log(stored.Args)
			for _, data := range stored.Output {
				found.series(t, verb, data)
			}
		})
	}
	const verbs, kinds = 11, 9
	if len(found) != verbs+kinds {
		t.Errorf("the stored output has %v, and should have %d verbs and %d kinds of result", found, verbs, kinds)
	}
}
