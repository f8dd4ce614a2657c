package periodogram_test

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/noise"
	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
)

// withLine adds to x a sinusoid that has the given number of cycles in all.
func withLine(x []float64, amplitude, cycles float64) []float64 {
	for t := range x {
		x[t] += amplitude * math.Cos(2*math.Pi*cycles*float64(t)/float64(len(x))+1)
	}
	return x
}

func harmonic(t *testing.T, x []float64, preparation series.Preparation, opts *periodogram.HarmonicOptions) *periodogram.Peaks {
	t.Helper()
	pg, err := periodogram.FromSeries(series.Series{Values: x}, preparation, nil)
	testkit.Must(t, err)
	peaks, err := periodogram.HarmonicF(t.Context(), pg, opts)
	testkit.Must(t, err)
	return peaks
}

// The tapers come from a dense eigenproblem, and the transforms from their definition.
func TestHarmonicFAgreesWithBruteForce(t *testing.T) {
	const n, nw, tapers = 45, 3.0, 5
	band := mat.NewSymDense(n, nil)
	for s := range n {
		band.SetSym(s, s, 2*nw/n)
		for u := range s {
			band.SetSym(s, u, math.Sin(2*math.Pi*nw/n*float64(s-u))/(math.Pi*float64(s-u)))
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(band, true)
	eigen.VectorsTo(&vectors)
	x := testkit.Normal(n, 1)
	floats.AddConst(-floats.Sum(x)/n, x)
	peaks := harmonic(t, x, series.Preparation{}, &periodogram.HarmonicOptions{NW: nw, Tapers: tapers, Pad: true})
	for i, omega := range peaks.Freq {
		var y, sums [tapers]complex128
		var cross, squares complex128
		for k := range tapers {
			for s, v := range x {
				h := vectors.At(s, n-1-k)
				y[k] += cmplx.Rect(h*v, -omega*float64(s))
				sums[k] += complex(h, 0)
			}
			cross, squares = cross+sums[k]*y[k], squares+sums[k]*sums[k]
		}
		mu, residual := cross/squares, 0.0
		for k := range tapers {
			residual += math.Pow(cmplx.Abs(y[k]-mu*sums[k]), 2)
		}
		testkit.Close(t, "F", peaks.Statistic[i], (tapers-1)*math.Pow(cmplx.Abs(mu), 2)*real(squares)/residual, 1e-6)
	}
}

func TestHarmonicFListsEachLineOnce(t *testing.T) {
	const n = 500
	x := withLine(withLine(withLine(testkit.Normal(n, 2), 50, 40.5), 3, 100), 1.5, 170.5)
	padded := harmonic(t, x, series.Preparation{}, &periodogram.HarmonicOptions{Pad: true})
	for i, want := range []struct{ amplitude, cycles float64 }{{50, 40.5}, {3, 100}, {1.5, 170.5}} {
		peak := padded.Peaks[i]
		testkit.Close(t, "cycles", peak.Frequency*n/want.cycles, 1, 0.002)
		if math.Abs(peak.Amplitude-want.amplitude) > 0.3 || peak.PValue > 0.001 {
			t.Errorf("peak %d is %+v, want %+v", i+1, peak, want)
		}
	}
	if len(padded.Peaks) != 10 || padded.Peaks[3].PValue < 0.05 || padded.Peaks[3].Statistic > padded.Critical || padded.Warnings != nil {
		t.Errorf("there should be three lines among ten peaks:\n%v", padded)
	}
	plain := harmonic(t, x, series.Preparation{}, nil)
	if plain.Peaks[0].Period != 5 || plain.Peaks[1].PValue < 0.01 || !slices.Equal(plain.WarningCodes, []string{"unpadded"}) {
		t.Errorf("without padding only the line on an ordinate should show, with a warning:\n%v", plain)
	}
	testkit.RoundTrip(t, plain)
	years, err := plain.In(0.25, "years")
	testkit.Must(t, err)
	if peak := years.Peaks[0]; peak.Period != 1.25 || peak.Frequency != 0.8 || plain.Peaks[0].Period != 5 ||
		!strings.Contains(years.String(), "cycles per year") {
		t.Errorf("in years the peaks are\n%v", years)
	}
	_, err = plain.In(0, "")
	testkit.Is(t, "an interval of 0", err, periodogram.ErrOption)
}

func TestHarmonicFTakesASeriesWithoutNoise(t *testing.T) {
	peaks := harmonic(t, withLine(make([]float64, 400), 2, 100), series.Preparation{}, nil)
	if peak := peaks.Peaks[0]; peak.Period != 4 || math.Abs(peak.Amplitude-2) > 0.01 || peak.PValue > 1e-10 {
		t.Errorf("the peak is %+v", peak)
	}
	testkit.RoundTrip(t, peaks)
}

func TestHarmonicFWarnsOfAnAlternation(t *testing.T) {
	for _, n := range []int{200, 201} {
		x := withLine(testkit.Normal(n, 1), 3, float64(n)/2)
		peaks := harmonic(t, x, series.Preparation{}, &periodogram.HarmonicOptions{Pad: true})
		if !slices.Equal(peaks.WarningCodes, []string{"alternation"}) {
			t.Errorf("%d values give the warnings %v", n, peaks.Warnings)
		}
	}
}

func TestHarmonicFSkipsEmptiedOrdinates(t *testing.T) {
	x := withLine(testkit.Normal(240, 3), 5, 20)
	peaks := harmonic(t, x, series.Preparation{SeasonalMeans: 12}, nil)
	if peaks.Searched != 111-5 || peaks.Peaks[0].PValue < 0.05 || !math.IsNaN(peaks.Statistic[20-5]) {
		t.Errorf("the five harmonics should be skipped:\n%v", peaks)
	}
	anomalies := harmonic(t, peaks.Periodogram.Detrended(), series.Preparation{}, nil)
	testkit.Close(t, "p of the anomalies", anomalies.Peaks[0].PValue, peaks.Peaks[0].PValue, 1e-9)
	if !slices.Contains(anomalies.WarningCodes, "anomalies") {
		t.Errorf("the warnings are %v", anomalies.Warnings)
	}
}

func TestHarmonicFRefuses(t *testing.T) {
	for _, c := range []struct {
		n    int
		opts periodogram.HarmonicOptions
		kind error
		text string
	}{
		{100, periodogram.HarmonicOptions{Tapers: 1}, periodogram.ErrOption, "from 2 to 8"},
		{100, periodogram.HarmonicOptions{NW: 2, Tapers: 5}, periodogram.ErrOption, "from 2 to 4"},
		{100, periodogram.HarmonicOptions{NW: math.NaN()}, periodogram.ErrOption, "from 1 to 100"},
		{18, periodogram.HarmonicOptions{}, periodogram.ErrShort, "at least 19"},
		{11, periodogram.HarmonicOptions{NW: 2.5}, periodogram.ErrShort, "at least 12"},
	} {
		pg, err := periodogram.New(testkit.Normal(c.n, 1), nil)
		testkit.Must(t, err)
		_, err = periodogram.HarmonicF(t.Context(), pg, &c.opts)
		testkit.Is(t, c.text, err, c.kind)
		if !strings.Contains(fmt.Sprint(err), c.text) {
			t.Errorf("%+v gives %v", c, err)
		}
	}
	if peaks := harmonic(t, testkit.Normal(19, 1), series.Preparation{}, nil); peaks.Searched != 1 || len(peaks.Peaks) != 1 {
		t.Errorf("the shortest series gives\n%v", peaks)
	}
}

func TestHarmonicFHoldsItsLevel(t *testing.T) {
	testkit.Long(t)
	const n, count = 500, 2000
	for _, c := range []struct {
		name        string
		pad         bool
		preparation series.Preparation
	}{
		{"plain", false, series.Preparation{}},
		{"padded", true, series.Preparation{}},
		{"monthly means", false, series.Preparation{SeasonalMeans: 12}},
	} {
		t.Run(c.name, func(t *testing.T) {
			rng, rejected := rand.New(rand.NewPCG(1, 2)), 0
			for range count {
				x := noise.AR(noise.Normal, 0.7)(n, rng)
				if harmonic(t, x, c.preparation, &periodogram.HarmonicOptions{Pad: c.pad}).Peaks[0].PValue <= 0.05 {
					rejected++
				}
			}
			testkit.Rate(t, c.name, rejected, count, 0.03, 0.065)
		})
	}
}

func BenchmarkHarmonicF(b *testing.B) {
	for _, pad := range []bool{false, true} {
		b.Run(fmt.Sprint("pad=", pad), func(b *testing.B) {
			testkit.Growth(b, func(x []float64) error {
				pg, err := periodogram.New(x, nil)
				if err == nil {
					_, err = periodogram.HarmonicF(context.Background(), pg, &periodogram.HarmonicOptions{Pad: pad})
				}
				return err
			})
		})
	}
}
