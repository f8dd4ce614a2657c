package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

const moor = "Moor, La Vecchia and Ronchetti, "

func (p papers) figure1() (string, error) {
	rows := [][]string{{"n", "Sandwich", "Expected information", "χ²", "Paper"}}
	printed := map[int]string{250: "plotted only", 2500: "95%: 4.22; 99%: χ² is 11.2% off", 5000: "95%: χ² is 6.0% off"}
	for _, n := range []int{250, 2500, 5000} {
		c, err := p.simulate(gaussian(n, spectral.ARFIMA{P: 2}, 0.1, 0.2, 0), 4000, func(fit *whittle.Result, _ *rand.Rand) []float64 {
			return []float64{
				statistic(testing.Wald.Test(p.ctx, fit, testing.Null{"d": 0}, nil)),
				statistic(testing.Wald.Test(p.ctx, fit, testing.Null{"d": 0}, &testing.Options{Covariance: whittle.Expected})),
			}
		})
		if err != nil {
			return "", err
		}
		rows = append(rows, []string{fmt.Sprint(n), atLevels(c[0].quantile), atLevels(c[1].quantile), atLevels(distuv.ChiSquared{K: 1}.Quantile), printed[n]})
	}
	return markdown(moor+"Figure 1: 90, 95 and 99% quantiles of the Wald statistic for d = 0 in ARFIMA(2,d,0)", rows), nil
}

func (p papers) figure2() (string, error) {
	rows := [][]string{{"d", "n", "Saddlepoint", "Wald", "χ²", "Paper"}}
	printed := map[int]string{100: "plotted only", 250: "saddlepoint close to χ²; Wald's 95% is 21.78, at a d not stated"}
	for _, d := range []float64{0.1, 0.35} {
		for _, n := range []int{100, 250} {
			c, err := p.simulate(gaussian(n, spectral.ARFIMA{}, d), 10_000, func(fit *whittle.Result, _ *rand.Rand) []float64 {
				return []float64{statistic(testing.Saddlepoint.Test(p.ctx, fit, testing.Null{"d": d}, nil)), statistic(testing.Wald.Test(p.ctx, fit, testing.Null{"d": d}, nil))}
			})
			if err != nil {
				return "", err
			}
			rows = append(rows, []string{fmt.Sprint(d), fmt.Sprint(n), atLevels(c[0].quantile), atLevels(c[1].quantile), atLevels(distuv.ChiSquared{K: 1}.Quantile), printed[n]})
		}
	}
	return markdown(moor+"Figure 2, left and middle: the same quantiles in ARFIMA(0,d,0)", rows), nil
}

func (p papers) figure2Power() (string, error) {
	rows := [][]string{{"n", "δ = 0", "δ = 1", "δ = 2", "δ = 3"}}
	for _, n := range []int{100, 250, 500} {
		row := []string{fmt.Sprint(n)}
		for delta := range 4 {
			c, err := p.simulate(gaussian(n, spectral.ARFIMA{}, 0.1+float64(delta)/math.Sqrt(float64(n))), 4000, func(fit *whittle.Result, _ *rand.Rand) []float64 {
				return []float64{pValue(testing.Saddlepoint.Test(p.ctx, fit, testing.Null{"d": 0.1}, &testing.Options{Alternative: testing.Greater}))}
			})
			if err != nil {
				return "", err
			}
			row = append(row, c[0].rejected())
		}
		rows = append(rows, row)
	}
	return markdown(moor+"Figure 2, right: power of the saddlepoint test of d = 0.1 against d = 0.1 + δ/√n, which the paper only plots", rows), nil
}

// waldQuantiles returns those of the Wald statistic under a fit's FDES density.
func (p papers) waldQuantiles(fit *whittle.Result, rng *rand.Rand) []float64 {
	quantiles := slices.Repeat([]float64{math.NaN()}, len(levels))
	density, err := saddlepoint.Empirical(fit)
	if err != nil {
		return quantiles
	}
	var chol mat.Cholesky
	mean, cov := density.Normal()
	sample, err := saddlepoint.Draw(p.ctx, density, &saddlepoint.Options{Draws: 4000, Seed: rng.Uint64(), Workers: 1})
	if err != nil || !chol.Factorize(cov) {
		return quantiles
	}
	law, err := sample.Law(func(i int) float64 {
		distance := stat.Mahalanobis(mat.NewVecDense(len(mean), sample.Point(i)), mat.NewVecDense(len(mean), mean), &chol)
		return distance * distance
	})
	for i := 0; i < len(levels) && err == nil; i++ {
		quantiles[i] = law.Quantile(levels[i])
	}
	return quantiles
}

func (p papers) figures3And4() (string, error) {
	rows := [][]string{{"Figure", "Model", "n", "True", "FDES, median of 250 series", "χ²", "Series with a Wald statistic", "In the paper"}}
	for _, c := range []struct {
		figure, printed string
		setting
	}{
		{"3", "", gaussian(30, spectral.ARFIMA{}, 0)},
		{"3", "", gaussian(250, spectral.ARFIMA{}, 0)},
		{"4", "92.4", gaussian(100, spectral.ARFIMA{P: 1, Q: 1}, 0.5, 0.25, 0.5)},
		{"4", "99.5", gaussian(500, spectral.ARFIMA{P: 1, Q: 1}, 0.5, 0.25, 0.5)},
	} {
		truth, err := p.simulate(c.setting, 10_000, func(fit *whittle.Result, _ *rand.Rand) []float64 {
			return []float64{statistic(testing.Wald.Test(p.ctx, fit, c.hypotheses(fit.Names)[0].truth, nil))}
		})
		if err != nil {
			return "", err
		}
		fdes, err := p.simulate(c.setting, 250, p.waldQuantiles)
		if err != nil {
			return "", err
		}
		rows = append(rows, []string{
			c.figure, c.process.Model.String(), fmt.Sprint(c.n), atLevels(truth[0].quantile),
			atLevels(func(level float64) float64 { return fdes[slices.Index(levels, level)].quantile(0.5) }),
			atLevels(distuv.ChiSquared{K: float64(len(c.process.Params))}.Quantile),
			truth[0].share(func(v float64) bool { return !math.IsNaN(v) }).percent(), c.printed,
		})
	}
	return markdown(moor+"Figures 3 and 4: the same quantiles of the Wald statistic, which the paper only plots", rows), nil
}

// independent returns the source of independent values.
func independent(draw func(*rand.Rand) float64) noise.Source {
	return func(n int, rng *rand.Rand) []float64 {
		x := make([]float64, n)
		for t := range x {
			x[t] = draw(rng)
		}
		return x
	}
}

func (p papers) shapiroWilk() (string, error) {
	rows := [][]string{{"Noise", "d", "n = 30", "n = 90", "n = 120"}}
	for _, e := range []struct {
		innovations
		variance float64
		printed  [3][3]float64
	}{
		{noises[0], 1, [3][3]float64{{3.8, 3.6, 4.3}, {3.3, 4.6, 6.2}, {3.0, 10.9, 18.7}}},
		{innovations{name: "uniform", source: anyLength(independent(func(rng *rand.Rand) float64 { return rng.Float64() - 0.5 }))}, 1.0 / 12, [3][3]float64{{3.3, 4.4, 4.7}, {3.0, 4.9, 6.5}, {3.2, 11.0, 18.1}}},
		{innovations{name: "t6", source: anyLength(noise.StudentT(6))}, 1.5, [3][3]float64{{3.7, 3.8, 4.7}, {3.6, 4.0, 5.8}, {3.0, 9.8, 16.1}}},
		{innovations{name: "χ²(5)", source: anyLength(independent(func(rng *rand.Rand) float64 { return distuv.ChiSquared{K: 5, Src: rng}.Rand() - 5 }))}, 10, [3][3]float64{{3.7, 4.2, 4.9}, {2.8, 4.9, 6.2}, {2.7, 10.1, 16.5}}},
	} {
		for i, d := range []float64{0, 0.25, 0.45} {
			row := []string{e.name, fmt.Sprint(d)}
			for j, n := range []int{30, 90, 120} {
				s := gaussian(n, spectral.ARFIMA{}, d)
				s.noise = e.innovations
				c, err := p.simulate(s, 5000, func(fit *whittle.Result, _ *rand.Rand) []float64 {
					truth, err := whittle.Fit(fit.Periodogram, fit.Model, &whittle.Options{Sigma2: e.variance, Fixed: map[string]float64{"d": d}})
					if err != nil {
						return []float64{math.NaN()}
					}
					return []float64{pValue(testing.ShapiroWilk(p.ctx, truth))}
				})
				if err != nil {
					return "", err
				}
				row = append(row, beside(c[0].rejected(), e.printed[i][j]))
			}
			rows = append(rows, row)
		}
	}
	return markdown(moor+"Table 1: rejections by the Shapiro-Wilk test (printed values in parentheses)", rows), nil
}

func beside(ours string, printed float64) string { return fmt.Sprintf("%s (%.1f)", ours, printed) }
