package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// moor lists the work on Moor, La Vecchia and Ronchetti.
func moor() []part {
	return slices.Concat(moorFigure1(), moorFigure2(), moorPower(), moorFigures3And4(), moorTable1(), moorPDO())
}

// upper holds the probabilities whose quantiles stand for a Q-Q plot.
var upper = []float64{0.9, 0.95, 0.99}

// waldPart gives the quantiles of the Wald statistic of d by each covariance.
func waldPart(d design, table, row string, model spectral.Model, null testing.Null) part {
	return part{d, "wald", func(t trial) []float64 {
		fit := t.fit(model)
		uncentred := must(whittle.Fit(fit.Periodogram, model, &whittle.Options{Uncentred: true}))
		return []float64{
			statistic(testing.Wald.Test(t.ctx, fit, null, nil)),
			statistic(testing.Wald.Test(t.ctx, uncentred, null, nil)),
			statistic(testing.Wald.Test(t.ctx, fit, null, &testing.Options{Covariance: whittle.Expected})),
		}
	}, []cell{
		{table, row, "Wald, sandwich", "", quantiles(0, 2, upper...)},
		{table, row, "Wald, sandwich of the printed score", "", quantiles(1, 2, upper...)},
		{table, row, "Wald, expected information", "", quantiles(2, 2, upper...)},
	}}
}

func moorFigure1() (parts []part) {
	model := spectral.ARFIMA{P: 2}
	for _, n := range []int{250, 2500, 5000} {
		d := gaussian(fmt.Sprintf("moor/figure 1/n=%d", n), 4000, n, model, 0.1, 0.2, 0)
		parts = append(parts, waldPart(d, "moor figure 1", fmt.Sprint(n), model, testing.Null{"d": 0}))
	}
	return parts
}

func moorFigure2() (parts []part) {
	const table = "moor figure 2"
	for _, memory := range []float64{0.1, 0.35} {
		for _, n := range []int{100, 250} {
			d := gaussian(fmt.Sprintf("moor/figure 2/d=%v n=%d", memory, n), 10_000, n, spectral.ARFIMA{}, memory)
			row, null := fmt.Sprint(memory, " | ", n), testing.Null{"d": memory}
			observe := func(t trial) []float64 {
				return []float64{statistic(testing.Saddlepoint.Test(t.ctx, t.fit(spectral.ARFIMA{}), null, nil))}
			}
			parts = append(parts,
				part{d, "saddlepoint", observe, []cell{{table, row, "Saddlepoint", "", quantiles(0, 2, upper...)}}},
				waldPart(d, table, row, spectral.ARFIMA{}, null))
		}
	}
	return parts
}

func moorPower() (parts []part) {
	const null = 0.1
	observe := func(t trial) []float64 {
		opts := &testing.Options{Alternative: testing.Greater}
		return []float64{pValue(testing.Saddlepoint.Test(t.ctx, t.fit(spectral.ARFIMA{}), testing.Null{"d": null}, opts))}
	}
	for _, n := range []int{100, 250, 500} {
		for delta := range 4 {
			memory := null + float64(delta)/math.Sqrt(float64(n))
			d := gaussian(fmt.Sprintf("moor/power/n=%d delta=%d", n, delta), 4000, n, spectral.ARFIMA{}, memory)
			power := cell{"moor power", fmt.Sprint(n), fmt.Sprint("δ = ", delta), "", rejected(0, 0.05)}
			parts = append(parts, part{d, "saddlepoint", observe, []cell{power}})
		}
	}
	return parts
}

func moorFigures3And4() (parts []part) {
	const table = "moor figures 3 and 4"
	for _, c := range []struct {
		figure, n int
		model     spectral.ARFIMA
		truth     testing.Null
		converged string
	}{
		{3, 30, spectral.ARFIMA{}, testing.Null{"d": 0}, ""},
		{3, 250, spectral.ARFIMA{}, testing.Null{"d": 0}, ""},
		{4, 100, spectral.ARFIMA{P: 1, Q: 1}, testing.Null{"phi1": 0.5, "d": 0.25, "theta1": 0.5}, "92.4"},
		{4, 500, spectral.ARFIMA{P: 1, Q: 1}, testing.Null{"phi1": 0.5, "d": 0.25, "theta1": 0.5}, "99.5"},
	} {
		var params []float64
		for _, name := range must(c.model.Space()).Names {
			params = append(params, c.truth[name])
		}
		row := fmt.Sprintf("%d | %v | %d", c.figure, c.model, c.n)
		d := gaussian(fmt.Sprintf("moor/figure %d/n=%d", c.figure, c.n), 10_000, c.n, c.model, params...)
		parts = append(parts, part{d, "wald", func(t trial) []float64 {
			return []float64{statistic(testing.Wald.Test(t.ctx, t.fit(c.model), c.truth, nil))}
		}, []cell{
			{table, row, "Series with a statistic", c.converged, percent(0, func(float64) bool { return true })},
			{table, row, "True", "", quantiles(0, 2, upper...)},
		}})

		d.series = 250 // as in the paper
		medians := slices.Concat(quantiles(0, 2, 0.5), quantiles(1, 2, 0.5), quantiles(2, 2, 0.5))
		observe := func(t trial) []float64 { return sampledWald(t, t.fit(c.model)) }
		parts = append(parts, part{d, "fdes", observe, []cell{{table, row, "FDES, median of 250", "", medians}}})
	}
	return parts
}

// sampledWald returns the upper quantiles of the Wald statistic under a fit's FDES density,
// or NaN if it has none.
func sampledWald(t trial, fit *whittle.Result) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, len(upper))
	density, err := saddlepoint.Empirical(fit)
	if err != nil {
		return values
	}
	points, err := saddlepoint.Draw(t.ctx, density, &saddlepoint.Options{Draws: 4000, Seed: t.rng.Uint64(), Workers: 1})
	if err != nil {
		return values
	}
	law := waldLaw(density, points)
	for i, p := range upper {
		values[i] = law.Quantile(p)
	}
	return values
}

// waldLaw returns the law of the Wald statistic of all the parameters, from a sample of a density.
func waldLaw(density saddlepoint.Density, points *saddlepoint.Sample) *saddlepoint.Law {
	centre, cov := density.Normal()
	var chol mat.Cholesky
	chol.Factorize(cov) // the sample could not have been drawn if this failed
	k := len(centre)
	return must(points.Law(func(i int) float64 {
		distance := stat.Mahalanobis(mat.NewVecDense(k, points.Point(i)), mat.NewVecDense(k, centre), &chol)
		return distance * distance
	}))
}

// uniform is the source of independent values with mean 0 and variance 1/12.
var uniform = noise.Independent(func(rng *rand.Rand) float64 { return rng.Float64() - 0.5 })

// centredChiSquared returns the source of independent χ² values less their mean.
func centredChiSquared(df float64) noise.Source {
	return noise.Independent(func(rng *rand.Rand) float64 { return distuv.ChiSquared{K: df, Src: rng}.Rand() - df })
}

func moorTable1() (parts []part) {
	const past = 1000 // what a longer one would add is almost constant over a series
	lengths := []int{30, 90, 120}
	for _, e := range []struct {
		name     string
		source   noise.Source
		variance float64
		printed  string // by d, and then by n
	}{
		{"normal", nil, 1, "3.8 3.6 4.3  3.9 4.0 4.7  3.4 4.1 5.4  3.3 4.6 6.2  3.0 10.9 18.7"},
		{"uniform", uniform, 1.0 / 12, "3.3 4.4 4.7  4.4 4.1 4.7  3.0 4.9 6.5  3.0 4.9 6.5  3.2 11.0 18.1"},
		{"t(6)", noise.StudentT(6), 1.5, "3.7 3.8 4.7  3.9 4.1 4.9  3.6 3.5 5.4  3.6 4.0 5.8  3.0 9.8 16.1"},
		{"χ²(5)", centredChiSquared(5), 10, "3.7 4.2 4.9  4.3 4.4 4.7  3.1 4.6 5.8  2.8 4.9 6.2  2.7 10.1 16.5"},
	} {
		for i, memory := range []float64{0, 0.1, 0.2, 0.25, 0.45} {
			observe := func(t trial) []float64 {
				opts := &whittle.Options{Sigma2: e.variance, Fixed: map[string]float64{"d": memory}}
				return []float64{pValue(testing.ShapiroWilk(t.ctx, must(whittle.Fit(t.periodogram(), spectral.ARFIMA{}, opts))))}
			}
			weights := must(spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{memory}}.Weights(past))
			for j, n := range lengths {
				d := gaussian(fmt.Sprintf("moor/table 1/%s d=%v n=%d", e.name, memory, n), 5000, n, spectral.ARFIMA{}, memory)
				if e.source != nil {
					d = drawn(d.name, d.series, n, noise.Driven(e.source, weights, 0))
				}
				printed := strings.Fields(e.printed)[i*len(lengths)+j]
				size := cell{"moor table 1", fmt.Sprint(e.name, " | ", memory), fmt.Sprint("n = ", n), printed, rejected(0, 0.05)}
				parts = append(parts, part{d, "shapiro-wilk", observe, []cell{size}})
			}
		}
	}
	return parts
}

// pdoForm is a reading of the paper's test.
type pdoForm struct {
	name                string
	uncentred, allRoots bool
}

// observe returns the rows of the table of the PDO, in order.
func (f pdoForm) observe(t trial) []float64 {
	const draws = 50_000
	pg := must(periodogram.New(t.x, &periodogram.Options{Trend: periodogram.RemoveLine}))
	fit := must(whittle.Fit(pg, spectral.ARFIMA{P: 1}, &whittle.Options{Uncentred: f.uncentred}))
	test := func(m testing.Method) *testing.Result {
		return must(m.Test(t.ctx, fit, testing.Null{"phi1": 0, "d": 0.446}, &testing.Options{Draws: draws, AllRoots: f.allRoots}))
	}
	newDensity := saddlepoint.Empirical
	if f.allRoots {
		newDensity = saddlepoint.EmpiricalAllRoots
	}
	density := must(newDensity(fit))
	points := must(saddlepoint.Draw(t.ctx, density, &saddlepoint.Options{Draws: draws}))
	law := must(points.Law(func(i int) float64 { return points.Deviance[i] }))
	fdet, wald := test(testing.FDET), test(testing.Wald)
	return []float64{
		fit.Estimate[0], fit.Estimate[1],
		fdet.Statistic, fdet.Statistic * float64(pg.Len()) / float64(len(pg.Freq)), fdet.PValue, test(testing.FDESFDET).PValue,
		wald.Statistic, wald.PValue, test(testing.FDESWald).PValue,
		law.Quantile(0.9), law.Quantile(0.95), law.Quantile(0.99), waldLaw(density, points).Quantile(0.99),
	}
}

func moorPDO() (parts []part) {
	rows := []line{
		{"φ", "0.448", 3}, {"d", "0.088", 3},
		{"FDET", "5.718", 2}, {"FDET with n for m", "5.718", 2},
		{"FDET, p by χ²", "above 0.05", 3}, {"FDET, p by FDES", "below 0.05", 3},
		{"Wald", "4.598", 2}, {"Wald, p by χ²", "above 0.1", 3}, {"Wald, p by FDES", "0.05 to 0.1", 3},
		{"FDES quantile, 90%", "3.695", 2}, {"FDES quantile, 95%", "5.471", 2}, {"FDES quantile, 99%", "9.891", 2},
		{"FDES quantile of Wald, 99%", "", 0},
	}
	for _, f := range []pdoForm{
		{"Centred score", false, false}, {"Centred score, all roots", false, true},
		{"Printed score", true, false}, {"Printed score, all roots", true, true},
	} {
		parts = append(parts, part{given("moor/pdo", "pdo_annual.csv"), f.name, f.observe, besidePaper("moor pdo", f.name, rows)})
	}
	return parts
}
