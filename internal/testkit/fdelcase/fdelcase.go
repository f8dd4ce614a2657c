// Package fdelcase reads the reference cases of empirical likelihood, which the
// tests of two packages share.
package fdelcase

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
)

// Case is one reference case.
type Case struct {
	Name  string
	Tol   json.RawMessage // a number, or words for a Monte Carlo case
	Input struct {
		G     [][]float64
		File  string
		Model struct {
			P, Q int
			D    bool
		}
		Beta, Box   []float64
		Sigma2, Phi float64
		N           int
		Kurtosis    float64 `json:"excess_kurtosis"`
	}
	Output map[string]json.RawMessage

	short []float64
}

// Each runs f on every case whose name has the prefix, and fails if there is none.
func Each(t *testing.T, prefix string, f func(*testing.T, Case)) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(testkit.Root(t), "testdata", "golden", "fdel.json"))
	testkit.Must(t, err)
	var file struct {
		Series struct{ Short []float64 }
		Cases  []Case
	}
	testkit.Must(t, json.Unmarshal(data, &file))
	found := false
	for _, c := range file.Cases {
		if strings.HasPrefix(c.Name, prefix) {
			c.short, found = file.Series.Short, true
			t.Run(c.Name, func(t *testing.T) { f(t, c) })
		}
	}
	if !found {
		t.Fatalf("no case begins with %q", prefix)
	}
}

// Series returns the case's data.
func (c Case) Series(tb testing.TB) []float64 {
	tb.Helper()
	if c.Input.File == "" {
		return c.short
	}
	return testkit.Series(tb, c.Input.File)
}

// Model returns the case's model.
func (c Case) Model() spectral.Model {
	if m := c.Input.Model; m.D {
		return spectral.ARFIMA{P: m.P, Q: m.Q}
	}
	return spectral.ARMA{P: c.Input.Model.P, Q: c.Input.Model.Q}
}

// Want returns an output as a list, which is empty if the key is absent.
func (c Case) Want(tb testing.TB, key string) (want []float64) {
	tb.Helper()
	switch text := string(c.Output[key]); {
	case text == `"+Inf"`:
		want = []float64{math.Inf(1)}
	case text != "":
		testkit.Must(tb, json.Unmarshal([]byte("["+strings.Trim(text, "[]")+"]"), &want))
	}
	return want
}

// Check compares values with an output, at the case's tolerance.
func (c Case) Check(tb testing.TB, key string, got ...float64) {
	tb.Helper()
	var tol float64
	testkit.Must(tb, json.Unmarshal(c.Tol, &tol))
	testkit.CloseAll(tb, key, got, c.Want(tb, key), tol)
}
