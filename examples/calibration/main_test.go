package main

import (
	"errors"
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
	s := setting{process: truth{Process: at(spectral.ARFIMA{}, 0.35)}, n: 50, noise: noises[0]}
	testkit.Must(t, each(t.Context(), s, 100, 0, func(i int, fit *whittle.Result, _ *rand.Rand) {
		for _, m := range []fdtest.Method{fdtest.BootstrapLR, fdtest.WildLR} {
			early, err := e.rejects(t.Context(), m, fit, null, uint64(i))
			whole, wholeErr := m.Test(t.Context(), fit, null, e.options(m, uint64(i)))
			if err = errors.Join(err, wholeErr); err != nil || early != (whole.PValue <= alpha) {
				t.Errorf("by %v series %d has the result %v, and rejected is %v, %v", m, i, whole, early, err)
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
