package main

import (
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func output(t *testing.T, args ...string) string {
	t.Helper()
	s, err := parse(args, io.Discard)
	testkit.Must(t, err)
	var text strings.Builder
	testkit.Must(t, s.run(t.Context(), &text, io.Discard))
	return text.String()
}

func TestGridIsSeededAndCountsEverySeries(t *testing.T) {
	path := filepath.Join(t.TempDir(), "cells.csv")
	args := []string{"-study", "grid", "-match", `ARFIMA\(1,d,0\) n=50 t5 unt`, "-series", "30", "-trusted", "40", "-power", "5", "-intervals", "1", "-csv", path}
	if first := output(t, args...); first != output(t, args...) || first == output(t, append(args, "-seed", "1")...) {
		t.Error("the tables must depend on the seed alone")
	}
	cells, err := os.ReadFile(path)
	testkit.Must(t, err)
	for _, want := range []string{"simple,fdes-wald,30,", "composite,wald,30,", "composite,wild-lr,40,"} {
		if !strings.Contains(string(cells), want) || strings.Contains(string(cells), "spbb") {
			t.Errorf("%q is not in\n%s", want, cells)
		}
	}
}

func TestStoppingEarlyChangesNoDecision(t *testing.T) {
	e, null := effort{replicates: 199}, fdtest.Null{"d": 0.1}
	testkit.Must(t, each(t.Context(), gaussian(50, spectral.ARFIMA{}, 0.35), 100, 0, func(i int, fit *whittle.Result, _ *rand.Rand) {
		for _, m := range []fdtest.Method{fdtest.BootstrapLR, fdtest.WildLR} {
			early, err := e.rejects(t.Context(), m, fit, null, uint64(i))
			if whole := pValue(m.Test(t.Context(), fit, null, e.options(m, uint64(i)))); err != nil || early != (whole <= alpha) {
				t.Errorf("by %v series %d has the p-value %v, and rejected is %v, %v", m, i, whole, early, err)
			}
		}
	}))
}

// A long series from filtered noise has the parameters of its process.
func TestSamplersMatchTheirModels(t *testing.T) {
	for _, process := range truths {
		testkit.Must(t, each(t.Context(), setting{process: process, n: 5000, noise: noises[1], prewhiten: true}, 1, 0, func(_ int, fit *whittle.Result, _ *rand.Rand) {
			for a, want := range process.Params {
				testkit.Close(t, process.String(), fit.Estimate[a], want, 4*fit.StdErr[a])
			}
		}))
	}
}

func TestPapersRun(t *testing.T) {
	text := output(t, "-study", "papers", "-share", "0.002")
	if strings.Count(text, "###") != 8 || strings.Contains(text, "NaN") {
		t.Errorf("a table is missing, or has no value:\n%s", text)
	}
}
