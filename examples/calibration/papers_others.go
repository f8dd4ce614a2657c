package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// bartlett repeats the normal column. The paper prints |coverage - 0.95|, and its
// errors are taken to be shortfalls.
func (p papers) bartlett() (string, error) {
	rows := [][]string{{"n", "φ", "No factor", "Bootstrap factor at the estimate", "Analytic factor at the estimate", "Design factor at the null"}}
	for _, c := range []struct {
		n       int
		phi     float64
		printed []float64
	}{
		{50, 0.3, []float64{91.9, 93.2, 94.0}}, {50, 0.7, []float64{87.0, 92.9, 94.1}}, {50, 0.9, []float64{82.9, 91.4, 91.9}},
		{100, 0.3, []float64{93.5, 94.5, 94.2}}, {100, 0.7, []float64{92.0, 93.9, 94.0}}, {100, 0.9, []float64{84.5, 91.3, 93.8}},
	} {
		columns, err := p.simulate(gaussian(c.n, spectral.ARMA{P: 1}, c.phi), 4000, func(fit *whittle.Result, rng *rand.Rand) []float64 {
			test := func(m testing.Method, opts *testing.Options) float64 {
				return pValue(m.Test(p.ctx, fit, testing.Null{"phi1": c.phi}, opts))
			}
			return []float64{
				test(testing.FDEL, nil),
				test(testing.FDELBartlett, &testing.Options{Correction: testing.BootstrapFactor, CorrectAtEstimate: true, Draws: 500, Seed: rng.Uint64(), Workers: 1}),
				test(testing.FDELBartlett, &testing.Options{Correction: testing.AnalyticFactor, CorrectAtEstimate: true}),
				test(testing.FDELBartlett, nil),
			}
		})
		if err != nil {
			return "", err
		}
		row := []string{fmt.Sprint(c.n), fmt.Sprint(c.phi)}
		for i, column := range columns {
			covered := column.share(func(p float64) bool { return p > alpha }).percent()
			if i < len(c.printed) {
				covered = beside(covered, c.printed[i])
			}
			row = append(row, covered)
		}
		rows = append(rows, row)
	}
	return markdown("Chen, Chan and Yau, Table 1: coverage for a normal AR(1) (printed values in parentheses)", rows), nil
}

func (p papers) portmanteau() (string, error) {
	models := slices.Concat(noise.Uncorrelated(), noise.Correlated())
	rows := [][]string{{"Model", "n", "Orthogonal, by the paper's rule", "Box-Pierce", "Robust"}}
	for _, c := range []struct {
		model, n int
		printed  [3]float64
	}{
		{0, 100, [3]float64{6.52, 4.1, 5.42}}, {1, 100, [3]float64{6.34, 4.08, 4.92}}, {2, 100, [3]float64{5.02, 10.66, 4.38}},
		{3, 100, [3]float64{0.86, 3.5, 1.1}}, {4, 100, [3]float64{4.26, 23.56, 5.4}}, {5, 100, [3]float64{3.16, 17.64, 4.2}},
		{6, 100, [3]float64{5.1, 13.22, 6.88}}, {7, 100, [3]float64{4.46, 8.2, 3.5}},
		{0, 500, [3]float64{5.9, 4.56, 4.74}}, {3, 500, [3]float64{1, 30.52, 5.6}}, {4, 500, [3]float64{3.76, 49.86, 4.82}},
		{8, 100, [3]float64{27.06, 29.52, 28.6}}, {9, 100, [3]float64{12.68, 21.78, 11.08}}, {10, 100, [3]float64{55.7, 71.94, 61.8}},
		{8, 200, [3]float64{54.7, 58, 55.78}}, {8, 500, [3]float64{94.86, 95.94, 95.24}}, {9, 500, [3]float64{49.5, 69.6, 37}},
	} {
		s := gaussian(c.n, spectral.ARMA{})
		s.noise = innovations{name: models[c.model].Name, source: anyLength(models[c.model].Draw)}
		columns, err := p.simulate(s, 5000, func(fit *whittle.Result, _ *rand.Rand) []float64 {
			return []float64{
				pValue(testing.OrthogonalPortmanteau.Test(p.ctx, fit.Periodogram, &testing.PortmanteauOptions{SelectShifts: true, Rule: orthogonal.Quantile})),
				pValue(testing.BoxPierce.Test(p.ctx, fit.Periodogram, nil)), pValue(testing.RobustPortmanteau.Test(p.ctx, fit.Periodogram, nil)),
			}
		})
		if err != nil {
			return "", err
		}
		row := []string{s.noise.name, fmt.Sprint(c.n)}
		for i, column := range columns {
			row = append(row, beside(column.rejected(), c.printed[i]))
		}
		rows = append(rows, row)
	}
	return markdown("Subba Rao, from Tables 2 to 6: rejections of white noise (printed values in parentheses)", rows), nil
}

func (p papers) equality() (string, error) {
	rows := [][]string{{"n", "ρ", "δ", "As printed", "Our default", "Paper"}}
	for _, c := range []struct {
		n, shifts                      int
		bandwidth, rho, delta, printed float64
	}{
		{128, 6, 0.15, 0.9, 0, 9.6}, {128, 6, 0.15, 0, 0, 8.6}, {128, 6, 0.15, 0, 0.1, 20.4},
		{512, 12, 0.1, 0, 0, 3.8}, {512, 12, 0.1, 0, 0.1, 43}, {1024, 18, 0.1, 0, 0, 4.4}, {1024, 18, 0.1, 0, 0.1, 70},
	} {
		printed := &orthogonal.CompareOptions{Shifts: c.shifts, HalfWidth: int(c.bandwidth * float64(c.n) / 2), HalfCircle: true, Unwhitened: true}
		columns, err := p.simulate(gaussian(c.n, spectral.ARMA{}), 4000, func(_ *whittle.Result, rng *rand.Rand) []float64 {
			x, y := noise.Pair(c.n, c.rho, c.delta, rng)
			first, errX := periodogram.New(x, nil)
			second, errY := periodogram.New(y, nil)
			if errX != nil || errY != nil {
				return []float64{math.NaN(), math.NaN()}
			}
			return []float64{pValue(testing.EqualSpectra(p.ctx, first, second, printed)), pValue(testing.EqualSpectra(p.ctx, first, second, nil))}
		})
		if err != nil {
			return "", err
		}
		rows = append(rows, []string{fmt.Sprint(c.n), fmt.Sprint(c.rho), fmt.Sprint(c.delta), columns[0].rejected(), columns[1].rejected(), fmt.Sprint(c.printed)})
	}
	return markdown("Subba Rao, from Table 1: rejections of equal spectra, with β = 0.25", rows), nil
}
