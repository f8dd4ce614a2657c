package main

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

var command testkit.Command

func TestMain(m *testing.M) { command.Provide(m, "../..") }

func stored(t *testing.T) store {
	t.Helper()
	results, err := readStore(filepath.Join(testkit.Root(t), storePath))
	testkit.Must(t, err)
	return results
}

func published(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(testkit.Root(t), pagePath))
	testkit.Must(t, err)
	return string(text)
}

func TestPageIsCurrent(t *testing.T) {
	parts, results := allParts(), stored(t)
	want, err := render(testkit.Root(t), parts, results)
	testkit.Must(t, err)
	if published(t) != want || len(results) != len(parts) {
		t.Errorf("%s or %s is stale, or two parts have one key: run go run ./examples/papers", pagePath, storePath)
	}
}

// agree allows for the rounding of another processor, which a search can magnify.
func agree(got, want []float64) bool {
	const tolerance = 1e-4
	if len(got) != len(want) {
		return false
	}
	for i, w := range want {
		near := math.Abs(got[i]-w) <= tolerance*max(1, math.Abs(w)/100)
		if !near && got[i] != w && (!math.IsNaN(got[i]) || !math.IsNaN(w)) {
			return false
		}
	}
	return true
}

// A data example is recomputed whole, and a simulation on its first few series.
func TestStoredFiguresAreCurrent(t *testing.T) {
	results := stored(t)
	for _, p := range allParts() {
		t.Run(p.key(), func(t *testing.T) {
			var x []float64
			if p.file != "" {
				x = testkit.Series(t, p.file)
			}
			r := results[p.key()]
			got, want := p.probe(t.Context(), x), r.probe
			if p.series == 1 {
				got, want = p.figures(t.Context(), x), r.figures
			}
			if r.series != p.series || !agree(got, want) {
				t.Errorf("got %.8g for %d series, and %s has %.8g for %d: recompute it with go run ./examples/papers -match",
					got, p.series, storePath, want, r.series)
			}
		})
	}
}

func TestSummaries(t *testing.T) {
	s := sample{{0.01}, {math.NaN()}, {0.07}, {0.4}}
	p := part{cells: []cell{{ours: rejected(0, 0.05, 0.1)}, {ours: mean(0, 2)}, {ours: quantiles(0, 2, 0.5)}}}
	testkit.CloseAll(t, "a refused series counts in a rate alone", p.summarize(s), []float64{25, 50, 0.16, 0.07}, 1e-12)
}
