package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
)

// subbaRao lists the work on Subba Rao.
func subbaRao() []part {
	return slices.Concat(studentized(), equality(), portmanteaus(), []part{choiceOfShifts()})
}

// studentized is the study of section 2.3: the law of equation 18 for uncorrelated series.
func studentized() (parts []part) {
	const table = "subba rao figures 1 to 3"
	observe := func(t trial) []float64 {
		s := must(orthogonal.Autocovariances(t.periodogram(), &orthogonal.Options{Lags: 1, Shifts: 5}))
		r := must(testing.TTest(t.ctx, s, s.Names[0], 0, nil))
		return []float64{r.Statistic, r.PValue}
	}
	for i, model := range []noise.Model{
		{Name: "normal", Draw: noise.Normal},
		{Name: "noncausal t(5)", Draw: noise.Noncausal(noise.StudentT(5), 0.6)},
		{Name: "noncausal ARCH(0.7)", Draw: noise.Noncausal(noise.ARCH(0.7), 0.6)},
	} {
		for _, n := range []int{100, 200} {
			d := drawn(fmt.Sprintf("subba rao/figure %d/n=%d", i+1, n), 10_000, n, model.Draw)
			row := fmt.Sprintf("%d | %s | %d", i+1, model.Name, n)
			parts = append(parts, part{d, "t", observe, []cell{
				{table, row, "Quantiles", "", quantiles(0, 2, 0.01, 0.05, 0.95, 0.99)},
				{table, row, "Rejections", "", rejected(1, 0.05)},
			}})
		}
	}
	return parts
}

// equality is Table 1.
func equality() (parts []part) {
	const table = "subba rao table 1"
	for i, s := range []struct {
		n, shifts int
		bandwidth float64
	}{{128, 6, 0.15}, {512, 12, 0.1}, {1024, 18, 0.1}} {
		fixed := orthogonal.CompareOptions{
			Shifts: s.shifts, HalfWidth: int(s.bandwidth * float64(s.n) / 2), HalfCircle: true, Unwhitened: true,
		}
		estimated := fixed
		estimated.EstimatePower = true
		observe := func(t trial) (pValues []float64) {
			x, y := must(periodogram.New(t.x[:s.n], nil)), must(periodogram.New(t.x[s.n:], nil))
			for _, opts := range []*orthogonal.CompareOptions{&estimated, &fixed, nil} {
				pValues = append(pValues, pValue(testing.EqualSpectra(t.ctx, x, y, opts)))
			}
			return pValues
		}
		for _, c := range equalityPrinted {
			endToEnd := func(n int, rng *rand.Rand) []float64 {
				x, y := noise.Pair(n, c.rho, c.delta, rng)
				return append(x, y...)
			}
			d := drawn(fmt.Sprintf("subba rao/table 1/n=%d rho=%v delta=%v", s.n, c.rho, c.delta), 2000, s.n, endToEnd)
			row, printed := fmt.Sprintf("%d | %v | %v", s.n, c.rho, c.delta), strings.Fields(c.rates)[2*i:]
			parts = append(parts, part{d, "equal-spectra", observe, []cell{
				{table, row, "β estimated", printed[0], rejected(0, 0.05)},
				{table, row, "β = 0.25", printed[1], rejected(1, 0.05)},
				{table, row, "Our default", "", rejected(2, 0.05)},
			}})
		}
	}
	return parts
}

// portmanteaus is Tables 2 to 6.
func portmanteaus() (parts []part) {
	const tests, blocks = "subba rao tables 2 to 6", "subba rao block bootstrap"
	for _, s := range portmanteauPrinted {
		for i, model := range s.models {
			d := drawn(fmt.Sprintf("subba rao/table %d/%s", s.table, model.Name), 5000, s.n, model.Draw)
			row, rates := fmt.Sprintf("%d | %s | %d", s.table, model.Name, s.n), strings.Fields(s.rates[i])
			printed := func(test int) string { return strings.Join(rates[2*test:][:2], ", ") }
			parts = append(parts, part{d, "portmanteau", portmanteauPValues, []cell{
				{tests, row, "Orthogonal", printed(0), rejected(0, 0.05, 0.1)},
				{tests, row, "Box-Pierce", printed(1), rejected(1, 0.05, 0.1)},
				{tests, row, "Robust", printed(2), rejected(2, 0.05, 0.1)},
				{tests, row, "Robust, mean known", "", rejected(3, 0.05, 0.1)},
			}})
			d.series = 2000
			parts = append(parts, part{d, "block-bootstrap", blockPValues, []cell{
				{blocks, row, "B = 5", printed(3), rejected(0, 0.05, 0.1)},
				{blocks, row, "B = 10", printed(4), rejected(1, 0.05, 0.1)},
				{blocks, row, "B = 20", printed(5), rejected(2, 0.05, 0.1)},
			}})
		}
	}
	return parts
}

func portmanteauPValues(t trial) []float64 {
	pg := t.periodogram()
	asInTables := &testing.PortmanteauOptions{SelectShifts: true, Rule: orthogonal.Quantile}
	return []float64{
		pValue(testing.OrthogonalPortmanteau.Test(t.ctx, pg, asInTables)),
		pValue(testing.BoxPierce.Test(t.ctx, pg, nil)),
		pValue(testing.RobustPortmanteau.Test(t.ctx, pg, nil)),
		robustWithKnownMean(t.x),
	}
}

// robustWithKnownMean returns the p-value of equation 37 to the letter. Its autocovariances are
// those of Example 2.1(a), which take the mean to be zero, while its variances remove the mean.
func robustWithKnownMean(x []float64) float64 {
	const lags = 5
	squares := slices.Clone(x)
	floats.AddConst(-stat.Mean(x, nil), squares)
	floats.Mul(squares, squares)
	n := len(x)
	var q float64
	for j := 1; j <= lags; j++ {
		covariance := floats.Dot(x[j:], x[:n-j]) / float64(n)
		variance := floats.Dot(squares[j:], squares[:n-j]) / float64(n-j)
		q += float64(n) * covariance * covariance / variance
	}
	return distuv.ChiSquared{K: lags}.Survival(q)
}

func blockPValues(t trial) (pValues []float64) {
	pg := t.periodogram()
	for _, length := range []int{5, 10, 20} {
		opts := &testing.PortmanteauOptions{BlockLen: length, Draws: 199, Seed: t.rng.Uint64(), Workers: 1}
		pValues = append(pValues, pValue(testing.BlockBootstrap.Test(t.ctx, pg, opts)))
	}
	return pValues
}

// choiceOfShifts repeats Figure 4, which the paper draws for one series.
func choiceOfShifts() part {
	const table, row = "subba rao figure 4", "200"
	d := gaussian("subba rao/figure 4/n=200", 2000, 200, spectral.ARMA{P: 2}, 1.5, -0.75)
	return part{d, "select", func(t trial) []float64 {
		return []float64{float64(must(orthogonal.SelectShifts(t.periodogram(), &orthogonal.SelectOptions{Min: 3, Max: 40})).Shifts)}
	}, []cell{
		{table, row, "Quartiles of the best M", "", quantiles(0, 0, 0.25, 0.5, 0.75)},
		{table, row, "Series whose best M is 7 to 13", "", percent(0, func(m float64) bool { return 7 <= m && m <= 13 })},
	}}
}
