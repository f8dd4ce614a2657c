package main

import (
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestFiguresOfThePaper(t *testing.T) {
	path := testkit.DataPath(t, "ar4_percival_walden.csv")
	testkit.Prints(t, func() error { return run(t.Context(), path) },
		"taper BIC picks GCM(-1,4), with b = [-2.749 3.790 -2.635 0.920]", "ratio is 4.78")
}
