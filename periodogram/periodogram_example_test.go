package periodogram_test

import (
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/periodogram"
)

// Ten years of monthly sales rise steadily and also swing. How long is a swing?
func ExampleNew() {
	sales := make([]float64, 120)
	for t := range sales {
		sales[t] = 200 + 3*float64(t) + 20*math.Cos(2*math.Pi*float64(t)/30)
	}
	pg, err := periodogram.New(sales, &periodogram.Options{
		Trend:    periodogram.RemoveLine,
		Taper:    periodogram.Tukey{Share: 0.2},
		Interval: 1.0 / 12, // years
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("strongest cycle: %.1f years\n", pg.Periods()[floats.MaxIdx(pg.Ordinates)])
	fmt.Printf("the taper inflates variances by %.2f\n", pg.Kappa)
	// Output:
	// strongest cycle: 2.5 years
	// the taper inflates variances by 1.13
}

// A plan transforms series of one length without allocating for each.
func ExamplePlan() {
	plan, err := periodogram.NewPlan(8, nil)
	if err != nil {
		log.Fatal(err)
	}
	var pg *periodogram.Periodogram
	for _, x := range [][]float64{{1, 0, 2, 0, 4, 0, 2, 0}, {1, 2, 3, 4, 4, 3, 2, 1}} {
		if pg, err = plan.Periodogram(pg, x); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.3f\n", pg.Ordinates)
	}
	// Output:
	// [0.179 0.020 0.179]
	// [0.792 0.000 0.004]
}
