package main

import (
	"fmt"
	"math/rand/v2"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
)

// models times fits and FDES for models of one to six parameters, on their own series.
func (b bench) models() error {
	if !b.only.MatchString("Models") {
		return nil
	}
	fmt.Print("\n| Model | Parameters | Fit, n = 103 | FDES, n = 103 | Fit, n = 663 | FDES, n = 663 |\n|---|---|---|---|---|---|\n")
	for _, p := range []spectral.Process{
		{Model: spectral.ARFIMA{}, Params: []float64{0.3}},
		{Model: spectral.FEXP{K: 1}, Params: []float64{0.3, 0.2}},
		{Model: spectral.ARFIMA{P: 1, Q: 1}, Params: []float64{-0.5, 0.2, -0.3}},
		{Model: spectral.FEXP{K: 2}, Params: []float64{0.3, -0.2, 0.2}},
		{Model: spectral.GCM{Lambda: -2, K: 4}, Params: []float64{-0.4, 0.2, 0.1, -0.1}},
		{Model: spectral.ARFIMA{P: 4}, Params: []float64{0.2, -0.4, 0.1, -0.2, 0.2}},
		{Model: spectral.FEXP{K: 5}, Params: []float64{0.3, -0.2, 0.1, 0.1, -0.1, 0.2}},
	} {
		fmt.Printf("| %v | %d |", p.Model, len(p.Params))
		for _, n := range []int{103, 663} {
			x, err := p.Simulate(n, rand.NewPCG(1, 2))
			if err != nil {
				return err
			}
			fit, err := fitOf(x, periodogram.RemoveMean, p.Model)
			if err != nil {
				return err
			}
			for _, work := range []func() error{fitting(x, p.Model), b.test(testing.FDESWald, fit, testing.Null{fit.Names[0]: p.Params[0]})} {
				seconds, err := ours(1, work)()
				if err != nil {
					return err
				}
				fmt.Printf(" %s |", duration(seconds))
			}
		}
		fmt.Println()
	}
	return nil
}
