package main

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// The design of section 7.4 of Proietti and Luati, which tries to tell long memory from short.
const (
	separationPhi, separationD = 0.9, 0.4
	separationLen              = 1000
	highestOrder               = 30
)

var separationTruth = spectral.Process{Model: spectral.ARFIMA{P: 1}, Params: []float64{separationPhi, separationD}}

// separationColumns names the values that are observed of each estimator.
var separationColumns = []string{"c0", "c1", "c2", "c3", "d", "K or steps", "Distance"}

// separationRows holds the estimators, with the printed means, standard deviations and 100 × MSE.
var separationRows = []struct {
	name    string
	printed [3]string
}{
	{"FEXP, AIC", [3]string{
		"0.090 0.609 0.266 0.152 0.670 6.156 31.520",
		"0.128 0.220 0.112 0.080 0.218 3.505 31.352",
		"2.435 13.300 3.173 1.465 12.050",
	}},
	{"FEXP, BIC with ln n", [3]string{
		"0.110 0.232 0.074 0.024 1.052 1.361 43.387",
		"0.128 0.182 0.095 0.055 0.169 1.173 35.642",
		"2.841 47.941 11.863 5.104 45.397",
	}},
	{"FEXP, BIC with ln m", [3]string{}},
	{"Boosting, AIC", [3]string{
		"-0.001 0.853 0.343 0.192 0.460 163.586 32.433",
		"0.012 0.050 0.035 0.034 0.027 16.356 34.294",
		"0.015 0.473 0.509 0.369 0.436",
	}},
	{"Boosting, BIC", [3]string{
		"0.001 0.884 0.326 0.171 0.459 106.775 43.864",
		"0.004 0.051 0.035 0.034 0.027 10.046 37.269",
		"0.002 0.283 0.744 0.627 0.420",
	}},
}

// observeSeparation returns the columns of each row of Table 3. After them come the squared error
// of d at each order, and then the distance at each order.
func observeSeparation(t trial) (values []float64) {
	pg := t.periodogram()
	truth := must(separationTruth.Density(pg.Freq))
	describe := func(p spectral.Process, size int) []float64 {
		order := len(p.Params) - 1
		var short [3]float64
		copy(short[:], p.Params[:order])
		var distance float64
		for j, f := range must(p.Density(pg.Freq)) {
			gap := math.Log(f / truth[j])
			distance += gap * gap
		}
		return []float64{math.Log(p.Sigma2), short[0], short[1], short[2], p.Params[order], float64(size), distance}
	}

	largest := spectral.FEXP{K: highestOrder}
	candidates := must(whittle.Select(t.ctx, pg, spectral.UpTo(largest), nil)).Candidates
	for _, penalty := range []float64{2, math.Log(separationLen), math.Log(float64(len(pg.Freq)))} {
		criteria := make([]float64, len(candidates))
		for k, c := range candidates {
			criteria[k] = penalty*float64(k) - 2*c.LogLik
		}
		k := floats.MinIdx(criteria)
		values = append(values, describe(candidates[k].Fit.Process(), k)...)
	}
	path := must(whittle.Boost(t.ctx, pg, largest, nil))
	for _, rule := range []whittle.Criterion{whittle.AIC, whittle.BIC} {
		step := must(path.Stop(rule))
		values = append(values, describe(must(path.At(step)).Process(), step)...)
	}

	var errors, distances []float64
	for k, c := range candidates {
		row := describe(c.Fit.Process(), k)
		miss := c.Fit.Estimate[k] - separationD
		errors = append(errors, miss*miss)
		distances = append(distances, row[len(row)-1])
	}
	return slices.Concat(values, errors, distances)
}

// separation is Table 3, with Figures 8 and 9.
func separation() part {
	d := gaussian("proietti/table 3", 5000, separationLen, separationTruth.Model, separationTruth.Params...)
	return part{d, "fexp", observeSeparation, append(separationTable(), separationFigures()...)}
}

func separationTable() (cells []cell) {
	short := spectral.Process{Model: spectral.ARMA{P: 1}, Params: []float64{separationPhi}}
	truth := append(must(short.Cepstrum(3)), separationD)
	for r, estimator := range separationRows {
		for s, summary := range []string{"Mean", "Standard deviation", "100 × MSE"} {
			printed := append(strings.Fields(estimator.printed[s]), make([]string, len(separationColumns))...)
			for c, column := range separationColumns {
				i := r*len(separationColumns) + c
				of := func(x sample) float64 { return stat.Mean(x.column(i), nil) }
				switch {
				case s == 1:
					of = func(x sample) float64 { return stat.StdDev(x.column(i), nil) }
				case s == 2 && c < len(truth):
					of = func(x sample) float64 { return 100 * stat.MomentAbout(2, x.column(i), truth[c], nil) }
				case s == 2:
					continue
				}
				cells = append(cells, cell{"proietti table 3", estimator.name + " | " + summary, column, printed[c], []figure{{3, of}}})
			}
		}
	}
	return cells
}

func separationFigures() []cell {
	const table, orders = "proietti figures 8 and 9", highestOrder + 1
	bestOrder := func(first int) []figure {
		return []figure{{0, func(s sample) float64 {
			means := make([]float64, orders)
			for k := range means {
				means[k] = stat.Mean(s.column(first+k), nil)
			}
			return float64(floats.MinIdx(means))
		}}}
	}
	correlation := func(row int) []figure {
		c1 := row*len(separationColumns) + slices.Index(separationColumns, "c1")
		d := row*len(separationColumns) + slices.Index(separationColumns, "d")
		return []figure{{2, func(s sample) float64 { return stat.Correlation(s.column(c1), s.column(d), nil) }}}
	}
	const fexpAIC, boostingAIC = 0, 3
	end := len(separationRows) * len(separationColumns)
	return []cell{
		{table, "K with the least MSE of d", "Ours", "13", bestOrder(end)},
		{table, "K with the least distance", "Ours", "6", bestOrder(end + orders)},
		{table, "Correlation of c1 and d: FEXP, AIC", "Ours", "strongly negative", correlation(fexpAIC)},
		{table, "Correlation of c1 and d: boosting, AIC", "Ours", "less strong", correlation(boostingAIC)},
	}
}
