// Ar4 recovers an autoregression from a spectrum with two close peaks and a range
// of over six orders of magnitude, as in section 7.2 of Proietti and Luati. It shows
// why such a series needs a taper, and why a test must then allow for it.
//
// The series, from Percival and Walden (1993), is not bundled: give the path of a
// file with its 1,024 values, or of one drawn from the same model.
//
//	go run ./examples/ar4 FILE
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

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: ar4 FILE, where FILE holds the AR(4) series of Percival and Walden")
	}
	if err := run(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, path string) error {
	series, err := table.ReadFile(path, nil)
	if err != nil {
		return err
	}
	var largest []spectral.Model
	for _, lambda := range whittle.LambdaGrid() {
		largest = append(largest, spectral.GCM{Lambda: lambda, K: 8})
	}

	fmt.Println("The truth is GCM(-1,4) with b = [-2.761 3.811 -2.654 0.924].")
	var pg *periodogram.Periodogram
	for _, c := range []struct {
		name  string
		taper periodogram.Taper
	}{{"no taper", nil}, {"a Slepian taper", periodogram.DPSS{NW: 2}}} {
		// The paper keeps the mean, which is known to be zero.
		if pg, err = periodogram.New(series.Values, &periodogram.Options{Taper: c.taper, Trend: periodogram.KeepMean}); err != nil {
			return err
		}
		choice, err := whittle.Select(ctx, pg, spectral.UpTo(largest...), &whittle.SelectOptions{Criterion: whittle.BIC})
		if err != nil {
			return err
		}
		fmt.Printf("With %s BIC picks %v, with b = %.3f.\n", c.name, choice.Best.Model, choice.Best.Estimate)
	}

	fit, err := whittle.Fit(pg, spectral.GCM{Lambda: -1, K: 6}, nil)
	if err != nil {
		return err
	}
	ratio, err := testing.LR.Test(ctx, fit, testing.Null{"b5": 0, "b6": 0}, nil)
	if err != nil {
		return err
	}
	fmt.Printf("\nOrder 4 against 6: the likelihood ratio is %.2f, or %.2f over the taper's κ = %.2f; p = %.2f.\n",
		ratio.Statistic*pg.Kappa, ratio.Statistic, pg.Kappa, ratio.PValue)
	return nil
}
