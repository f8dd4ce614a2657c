// Seriesa finds long memory in Series A of Box and Jenkins without assuming it, as
// in section 7.1 of Proietti and Luati. The series is not bundled: give the path of
// a file with its 197 concentrations.
//
//	go run ./examples/seriesa FILE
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
		log.Fatal("usage: seriesa FILE, where FILE holds Series A of Box and Jenkins")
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
	pg, err := periodogram.New(series.Values, nil)
	if err != nil {
		return err
	}

	choice, err := whittle.Select(ctx, pg, spectral.UpTo(spectral.EXP{K: 10}), nil)
	if err != nil {
		return err
	}
	fmt.Printf("With short memory AIC needs %v, at %.1f.\n", choice.Best.Model, choice.Best.AIC)

	link, err := testing.Link(ctx, choice.Candidates[1].Fit)
	if err != nil {
		return err
	}
	fmt.Printf("For one coefficient, the test of the logarithmic link has p = %.1g.\n\n", link.PValue)

	profile, err := whittle.ProfileLambda(ctx, pg, 1, &whittle.LambdaOptions{Refine: true})
	if err != nil {
		return err
	}
	for i, fit := range profile.Fits {
		fmt.Printf("  λ = %4.1f  loglik %.2f  coefficient %6.3f\n", profile.Grid[i], fit.LogLik, fit.Estimate[0])
	}
	memory := spectral.GCM{Lambda: profile.Lambda, K: 1}.Memory(profile.Best.Estimate)
	fmt.Printf("The best power is %.2f, where the model has memory %.3f.\n\n", profile.Lambda, memory)

	fit, err := whittle.Fit(pg, spectral.FEXP{}, nil)
	if err != nil {
		return err
	}
	fmt.Print(fit)
	return nil
}
