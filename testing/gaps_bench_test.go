package testing_test

import (
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

func BenchmarkWildLRWithGaps(b *testing.B) {
	for _, d := range []design{
		{model: spectral.ARFIMA{}, params: []float64{0.3}, n: 150},
		{model: spectral.ARIMA{Q: 1, SeasonalQ: 1, Period: 12}, params: []float64{-0.4, -0.5}, n: 150},
	} {
		scenario{design: d, missing: 0.2}.each(b, 1, func(_ int, fit *whittle.Result) {
			b.Run(d.model.String(), func(b *testing.B) {
				for b.Loop() {
					_, err := fdtest.WildLR.Test(b.Context(), fit, fdtest.Null{fit.Names[0]: d.params[0]}, &fdtest.Options{Draws: 199, Workers: 1})
					testkit.Must(b, err)
				}
			})
		})
	}
}
