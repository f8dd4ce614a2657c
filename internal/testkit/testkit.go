// Package testkit holds what the tests of several packages share: reference
// files, seeded noise and comparisons.
package testkit

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"
)

// Root returns the top directory of the module.
func Root(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	Must(tb, err)
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		if dir == filepath.Dir(dir) {
			tb.Fatal("the test is not running inside the module")
		}
		dir = filepath.Dir(dir)
	}
}

// DataPath returns the path of a data file: a bundled one, or else one of
// ../shared/data, whose series may not be redistributed. Where the file is
// absent the test is skipped, or fails if FDINFER_REQUIRE_DATA is set.
func DataPath(tb testing.TB, name string) string {
	tb.Helper()
	for _, dir := range []string{"data", "../shared/data"} {
		path := filepath.Join(Root(tb), dir, name)
		if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
			return path
		}
	}
	if os.Getenv("FDINFER_REQUIRE_DATA") != "" {
		tb.Fatalf("%s is not in ../shared/data, and FDINFER_REQUIRE_DATA is set", name)
	}
	tb.Skipf("%s is not bundled, and is not in ../shared/data", name)
	return ""
}

// Series returns the last column of the named data file; see [DataPath].
func Series(tb testing.TB, name string) []float64 {
	tb.Helper()
	f, err := os.Open(DataPath(tb, name))
	Must(tb, err)
	defer func() { Must(tb, f.Close()) }()
	rows, err := csv.NewReader(f).ReadAll()
	Must(tb, err)
	x := make([]float64, len(rows)-1)
	for i, row := range rows[1:] {
		x[i], err = strconv.ParseFloat(row[len(row)-1], 64)
		Must(tb, err)
	}
	return x
}

// Case is one case of a golden file.
type Case[In, Out any] struct {
	Name    string
	Tol     float64
	Inputs  In
	Outputs Out
}

// Golden decodes the cases of the named file in testdata/golden whose name
// satisfies keep. It fails if there are none.
func Golden[In, Out any](tb testing.TB, file string, keep func(name string) bool) []Case[In, Out] {
	tb.Helper()
	var cases []Case[In, Out]
	for _, raw := range Cases[json.RawMessage](tb, file) {
		var head struct{ Name string }
		Must(tb, json.Unmarshal(raw, &head))
		if keep(head.Name) {
			var c Case[In, Out]
			Must(tb, json.Unmarshal(raw, &c))
			cases = append(cases, c)
		}
	}
	if len(cases) == 0 {
		tb.Fatalf("no case of %s was selected", file)
	}
	return cases
}

// Cases decodes every case of the named file in testdata/golden.
func Cases[C any](tb testing.TB, file string) []C {
	tb.Helper()
	data, err := os.ReadFile(filepath.Join(Root(tb), "testdata", "golden", file))
	Must(tb, err)
	var all struct{ Cases []C }
	Must(tb, json.Unmarshal(data, &all))
	return all.Cases
}

// Normal returns n standard normal values, the same for the same seed.
func Normal(n int, seed uint64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 0x5eed))
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// Must stops the test if err is not nil.
func Must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// Is checks that err is of the given kind.
func Is(tb testing.TB, what string, err, kind error) {
	tb.Helper()
	if !errors.Is(err, kind) {
		tb.Errorf("%s: got error %v, want one of kind %q", what, err, kind)
	}
}

// Close checks that |got - want| ≤ tol·max(1, |want|). An infinity matches
// only itself, and NaN nothing.
func Close(tb testing.TB, what string, got, want, tol float64) {
	tb.Helper()
	if got != want && (math.IsInf(want, 0) || !(math.Abs(got-want) <= tol*max(1, math.Abs(want)))) {
		tb.Errorf("%s = %.12g, want %.12g within %.2g", what, got, want, tol)
	}
}

// CloseAll applies [Close] to each element.
func CloseAll(tb testing.TB, what string, got, want []float64, tol float64) {
	tb.Helper()
	if len(got) != len(want) {
		tb.Fatalf("%s has %d values, want %d", what, len(got), len(want))
	}
	for i := range want {
		Close(tb, what+"["+strconv.Itoa(i)+"]", got[i], want[i], tol)
	}
}

// Long skips a simulation study unless FDINFER_LONG is set, and then runs it beside the others.
func Long(t *testing.T) {
	t.Helper()
	if os.Getenv("FDINFER_LONG") == "" {
		t.Skip("a long simulation: set FDINFER_LONG=1 to run it")
	}
	t.Parallel()
}

// Rate checks that hits out of n lies in [low, high], give or take two Monte
// Carlo errors, and logs it.
func Rate(tb testing.TB, what string, hits, n int, low, high float64) {
	tb.Helper()
	slack := func(p float64) float64 { return 2 * math.Sqrt(p*(1-p)/float64(n)) }
	rate := float64(hits) / float64(n)
	tb.Logf("%s: %.4f of %d", what, rate, n)
	if !(rate >= low-slack(low) && rate <= high+slack(high)) {
		tb.Errorf("%s = %.4f, want %g to %g", what, rate, low, high)
	}
}
