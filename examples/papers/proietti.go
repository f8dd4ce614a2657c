package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// proietti lists the work on Proietti and Luati.
func proietti() []part {
	return slices.Concat(cepstra(), seriesA(), gcmTable1(), gcmTable2(), []part{ar4()}, sunspots(), boostedSunspots(), []part{separation()})
}

// cepstra gives the first coefficients of Figure 1.
func cepstra() (parts []part) {
	for _, p := range []spectral.Process{
		{Model: spectral.ARMA{P: 1}, Params: []float64{0.9}},
		{Model: spectral.ARMA{Q: 1}, Params: []float64{0.9}},
		{Model: spectral.ARMA{P: 2}, Params: []float64{1.25, -0.95}},
		{Model: spectral.ARMA{P: 2, Q: 1}, Params: []float64{1.75, -0.95, 0.5}},
	} {
		const lags = 4
		var cells []cell
		for k := 1; k <= lags; k++ {
			cells = append(cells, cell{"proietti figure 1", fmt.Sprint(p.Model, " at ", p.Params), fmt.Sprint("c", k), "", mean(k, 3)})
		}
		observe := func(trial) []float64 { return must(p.Cepstrum(lags)) }
		parts = append(parts, part{design{name: "proietti/figure 1", series: 1}, p.Model.String(), observe, cells})
	}
	return parts
}

// best returns the fit that a criterion chooses among the models nested in the largest.
func (t trial) best(pg *periodogram.Periodogram, opts whittle.SelectOptions, largest ...spectral.Model) *whittle.Result {
	return must(whittle.Select(t.ctx, pg, spectral.UpTo(largest...), &opts)).Best
}

var byAIC, byBIC = whittle.SelectOptions{}, whittle.SelectOptions{Criterion: whittle.BIC}

// inColumn returns a column whose line i shows value i, beside word i of printed, unless that is a dash.
func inColumn(table, column, printed string, lines []line) (cells []cell) {
	for i, word := range strings.Fields(printed) {
		if word == "-" {
			word = ""
		}
		cells = append(cells, cell{table, lines[i].label, column, word, mean(i, lines[i].digits)})
	}
	return cells
}

// seriesA gives the figures in the text of section 7.1.
func seriesA() []part {
	lines := []line{
		{label: "EXP order by AIC"}, {label: "Its prediction variance", digits: 3},
		{label: "EXP order by BIC, with ln m"}, {label: "Its prediction variance, by BIC", digits: 3},
		{label: "EXP order by BIC, with ln n"},
		{label: "FEXP(0): d", digits: 3}, {label: "FEXP(0): standard error", digits: 3}, {label: "FEXP(0): prediction variance", digits: 3},
	}
	levels := func(t trial) []float64 {
		pg, largest := t.periodogram(), spectral.EXP{K: 10}
		aic, bic := t.best(pg, byAIC, largest), t.best(pg, byBIC, largest)
		byLength := t.best(pg, whittle.SelectOptions{Penalty: math.Log(float64(len(t.x)))}, largest)
		fexp := t.fit(spectral.FEXP{})
		return []float64{
			float64(len(aic.Names)), aic.Sigma2, float64(len(bic.Names)), bic.Sigma2, float64(len(byLength.Names)),
			fexp.Estimate[0], fexp.StdErr[0], fexp.Sigma2,
		}
	}
	differences := func(t trial) []float64 {
		last := len(t.x) - 1
		t.x = floats.SubTo(make([]float64, last), t.x[1:], t.x[:last])
		return levels(t)
	}
	const table = "proietti series a"
	d := given("proietti/series a", "series_a.csv")
	return []part{
		{d, "levels", levels, inColumn(table, "Levels", "7 0.099 3 0.103 - 0.437 0.058 0.100", lines)},
		{d, "differences", differences, inColumn(table, "Differences", "5 0.097 3 0.103 - -0.564 0.056 0.098", lines)},
	}
}

// gcmTable1 is Table 1, whose criterion is (-2ℓ + 2K)/n.
func gcmTable1() (parts []part) {
	const orders = 7
	for _, c := range []struct {
		lambda  float64
		printed string
	}{
		{-2.5, "-3.131 -3.121 -3.118 -3.108 -3.099 -3.089 -3.079"},
		{-2.29, "-3.133 -3.124 -3.118 -3.108 -3.100 -3.090 -3.080"},
		{-2, "-3.128 -3.126 -3.117 -3.108 -3.100 -3.093 -3.084"},
		{-1.5, "-3.095 -3.119 -3.109 -3.100 -3.094 -3.091 -3.091"},
		{-1, "-3.049 -3.104 -3.097 -3.090 -3.083 -3.082 -3.091"},
		{-0.5, "-3.000 -3.083 -3.085 -3.079 -3.071 -3.070 -3.087"},
		{0, "-2.955 -3.055 -3.072 -3.069 -3.061 -3.056 -3.077"},
		{0.5, "-2.918 -3.024 -3.057 -3.062 -3.053 -3.045 -3.063"},
		{1, "-2.888 -2.994 -3.037 -3.053 -3.048 -3.038 -3.049"},
	} {
		observe := func(t trial) (criteria []float64) {
			models := spectral.UpTo(spectral.GCM{Lambda: c.lambda, K: orders})
			for k, candidate := range must(whittle.Select(t.ctx, t.periodogram(), models, nil)).Candidates {
				criteria = append(criteria, 2*(float64(k)-candidate.LogLik)/float64(len(t.x)))
			}
			return criteria
		}
		var cells []cell
		for i, printed := range strings.Fields(c.printed) {
			cells = append(cells, cell{"proietti table 1", fmt.Sprint(c.lambda), fmt.Sprint("K = ", i+1), printed, mean(i+1, 3)})
		}
		parts = append(parts, part{given("proietti/table 1", "series_a.csv"), fmt.Sprint("lambda=", c.lambda), observe, cells})
	}
	return parts
}

// gcmTable2 is Table 2.
func gcmTable2() (parts []part) {
	const table = "proietti table 2"
	for _, c := range []struct {
		lambda                        float64
		b, cepstral, logLik, variance string
	}{
		{-2.5, "-1.000", "124.952", "309.399", "0.100"},
		{-2.29, "-1.000", "84.230", "309.609", "0.100"},
		{-2.25, "-1.000", "78.112", "309.602", "0.101"},
		{-2, "-1.000", "48.654", "309.070", "0.101"},
		{-1.5, "-0.840", "16.878", "305.880", "0.103"},
		{-1, "-0.578", "5.363", "301.346", "0.108"},
		{-0.5, "-0.274", "1.631", "296.491", "0.113"},
		{0, "", "0.496", "292.100", "0.117"},
		{0.5, "0.221", "0.154", "288.432", "0.122"},
		{1, "0.393", "0.049", "285.433", "0.126"},
	} {
		observe := func(t trial) []float64 {
			fit := t.fit(spectral.GCM{Lambda: c.lambda, K: 1})
			return []float64{fit.Estimate[0], must(fit.Process().GeneralizedCepstrum(c.lambda, 1))[1], fit.LogLik, fit.Sigma2}
		}
		row := fmt.Sprint(c.lambda)
		cells := []cell{
			{table, row, "b1", c.b, mean(0, 3)},
			{table, row, "Cepstral coefficient", c.cepstral, mean(1, 3)},
			{table, row, "Log-likelihood", c.logLik, mean(2, 3)},
			{table, row, "Prediction variance", c.variance, mean(3, 3)},
		}
		if c.lambda == 0 {
			cells = cells[1:] // the logarithmic link has no b
		}
		parts = append(parts, part{given("proietti/table 2", "series_a.csv"), fmt.Sprint("lambda=", c.lambda), observe, cells})
	}
	return parts
}

// ar4 is section 7.2. The paper makes no allowance for its taper, so that of the library is undone.
func ar4() part {
	observe := func(t trial) []float64 {
		pg := must(periodogram.New(t.x, &periodogram.Options{Taper: periodogram.DPSS{NW: 2}, Trend: periodogram.KeepMean}))
		models := spectral.UpTo(spectral.GCM{Lambda: -1, K: 8})
		withoutKappa := must(whittle.Select(t.ctx, pg, models, &whittle.SelectOptions{Penalty: 2 / pg.Kappa}))
		four, six := withoutKappa.Candidates[4].Fit, withoutKappa.Candidates[6].Fit
		ratio := must(testing.LR.Test(t.ctx, six, testing.Null{"b5": 0, "b6": 0}, nil))
		errors := floats.ScaleTo(make([]float64, len(four.StdErr)), 1/math.Sqrt(pg.Kappa), four.StdErr)
		bic := t.best(pg, byBIC, spectral.GCM{Lambda: -1, K: 8})
		return slices.Concat(
			[]float64{float64(len(withoutKappa.Best.Names)), float64(len(bic.Names)), ratio.Statistic * pg.Kappa}, four.Estimate, errors)
	}
	return part{given("proietti/ar4", "ar4_percival_walden.csv"), "gcm", observe, besidePaper("proietti ar4", "Ours", []line{
		{"Order by AIC", "6", 0}, {"Order by BIC", "4", 0}, {"Likelihood ratio of 4 against 6", "4.8", 2},
		{"b1", "-2.7490", 4}, {"b2", "3.7901", 4}, {"b3", "-2.6353", 4}, {"b4", "0.9201", 4},
		{"Standard error of b1", "0.0007", 4}, {"Standard error of b2", "0.0016", 4},
		{"Standard error of b3", "0.0007", 4}, {"Standard error of b4", "0.0025", 4},
	})}
}

// sunspotPole is the frequency with which the paper's fits reproduce.
const sunspotPole = 0.048

// sunspots is the table in section 7.3.
func sunspots() (parts []part) {
	lines := []line{
		{label: "Order"}, {label: "d", digits: 3}, {label: "Standard error", digits: 3},
		{label: "Log-likelihood", digits: 1}, {label: "Prediction variance", digits: 1},
	}
	for criterion, printed := range []string{whittle.AIC: "26 0.392 0.080 -4581.5 238.0", whittle.BIC: "3 0.454 0.022 -4618.1 246.8"} {
		opts := whittle.SelectOptions{Criterion: whittle.Criterion(criterion)}
		observe := func(t trial) []float64 {
			fit := t.best(t.periodogram(), opts, spectral.FEXP{K: 30, Pole: sunspotPole})
			order := len(fit.Names) - 1
			return []float64{float64(order), fit.Estimate[order], fit.StdErr[order], fit.LogLik, fit.Sigma2}
		}
		name := opts.Criterion.String()
		cells := inColumn("proietti sunspots", name, printed, lines)
		parts = append(parts, part{given("proietti/sunspots", "sunspot_month.csv"), name, observe, cells})
	}
	return parts
}

// boostedSunspots is the end of section 7.3, at both the frequencies that the paper gives for the pole.
func boostedSunspots() (parts []part) {
	lines := []line{
		{"Steps by AIC", "215", 0}, {"d by AIC", "about 0.25", 3},
		{"Steps by BIC", "108", 0}, {"d by BIC", "about 0.25", 3},
		{"Steps by validation", "259", 0}, {"d by validation", "about 0.25", 3},
	}
	for _, c := range []struct {
		name string
		pole float64
	}{{"Pole at 0.048", sunspotPole}, {"Pole at 2π/132", 2 * math.Pi / 132}} {
		observe := func(t trial) (values []float64) {
			half := len(t.x) / 2
			first, second := must(periodogram.New(t.x[:half], nil)), must(periodogram.New(t.x[half:], nil))
			path := must(whittle.Boost(t.ctx, first, spectral.FEXP{K: 54, Pole: c.pole}, &whittle.BoostOptions{Holdout: second}))
			for _, rule := range []whittle.Criterion{whittle.AIC, whittle.BIC, whittle.Validation} {
				step := must(path.Stop(rule))
				values = append(values, float64(step), must(path.Path("d"))[step])
			}
			return values
		}
		cells := besidePaper("proietti boosting", c.name, lines)
		parts = append(parts, part{given("proietti/boosting", "sunspot_month.csv"), c.name, observe, cells})
	}
	return parts
}
