// Seriesa finds long memory in Series A of Box and Jenkins without assuming it, as
// in section 7.1 of Proietti and Luati. It fits the levels and the differences, and prints
// the paper's Tables 1 and 2. The series is not bundled: give the path of a file with its
// 197 concentrations.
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
	levels, err := periodogram.New(series.Values, nil)
	if err != nil {
		return err
	}
	var changes []float64
	for t, x := range series.Values[1:] {
		changes = append(changes, x-series.Values[t])
	}
	differences, err := periodogram.New(changes, nil)
	if err != nil {
		return err
	}
	if err := exponential(ctx, "The levels", levels); err != nil {
		return err
	}
	if err := exponential(ctx, "The first differences", differences); err != nil {
		return err
	}
	if err := criteria(ctx, levels); err != nil {
		return err
	}
	return power(ctx, levels)
}

// exponential fits the models with a logarithmic link, of short memory and of long.
func exponential(ctx context.Context, title string, pg *periodogram.Periodogram) error {
	fmt.Println(title)
	for _, criterion := range []whittle.Criterion{whittle.AIC, whittle.BIC} {
		choice, err := whittle.Select(ctx, pg, spectral.UpTo(spectral.EXP{K: 10}), &whittle.SelectOptions{Criterion: criterion})
		if err != nil {
			return err
		}
		fmt.Printf("  With short memory %v needs %v, with prediction variance %.3f.\n", criterion, choice.Best.Model, choice.Best.Sigma2)
	}
	fit, err := whittle.Fit(pg, spectral.FEXP{}, nil)
	if err != nil {
		return err
	}
	fmt.Printf("  %v has d = %.3f (%.4f), with prediction variance %.3f.\n\n", fit.Model, fit.Estimate[0], fit.StdErr[0], fit.Sigma2)
	return nil
}

// criteria prints Table 1.
func criteria(ctx context.Context, pg *periodogram.Periodogram) error {
	const orders = 7
	fmt.Printf("Table 1: the paper's AIC, (2K - 2 loglik)/n, of GCM(λ,K) for the levels, for K from 1 to %d\n", orders)
	for _, lambda := range []float64{-2.5, -2.29, -2, -1.5, -1, -0.5, 0, 0.5, 1} {
		choice, err := whittle.Select(ctx, pg, spectral.UpTo(spectral.GCM{Lambda: lambda, K: orders}), nil)
		if err != nil {
			return err
		}
		fmt.Printf("  λ = %5.2f ", lambda)
		for k := 1; k <= orders; k++ {
			fmt.Printf(" %.3f", 2*(float64(k)-choice.Candidates[k].LogLik)/float64(pg.Len()))
		}
		fmt.Println()
	}
	return nil
}

// power prints Table 2, finds the best link, and tests the logarithmic one.
func power(ctx context.Context, pg *periodogram.Periodogram) error {
	profile, err := whittle.ProfileLambda(ctx, pg, 1, &whittle.LambdaOptions{Refine: true})
	if err != nil {
		return err
	}
	fmt.Println("\nTable 2: GCM(λ,1), whose coefficient is b, or c at λ = 0")
	for i, fit := range profile.Fits {
		fmt.Printf("  λ = %4.1f  coefficient %6.3f  loglik %.3f  prediction variance %.3f\n", profile.Grid[i], fit.Estimate[0], fit.LogLik, fit.Sigma2)
	}
	memory := spectral.GCM{Lambda: profile.Lambda, K: 1}.Memory(profile.Best.Estimate)
	fmt.Printf("The best power is %.2f, where the model has memory %.3f.\n", profile.Lambda, memory)

	fit, err := whittle.Fit(pg, spectral.EXP{K: 1}, nil)
	if err != nil {
		return err
	}
	link, err := testing.Link(ctx, fit)
	if err != nil {
		return err
	}
	fmt.Printf("For one coefficient, the test of the logarithmic link has p = %.1g.\n", link.PValue)
	return nil
}
