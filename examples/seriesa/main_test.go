package main

import (
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestFiguresOfThePaper(t *testing.T) {
	path := testkit.DataPath(t, "series_a.csv")
	testkit.Prints(t, func() error { return run(t.Context(), path) },
		"needs EXP(7)", "power is -2.29, where the model has memory 0.437", "0.0584")
}
