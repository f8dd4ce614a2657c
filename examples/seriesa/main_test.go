package main

import (
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestFiguresOfThePaper(t *testing.T) {
	path := testkit.DataPath(t, "series_a.csv")
	testkit.Prints(t, func() error { return run(t.Context(), path) },
		"needs EXP(7)", "power is -2.29, where the model has memory 0.437", "0.0584",
		"AIC needs EXP(5)", "d = -0.564", "-3.133 -3.124 -3.118 -3.108 -3.100 -3.090 -3.080", "-0.578  loglik 301.346")
}
