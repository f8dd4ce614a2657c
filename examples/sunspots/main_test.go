package main

import (
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestFiguresOfThePaper(t *testing.T) {
	path := testkit.DataPath(t, "sunspot_month.csv")
	testkit.Prints(t, func() error { return run(t.Context(), path) },
		"AIC: FEXP(26,pole=0.048), d = 0.396 (0.080), prediction variance 238.0", "BIC: FEXP(3,pole=0.048), d = 0.455 (0.022)", "validation   119")
}
