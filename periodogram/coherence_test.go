package periodogram_test

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
)

func coherenceOf(a, b []float64, opts *periodogram.MultitaperOptions) (*periodogram.CrossSpectrum, error) {
	x, err := periodogram.New(a, nil)
	if err != nil {
		return nil, err
	}
	y, err := periodogram.New(b, nil)
	if err != nil {
		return nil, err
	}
	return periodogram.Coherence(context.Background(), x, y, opts)
}

// linkedPair returns two AR(1) series with the given coherence, of which the second follows the first by lag steps.
func linkedPair(n int, phi, coherence float64, lag int, seed uint64) (a, b []float64) {
	const burnIn = 100
	a, b = testkit.Normal(n+burnIn, 2*seed), testkit.Normal(n+burnIn, 2*seed+1)
	floats.Scale(math.Sqrt(1-coherence), b)
	floats.AddScaled(b, math.Sqrt(coherence), a)
	for t := 1; t < len(a); t++ {
		a[t], b[t] = a[t]+phi*a[t-1], b[t]+phi*b[t-1]
	}
	return a[burnIn:], b[burnIn-lag:][:n]
}

func TestCrossSpectrumIsThatOfTheTaperedSums(t *testing.T) {
	a, b := linkedPair(101, 0.5, 0.6, 2, 1)
	floats.Scale(30, b)
	s, err := coherenceOf(a, b, nil)
	testkit.Must(t, err)
	// The spectra of a + b and a - b differ by four times the cospectrum.
	equal := &periodogram.MultitaperOptions{EqualWeights: true}
	density := func(ofA, ofB float64) []float64 {
		x := floats.ScaleTo(make([]float64, len(a)), ofA, a)
		floats.AddScaled(x, ofB, b)
		spectrum, err := periodogram.Multitaper(x, equal)
		testkit.Must(t, err)
		return spectrum.Density
	}
	sum, difference, ofA, ofB := density(1, 1), density(1, -1), density(1, 0), density(0, 1)
	for j := range s.Freq {
		testkit.Close(t, "cospectrum", s.Cospectrum[j], (sum[j]-difference[j])/4, 1e-9)
		want := cmplx.Rect(math.Sqrt(s.Coherence[j]*ofA[j]*ofB[j]), s.Phase[j])
		testkit.Close(t, "cross-spectrum", cmplx.Abs(want-complex(s.Cospectrum[j], s.Quadrature[j])), 0, 1e-9)
	}
	swapped, err := coherenceOf(b, a, nil)
	testkit.Must(t, err)
	floats.Scale(-1, swapped.Phase)
	testkit.CloseAll(t, "swapped phase", swapped.Phase, s.Phase, 1e-12)
	if decoded := testkit.RoundTrip(t, s); decoded.String() != s.String() {
		t.Errorf("decoded as %v", decoded)
	}
}

func TestCoherenceSaysWhichSeriesLeads(t *testing.T) {
	a, b := linkedPair(300, 0.7, 0.6, 3, 1)
	far, later := linkedPair(300, 0.7, 0.6, 40, 1)
	same, together := linkedPair(300, 0.7, 0.6, 0, 1)
	opposite := floats.ScaleTo(make([]float64, len(b)), -1, b)
	for _, c := range []struct {
		a, b        []float64
		want, codes string
	}{
		{a, b, `"1" leads "2" by 3 steps (`, ""},
		{b, a, `"2" leads "1" by 3 steps (`, ""},
		{a, opposite, "by 3 steps, in opposite directions", ""},
		{far, later, `"1" leads "2" by 40 steps`, "delay_lowers_coherence"},
		{same, together, "Neither series leads", ""},
		{a[:12], testkit.Normal(12, 9), "No one delay", "wide_coherence_band"},
		{a, testkit.Normal(300, 9), "No one delay", ""},
	} {
		s, err := coherenceOf(c.a, c.b, nil)
		testkit.Must(t, err)
		if !strings.Contains(s.Lead(), c.want) || strings.Join(s.WarningCodes, " ") != c.codes {
			t.Errorf("got %s %v, want %s %s", s.Lead(), s.Warnings, c.want, c.codes)
		}
	}
}

func TestUnrelatedSeriesDoNotPassForLinkedOnes(t *testing.T) {
	const n, period = 240, 12
	for _, c := range []struct {
		code string
		add  func(member, t int) float64
	}{
		{"leaky_coherence", func(_, t int) float64 { return 0.1 * float64(t) }},
		{"shared_season", func(_, t int) float64 { return 3 * math.Cos(2*math.Pi*float64(t)/period) }},
		{"leaky_coherence", func(member, t int) float64 { return map[int]float64{50 + 20*member: 30}[t] }},
	} {
		var pair [2]*periodogram.Periodogram
		for i := range pair {
			x := testkit.Normal(n, uint64(i+1))
			for t := range x {
				x[t] += c.add(i, t)
			}
			var err error
			pair[i], err = periodogram.FromSeries(series.Series{Values: x, Period: period}, series.Preparation{}, nil)
			testkit.Must(t, err)
		}
		s, err := periodogram.Coherence(t.Context(), pair[0], pair[1], nil)
		testkit.Must(t, err)
		if s.Delay.Found() || !slices.Contains(s.WarningCodes, c.code) {
			t.Errorf("want no delay and %s, got %s %v", c.code, s.Lead(), s.WarningCodes)
		}
	}
}

func TestCoherenceRefusesBadPairs(t *testing.T) {
	a, b := linkedPair(60, 0, 0.5, 0, 1)
	scaled := floats.ScaleTo(make([]float64, len(a)), -3, a)
	floats.AddConst(7, scaled)
	_, err := coherenceOf(a, scaled, nil)
	testkit.Is(t, "collinear", err, periodogram.ErrSingular)
	_, err = coherenceOf(a, b[1:], nil)
	testkit.Is(t, "unequal lengths", err, series.ErrUnaligned)
	for _, opts := range []periodogram.MultitaperOptions{{Tapers: 1}, {NW: 1}, {NW: 30}, {Tapers: 9}} {
		_, err = coherenceOf(a, b, &opts)
		testkit.Is(t, fmt.Sprint(opts), err, periodogram.ErrOption)
	}
	_, err = periodogram.Coherence(t.Context(), nil, nil, nil)
	testkit.Is(t, "nil", err, periodogram.ErrOption)

	x, _ := periodogram.New(a, nil)
	y, _ := periodogram.New(b, nil)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = periodogram.Coherence(ended, x, y, nil)
	testkit.Is(t, "cancelled", err, context.Canceled)
}

// linkage holds the arguments of linkedPair.
type linkage struct {
	phi, coherence float64
	lag            int
}

func TestCoherenceHoldsItsLevels(t *testing.T) {
	checkCoherenceLevels(t, linkage{0.7, 0, 0}, linkage{0.7, 0.5, 1})
}

func TestCoherenceOnFurtherPairs(t *testing.T) {
	checkCoherenceLevels(t, linkage{1, 0, 0}, linkage{0.7, 0.2, 0}, linkage{0.7, 0.9, 1})
}

// checkCoherenceLevels takes one frequency from each pair, away from the ends, so that the counts are binomial.
func checkCoherenceLevels(t *testing.T, linkages ...linkage) {
	testkit.Long(t)
	const n, pairs = 256, 2000
	for _, c := range linkages {
		var passed, covered, phased, found, wrong, leaky, missed int
		count := func(hits *int, hit bool) {
			if hit {
				*hits++
			}
		}
		for i := range pairs {
			a, b := linkedPair(n, c.phi, c.coherence, c.lag, uint64(i))
			s, err := coherenceOf(a, b, nil)
			testkit.Must(t, err)
			j, leaks := 8+i%110, slices.Contains(s.WarningCodes, "leaky_coherence")
			count(&passed, s.Coherence[j] > s.Threshold)
			count(&missed, s.Coherence[j] > s.Threshold && !leaks)
			count(&covered, s.Lower[j] <= c.coherence && c.coherence <= s.Upper[j])
			count(&phased, math.Abs(math.Remainder(s.Phase[j]-s.Freq[j]*float64(c.lag), 2*math.Pi)) <= s.PhaseMargin[j])
			count(&found, s.Delay.Found())
			count(&wrong, s.Delay.Found() && (c.lag < s.Delay.Lower || c.lag > s.Delay.Upper))
			count(&leaky, leaks)
		}
		name := fmt.Sprintf("%+v: ", c)
		switch {
		case c.phi == 1:
			t.Log(name, "past the threshold", passed, "warned", leaky)
			testkit.Rate(t, name+"past the threshold with no warning", missed, pairs, 0, 0.05)
			testkit.Rate(t, name+"delay found", found, pairs, 0, 0.01)
		case c.coherence == 0:
			testkit.Rate(t, name+"past the threshold", passed, pairs, 0.04, 0.06)
			testkit.Rate(t, name+"delay found", found, pairs, 0, 0.01)
			testkit.Rate(t, name+"warned of leakage", leaky, pairs, 0, 0.02)
		default:
			t.Log(name, "delay found", found)
			testkit.Rate(t, name+"coherence covered", covered, pairs, 0.93, 0.98)
			testkit.Rate(t, name+"phase covered", phased, pairs, 0.93, 0.97)
			testkit.Rate(t, name+"delay wrong", wrong, pairs, 0, 0.01)
		}
	}
}

func TestCoherenceOnFurtherPairsWithSeasonalMeans(t *testing.T) {
	testkit.Long(t)
	const n, pairs, period = 120, 2000, 12
	small := 0
	for i := range pairs {
		var pgs []*periodogram.Periodogram
		a, b := linkedPair(n, 0.3, 0, 0, uint64(i))
		for _, x := range [][]float64{a, b} {
			pg, err := periodogram.FromSeries(series.Series{Values: x}, series.Preparation{SeasonalMeans: period}, nil)
			testkit.Must(t, err)
			pgs = append(pgs, pg)
		}
		s, err := periodogram.Coherence(t.Context(), pgs[0], pgs[1], nil)
		testkit.Must(t, err)
		if s.PValue[2*n/period-1] < 0.05 {
			small++
		}
	}
	testkit.Rate(t, "p below 0.05 at a harmonic", small, pairs, 0.04, 0.06)
}

func BenchmarkCoherenceGrowth(b *testing.B) {
	other := testkit.Normal(1_000_000, 2)
	testkit.Growth(b, func(x []float64) error {
		_, err := coherenceOf(x, other[:len(x)], nil)
		return err
	})
}
