package saddlepoint_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/spectral"
)

// untabled hides the type of a density, so that it is evaluated at every draw.
type untabled struct{ saddlepoint.Density }

// tableShifts returns how far the table moves tail probabilities from 0.5 to 0.001,
// on average over the seeds and in Monte Carlo standard errors.
func tableShifts(t *testing.T, d saddlepoint.Density, draws int, seeds uint64) []float64 {
	t.Helper()
	var cuts, shifts, errors []float64
	for seed := range seeds + 1 {
		opts := &saddlepoint.Options{Draws: draws, Seed: seed}
		var laws [2][2]*saddlepoint.Law
		for i, s := range []*saddlepoint.Sample{draw(t, d, opts), draw(t, untabled{d}, opts)} {
			laws[i][0] = law(t, s, func(i int) float64 { return s.Deviance[i] })
			laws[i][1] = law(t, s, func(i int) float64 { return s.Point(i)[0] })
		}
		for i, p := range []float64{0.5, 0.5, 0.05, 0.05, 0.01, 0.01, 0.001, 0.001} {
			if seed == 0 {
				cuts, shifts, errors = append(cuts, laws[1][i%2].Quantile(1-p)), append(shifts, 0), append(errors, 0)
				continue
			}
			got, want := laws[0][i%2].Survival(cuts[i]), laws[1][i%2].Survival(cuts[i])
			if !want.Bound {
				shifts[i] += got.P - want.P
				errors[i] += want.StdErr
			}
		}
	}
	for i, e := range errors {
		shifts[i] = math.Abs(shifts[i]) / cmp.Or(e, 1) // both are 0 if no draw is in the tail
	}
	return shifts
}

func TestTableMovesTailsByLittleOfTheirError(t *testing.T) {
	checkTable(t, []int{40, 150}, []int{4000})
}

func TestTableOnManySeries(t *testing.T) {
	testkit.Long(t)
	checkTable(t, []int{25, 40, 70, 100, 150, 400, 2500}, []int{400, 4000, 10_000})
}

func checkTable(t *testing.T, lengths, sizes []int) {
	const seeds = 12
	var all []float64
	for _, p := range []spectral.Process{
		longMemory,
		{Model: spectral.ARMA{P: 1}, Params: []float64{0.8}},
		{Model: spectral.ARFIMA{P: 1}, Params: []float64{0.4, 0.1}},
		{Model: spectral.ARFIMA{Q: 1}, Params: []float64{0.3, 0.4}},
		{Model: spectral.ARMA{P: 2}, Params: []float64{1.2, -0.7}},
		{Model: spectral.ARMA{P: 1, Q: 1}, Params: []float64{0.5, -0.2}},
		{Model: spectral.FEXP{K: 1}, Params: []float64{0.3, 0.2}},
	} {
		for i, n := range lengths {
			fit := fitted(t, p, n, &periodogram.Options{Taper: periodogram.Tukey{Share: float64(i % 2)}}, nil)
			if fit.Boundary {
				continue
			}
			for _, draws := range sizes {
				shifts := tableShifts(t, empirical(t, fit), draws, seeds)
				if all = append(all, shifts...); !(slices.Max(shifts) < 0.3) {
					t.Errorf("%v, n = %d, %d draws: the tails move by %.2f standard errors", p.Model, n, draws, shifts)
				}
			}
		}
	}
	mean := stat.Mean(all, nil)
	t.Logf("%d tails move by %.3f standard errors on average, and by %.3f at most", len(all), mean, slices.Max(all))
	if !(0 < mean && mean < 0.03) {
		t.Errorf("the mean shift is %v standard errors; want some, and under 0.03", mean)
	}
}

func TestTableInFarTails(t *testing.T) {
	for _, n := range []int{400, 2500} {
		fit := fitted(t, spectral.Process{Model: spectral.ARFIMA{P: 1}, Params: []float64{-0.3, 0.2}}, n, nil, nil)
		d := empirical(t, fit)
		for _, distance := range []float64{5, 9} {
			target := []float64{fit.Estimate[0], fit.Estimate[1] + distance*fit.StdErr[1]}
			var tails [2]saddlepoint.Probability
			for i, d := range []saddlepoint.Density{d, untabled{d}} {
				s := draw(t, d, &saddlepoint.Options{Targets: [][]float64{target}})
				tails[i] = law(t, s, func(i int) float64 { return s.Point(i)[1] }).Survival(target[1])
			}
			if !(math.Abs(tails[0].P-tails[1].P) < 0.1*tails[1].StdErr) {
				t.Errorf("n = %d, %v standard errors out: the tail is %+v with the table and %+v without", n, distance, tails[0], tails[1])
			}
		}
	}
}
