package testkit

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// EachKind runs check, as a subtest, on every case of the given kind in
// orthogonal.json. It fails if there are none.
func EachKind[In, Out any](t *testing.T, kind string, check func(t *testing.T, in In, want Out, tol float64)) {
	t.Helper()
	type golden struct {
		Kind          string
		Tol           float64
		Input, Output json.RawMessage
	}
	found := false
	for _, c := range Cases[golden](t, "orthogonal.json") {
		if c.Kind != kind {
			continue
		}
		found = true
		t.Run(kind, func(t *testing.T) {
			var in In
			var want Out
			Must(t, json.Unmarshal(c.Input, &in))
			Must(t, json.Unmarshal(c.Output, &want))
			check(t, in, want, c.Tol)
		})
	}
	if !found {
		t.Fatalf("orthogonal.json has no case of the kind %q", kind)
	}
}

// NamedSeries returns a series that a case of orthogonal.json names: a data
// file, or one that is listed there.
func NamedSeries(tb testing.TB, name string) []float64 {
	tb.Helper()
	if strings.HasSuffix(name, ".csv") {
		return Series(tb, name)
	}
	data, err := os.ReadFile(filepath.Join(Root(tb), "testdata", "golden", "orthogonal.json"))
	Must(tb, err)
	var all struct{ Series map[string][]float64 }
	Must(tb, json.Unmarshal(data, &all))
	return all.Series[name]
}

// Relative checks that got is within tol of want, relative to the largest
// element of want, however small that is.
func Relative(tb testing.TB, what string, got, want []float64, tol float64) {
	tb.Helper()
	if size := floats.Norm(want, math.Inf(1)); size > 0 {
		tol *= min(size, 1)
	}
	CloseAll(tb, what, got, want, tol)
}
