package periodogram_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
)

// anomalies overwrites x with its departures from the mean of each season, rounded to a step.
func anomalies(x []float64, period int, step float64) []float64 {
	for season := range period {
		var sum, count float64
		for t := season; t < len(x); t += period {
			sum, count = sum+x[t], count+1
		}
		for t := season; t < len(x); t += period {
			x[t] = step * math.Round((x[t]-sum/count)/step)
		}
	}
	return x
}

func TestAnomaliesGiveThePeriodogramOfSeasonalMeans(t *testing.T) {
	for _, c := range []struct {
		n, period int
		opts      periodogram.Options
	}{
		{n: 120, period: 12}, {n: 125, period: 12}, {n: 24, period: 12}, {n: 90, period: 3}, {n: 122, period: 4},
		{n: 900, period: 365}, {n: 20_000, period: 8760},
		{125, 12, periodogram.Options{Taper: periodogram.Hann{}}},
		{200, 7, periodogram.Options{Trend: periodogram.RemoveLine}},
	} {
		what, x := fmt.Sprint(c), testkit.Normal(c.n, 1)
		pg, err := periodogram.New(anomalies(slices.Clone(x), c.period, 1e-12), &c.opts)
		testkit.Must(t, err)
		got, period := pg.AsAnomalies()
		if period != c.period {
			t.Errorf("%s: found the period %d", what, period)
			continue
		}
		if same, again := got.AsAnomalies(); same != got || again != 0 || pg.Regressed() {
			t.Errorf("%s: the season is found twice, or the periodogram has changed", what)
		}
		if c.period > 400 {
			continue // which a preparation refuses
		}
		want, err := periodogram.FromSeries(series.Series{Values: x}, series.Preparation{SeasonalMeans: c.period}, &c.opts)
		testkit.Must(t, err)
		testkit.CloseAll(t, what, got.Ordinates, want.Ordinates, 1e-9)
		if !slices.Equal(got.Emptied(), want.Emptied()) {
			t.Errorf("%s: emptied %v, want %v", what, got.Emptied(), want.Emptied())
		}
	}
}

// countFound returns in how many series a period is found that the judge accepts.
func countFound(t *testing.T, count, n int, source noise.Source, judge func(period int) bool) (found int) {
	rng := rand.New(rand.NewPCG(1, uint64(n)))
	plan, err := periodogram.NewPlan(n, nil)
	testkit.Must(t, err)
	var pg periodogram.Periodogram
	for range count {
		_, err := plan.Periodogram(&pg, source(n, rng))
		testkit.Must(t, err)
		if _, period := pg.AsAnomalies(); judge(period) {
			found++
		}
	}
	return found
}

func TestRoundedAnomaliesAreFound(t *testing.T) {
	testkit.Long(t)
	const count = 2000
	for _, c := range []struct {
		period, n int
		step      float64
	}{{4, 122, 0.01}, {7, 200, 0.1}, {12, 125, 0.25}, {24, 1000, 0.5}} {
		source := func(n int, rng *rand.Rand) []float64 { return anomalies(noise.Normal(n, rng), c.period, c.step) }
		found := countFound(t, count, c.n, source, func(period int) bool { return period == c.period })
		testkit.Rate(t, fmt.Sprint(c), found, count, 0.95, 1)
	}
}

func TestOrdinarySeriesAreNotAnomalies(t *testing.T) {
	testkit.Long(t)
	const count = 40_000
	for name, source := range map[string]noise.Source{
		"normal": noise.Normal, "red": noise.AR(noise.Normal, 0.95), "t(2)": noise.StudentT(2),
		"binary": noise.Independent(func(rng *rand.Rand) float64 { return float64(rng.IntN(2)) }),
	} {
		for _, n := range []int{48, 125} {
			found := countFound(t, count, n, source, func(period int) bool { return period > 0 })
			testkit.Rate(t, fmt.Sprint(name, ", n = ", n), found, count, 0, 1e-4)
		}
	}
}

// The mean of an estimate for white noise is the sum of those for each unit pulse.
func TestAveragedSpectraAreUnbiasedAfterARegression(t *testing.T) {
	const n = 125
	regressors := []series.Regressor{{Name: "z", Values: noise.AR(noise.Normal, 0.9)(n, rand.New(rand.NewPCG(1, 1)))}}
	multitaper, welch := make([]float64, (n-1)/2), make([]float64, 15)
	for pulse := range n {
		x := make([]float64, n)
		x[pulse] = math.Sqrt(2 * math.Pi)
		pg, err := periodogram.FromSeries(series.Series{Values: x, Regressors: regressors}, series.Preparation{SeasonalMeans: 12}, nil)
		testkit.Must(t, err)
		s, err := pg.Multitaper(&periodogram.MultitaperOptions{EqualWeights: true})
		testkit.Must(t, err)
		floats.Add(multitaper, s.Density)
		s, err = pg.Welch(&periodogram.WelchOptions{Segment: 32})
		testkit.Must(t, err)
		floats.Add(welch, s.Density)
	}
	testkit.CloseAll(t, "multitaper", multitaper, slices.Repeat([]float64{1}, len(multitaper)), 1e-9)
	// The mean of each segment takes from the first ordinate, as it does without a regression.
	testkit.CloseAll(t, "Welch", welch[1:], slices.Repeat([]float64{1}, len(welch)-1), 0.01)
}
