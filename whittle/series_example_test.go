package whittle_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/series/table"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// New York's ozone was not measured on a quarter of the days of the summer of 1973. Did it rise?
func ExampleFitSeries() {
	ctx := context.Background()
	ozone, err := table.ReadFile("../data/ozone_daily.csv", nil)
	if err != nil {
		log.Fatal(err)
	}
	preparation := series.Preparation{Log: true, Trend: true}
	fit, err := whittle.FitSeries(ctx, ozone, preparation, spectral.ARMA{P: 1, Q: 1}, &whittle.Options{Exact: true})
	if err != nil {
		log.Fatal(err)
	}
	regression, err := fit.Regression(ctx)
	if err != nil {
		log.Fatal(err)
	}
	trend, _ := regression.Named(series.TrendName)
	fmt.Printf("%d of %d days are missing\n", fit.Missing, fit.Len())
	fmt.Printf("rise in a day: %.2f%%, with a standard error of %.2f%%\n", 100*trend.Estimate, 100*trend.StdErr)
	// Output:
	// 37 of 153 days are missing
	// rise in a day: 0.27%, with a standard error of 0.36%
}
