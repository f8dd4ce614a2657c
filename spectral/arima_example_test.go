package spectral_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fdinfer/fdinfer/spectral"
)

// A seasonal random walk forecasts each quarter by the same quarter of the last year.
func ExampleARIMA() {
	sales := []float64{12, 20, 31, 15, 14, 21, 35, 16}
	walk := spectral.Process{Model: spectral.ARIMA{SeasonalD: 1, Period: 4}, Sigma2: 4}
	forecast, err := walk.Forecast(context.Background(), sales, 5, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v\nforecast  %.0f\nstd. err. %.1f\n", walk.Model, forecast.Estimate, forecast.StdErr)
	// Output:
	// ARIMA(0,0,0)(0,1,0)[4]
	// forecast  [14 21 35 16 14]
	// std. err. [2.0 2.0 2.0 2.0 2.8]
}

func ExampleDifferenced() {
	stationary, lags, err := spectral.Differenced(spectral.ARIMA{D: 1, Q: 1, SeasonalD: 1, SeasonalQ: 1, Period: 12})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: the differences at lags %v are %v\n", stationary, lags, spectral.Builtin(stationary))
	// Output:
	// ARIMA(0,1,1)(0,1,1)[12]: the differences at lags [1 12] are ARIMA(0,0,1)(0,0,1)[12]
}
