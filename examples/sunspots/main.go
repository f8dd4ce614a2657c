// Sunspots models the eleven-year cycle as long memory at its frequency, as in
// section 7.3 of Proietti and Luati. Run it from the top of the module, or give it
// the path of a monthly series:
//
//	go run ./examples/sunspots [FILE]
//
// The bundled numbers, for 1848 to 2012, are from WDC-SILSO, Royal Observatory of
// Belgium, Brussels.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series/table"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// pole is the frequency of a cycle of about 131 months.
const pole = 0.048

func main() {
	path := "data/sunspot_month.csv"
	if len(os.Args) > 1 {
		path = os.Args[1]
	}
	if err := run(context.Background(), path); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, path string) error {
	series, err := table.ReadFile(path, nil)
	if err != nil {
		return err
	}
	pg, err := periodogram.New(series.Values, nil)
	if err != nil {
		return err
	}
	fmt.Println("Chosen from 0 to 30 cosines, and tested against 40")
	for _, criterion := range []whittle.Criterion{whittle.AIC, whittle.BIC} {
		choice, err := whittle.Select(ctx, pg, spectral.UpTo(spectral.FEXP{K: 30, Pole: pole}), &whittle.SelectOptions{Criterion: criterion})
		if err != nil {
			return err
		}
		fit := choice.Best
		check, err := testing.CepstralScore.GoodnessOfFit(ctx, fit, &testing.PortmanteauOptions{Lags: 40})
		if err != nil {
			return err
		}
		d := len(fit.Names) - 1
		fmt.Printf("  %v: %v, d = %.3f (%.3f), prediction variance %.1f, p = %.2g\n", criterion, fit.Model, fit.Estimate[d], fit.StdErr[d], fit.Sigma2, check.PValue)
	}
	return boost(ctx, series.Values)
}

// boost smooths the spectrum of the first half, and validates on the second.
func boost(ctx context.Context, x []float64) error {
	first, err := periodogram.New(x[:len(x)/2], nil)
	if err != nil {
		return err
	}
	second, err := periodogram.New(x[len(x)/2:], nil)
	if err != nil {
		return err
	}
	path, err := whittle.Boost(ctx, first, spectral.FEXP{K: 54, Pole: pole}, &whittle.BoostOptions{Holdout: second})
	if err != nil {
		return err
	}
	fmt.Printf("\n%v", path)
	return nil
}
