package testing_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// cutBand returns the periodogram of x at the positions from first up to end.
func cutBand(tb testing.TB, x []float64, first, end int) *periodogram.Periodogram {
	tb.Helper()
	pg := transformed(tb, x)
	pg.Freq, pg.Ordinates = pg.Freq[first:end], pg.Ordinates[first:end]
	return pg
}

func fitBand(tb testing.TB, x []float64, first, end int, model spectral.Model) *whittle.Result {
	tb.Helper()
	fit, err := whittle.Fit(cutBand(tb, x, first, end), model, nil)
	testkit.Must(tb, err)
	return fit
}

// Replicates at the wrong frequencies have the wrong slope, so their ratios are all large. At the
// right ones the ratio is close to χ², and 999 draws leave an error of 0.011 in the p-value.
func TestReplicatesOfABandAreAtItsFrequencies(t *testing.T) {
	x := fitSimulated(t, spectral.ARFIMA{}, []float64{0.4}, 600, 1).Periodogram.Series
	for _, band := range [][2]int{{30, 299}, {0, 150}, {20, 200}} {
		fit := fitBand(t, x, band[0], band[1], spectral.ARFIMA{})
		null := fdtest.Null{"d": fit.Estimate[0] - 1.5*fit.StdErr[0]}
		r := mustTest(t, fdtest.BootstrapLR, fit, null, &fdtest.Options{Draws: 999})
		testkit.Close(t, fmt.Sprint("p-value on ", band), r.PValue, mustTest(t, fdtest.LR, fit, null, nil).PValue, 0.04)
	}
}

func TestSizeOnABand(t *testing.T) {
	testkit.Long(t)
	const series, n, first, end = 2000, 500, 25, 249
	process := spectral.Process{Model: spectral.ARFIMA{}, Params: []float64{0.3}}
	simulator, err := spectral.NewSimulator(process, n)
	testkit.Must(t, err)
	src, pValues := rand.NewPCG(1, 2), map[string][]float64{}
	for i := range series {
		fit := fitBand(t, simulator.Draw(nil, src), first, end, process.Model)
		results := []*fdtest.Result{succeed(t)(fdtest.ShapiroWilk(t.Context(), fit))}
		for _, m := range []fdtest.Method{fdtest.BootstrapLR, fdtest.LR, fdtest.Saddlepoint, fdtest.FDELBartlett} {
			results = append(results, mustTest(t, m, fit, fdtest.Null{"d": 0.3}, &fdtest.Options{Draws: 19, Seed: uint64(i)}))
		}
		for _, p := range []fdtest.Portmanteau{fdtest.CepstralScore, fdtest.CepstralLR, fdtest.Beran} {
			r := succeed(t)(p.GoodnessOfFit(t.Context(), fit, &fdtest.PortmanteauOptions{Lags: 5}))
			r.Method += " of the fit"
			results = append(results, r)
		}
		for _, r := range results {
			pValues[r.Method] = append(pValues[r.Method], r.PValue)
		}
	}
	for name, all := range pValues {
		// The bootstrap is exact, and the others have the error of a limit law at 224 ordinates.
		low, high := 0.04, 0.06
		if name == fdtest.BootstrapLR.String() {
			low, high = 0.05, 0.05
		}
		testkit.Rate(t, name, floats.Count(func(p float64) bool { return p <= 0.05 }, all), series, low, high)
	}
}

func TestEachTestOfASeriesTakesOrRefusesABand(t *testing.T) {
	ctx, x := t.Context(), testkit.Normal(200, 1)
	whole, weight := transformed(t, x), orthogonal.Autocovariance{Lag: 1}
	for _, c := range []struct {
		first, end int
		taken      []string
	}{{10, 99, []string{"score", "lr", "beran"}}, {0, 3, []string{"beran"}}} {
		pg := cutBand(t, x, c.first, c.end)
		_, meanErr := fdtest.MeanInterval(ctx, pg, nil)
		_, weightedErr := fdtest.WeightedInterval(ctx, pg, weight, nil)
		all := map[string]answer{
			"mean":              answerOf(fdtest.Mean(ctx, pg, 0, nil)),
			"mean interval":     {err: meanErr},
			"weighted":          answerOf(fdtest.Weighted(ctx, pg, weight, 0, nil)),
			"weighted interval": {err: weightedErr},
			"sum of squares":    answerOf(fdtest.SumOfSquares(ctx, pg, []orthogonal.Weight{weight}, nil)),
			"whittle-score":     answerOf(fdtest.WhittleScore(ctx, pg, spectral.Process{Model: spectral.ARMA{}}, nil)),
			"equal-spectra":     answerOf(fdtest.EqualSpectra(ctx, whole, pg, nil)),
			"asymptotic score":  answerOf(fdtest.CepstralScore.Test(ctx, pg, &fdtest.PortmanteauOptions{Asymptotic: true})),
		}
		for _, p := range everyPortmanteau() {
			all[p.String()] = answerOf(p.Test(ctx, pg, nil))
		}
		for _, name := range []string{"score", "lr"} {
			if !slices.Contains(c.taken, name) {
				testkit.Is(t, name+" of three ordinates", all[name].err, fdtest.ErrShort)
				delete(all, name)
			}
		}
		checkAnswers(t, "a band", all, c.taken...)
	}
}

// For m exponential ordinates Σr²/(Σr)² is near 2/m, so T is near 1/π on any band.
func TestBeranCountsOnlyTheOrdinatesOfABand(t *testing.T) {
	pg := cutBand(t, testkit.Normal(20_000, 1), 2000, 7000)
	const threeErrors = 3 / math.Pi / 70 // T has the standard deviation 1/(π√m)
	testkit.Close(t, "T", succeed(t)(fdtest.Beran.Test(t.Context(), pg, nil)).Statistic, 1/math.Pi, threeErrors)
}
