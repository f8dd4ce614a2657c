package periodogram_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	dsp "github.com/mjibson/go-dsp/spectral"
	"github.com/mjibson/go-dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// averagers holds each estimator at its defaults.
var averagers = map[string]func([]float64) (*periodogram.Spectrum, error){
	"multitaper": func(x []float64) (*periodogram.Spectrum, error) { return periodogram.Multitaper(x, nil) },
	"welch":      func(x []float64) (*periodogram.Spectrum, error) { return periodogram.Welch(x, nil) },
}

func TestWelchAgreesWithSciPy(t *testing.T) {
	type inputs struct {
		Segment, Step int
		Line          bool
	}
	for _, c := range testkit.Golden[inputs, struct{ Cycles, PSD []float64 }](t, "longmemory.json", testkit.Prefix("welch")) {
		opts := &periodogram.WelchOptions{Segment: c.Inputs.Segment, Step: c.Inputs.Step, Interval: 0.25}
		if c.Inputs.Line {
			opts.Trend = periodogram.RemoveLine
		}
		s, err := periodogram.Welch(testkit.Series(t, "lake_huron.csv"), opts)
		testkit.Must(t, err)
		testkit.CloseAll(t, "cycles", s.Cycles(), c.Outputs.Cycles, c.Tol)
		testkit.CloseAll(t, "density", s.OneSided(), c.Outputs.PSD, c.Tol)
	}
}

func TestWelchAgreesWithGoDSP(t *testing.T) {
	x := testkit.Normal(1000, 1)
	s, err := periodogram.Welch(x, &periodogram.WelchOptions{Trend: periodogram.KeepMean, Interval: 0.5})
	testkit.Must(t, err)
	psd, cycles := dsp.Pwelch(x, 2, &dsp.PwelchOptions{NFFT: 128, Noverlap: 64, Window: window.Hann})
	testkit.CloseAll(t, "cycles", s.Cycles(), cycles[1:64], 1e-14)
	testkit.CloseAll(t, "density", s.OneSided(), psd[1:64], 1e-12)
}

func TestMultitaperAgreesWithSciPysTapers(t *testing.T) {
	x := testkit.Series(t, "lake_huron.csv")
	for _, c := range testkit.Golden[periodogram.MultitaperOptions, struct{ Equal, Adaptive, DF []float64 }](t, "longmemory.json", testkit.Prefix("multitaper")) {
		s, err := periodogram.Multitaper(x, &c.Inputs)
		testkit.Must(t, err)
		testkit.CloseAll(t, "adaptive", s.Density, c.Outputs.Adaptive, c.Tol)
		testkit.CloseAll(t, "df", s.DF, c.Outputs.DF, c.Tol)
		for j, df := range s.DF {
			law := distuv.ChiSquared{K: df}
			testkit.Ratio(t, "lower", s.Lower[j], df*s.Density[j]/law.Quantile(0.975), 1e-5)
			testkit.Ratio(t, "upper", s.Upper[j], df*s.Density[j]/law.Quantile(0.025), 1e-5)
		}
		c.Inputs.EqualWeights = true
		s, err = periodogram.Multitaper(x, &c.Inputs)
		testkit.Must(t, err)
		testkit.CloseAll(t, "equal", s.Density, c.Outputs.Equal, 1e-10)
	}
}

// Only orthonormal tapers give white noise its level with the variance of a mean.
func TestManyTapersAreOrthonormal(t *testing.T) {
	s, err := periodogram.Multitaper(testkit.Normal(20_000, 2), &periodogram.MultitaperOptions{NW: 40, Tapers: 80, EqualWeights: true})
	testkit.Must(t, err)
	mean, sd := stat.MeanStdDev(s.Density, nil)
	testkit.Ratio(t, "level", mean, 1/(2*math.Pi), 0.03)
	testkit.Ratio(t, "spread", sd/mean, 1/math.Sqrt(80), 0.15)
}

func TestSpectrumIntervalsCover(t *testing.T) {
	testkit.Long(t)
	const draws = 4000
	for _, p := range []spectral.Process{
		{Model: spectral.ARFIMA{}, Params: []float64{0.3}},
		{Model: spectral.ARMA{P: 4}, Params: []float64{2.7607, -3.8106, 2.6535, -0.9238}},
	} {
		sim, err := spectral.NewSimulator(p, 512)
		testkit.Must(t, err)
		for name, estimate := range averagers {
			src, hits := rand.NewPCG(1, 2), 0
			for range draws {
				s, err := estimate(sim.Draw(nil, src))
				testkit.Must(t, err)
				j := 2 * len(s.Freq) / 3
				f, err := p.Density(s.Freq[j : j+1])
				testkit.Must(t, err)
				if s.Lower[j] <= f[0] && f[0] <= s.Upper[j] {
					hits++
				}
			}
			testkit.Rate(t, fmt.Sprint(name, " on ", p.Model), hits, draws, 0.93, 0.97)
		}
	}
}

func TestSpectraOfAwkwardSeries(t *testing.T) {
	for name, estimate := range averagers {
		for n := range 51 {
			s, err := estimate(testkit.Normal(n, 3))
			if n < 9 && errors.Is(err, periodogram.ErrShort) {
				continue
			}
			testkit.Must(t, err)
			_, err = json.Marshal(s)
			testkit.Must(t, err)
		}
		x := make([]float64, 64)
		_, err := estimate(x)
		testkit.Is(t, name+" of a constant", err, periodogram.ErrConstant)
		x[40] = 1 // which leaves some segments constant
		want, err := estimate(x)
		testkit.Must(t, err)
		x[40] = 1e120
		got, err := estimate(x)
		testkit.Must(t, err)
		floats.Scale(1e-240, got.Upper)
		testkit.Relative(t, name+" rescaled", got.Upper, want.Upper, 1e-9)
		for _, x[40] = range []float64{1e200, 1e-200, math.NaN()} {
			_, err = estimate(x)
			testkit.Is(t, fmt.Sprint(name, " with ", x[40]), err, periodogram.ErrNonFinite)
		}
	}
}

func TestSpectrumOptionsOutOfRangeGiveTheRange(t *testing.T) {
	x := testkit.Normal(100, 1)
	errorOf := func(_ *periodogram.Spectrum, err error) error { return err }
	for want, err := range map[string]error{
		"from 4 to 100":   errorOf(periodogram.Welch(x, &periodogram.WelchOptions{Segment: 101})),
		"from 1 to 16":    errorOf(periodogram.Welch(x, &periodogram.WelchOptions{Step: -1})),
		"between 0 and 1": errorOf(periodogram.Welch(x, &periodogram.WelchOptions{Level: 95})),
		"from 1 to 49.5":  errorOf(periodogram.Multitaper(x, &periodogram.MultitaperOptions{NW: math.NaN()})),
		"from 1 to 8":     errorOf(periodogram.Multitaper(x, &periodogram.MultitaperOptions{Tapers: 9})),
	} {
		if !errors.Is(err, periodogram.ErrOption) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want ErrOption with %q", err, want)
		}
	}
}

// The transform is linear in the series, so its variance is a double sum over its
// responses to unit impulses.
func TestExpectedOrdinatesAgainstTheDoubleSum(t *testing.T) {
	const n = 21
	gamma, err := spectral.Process{Model: spectral.ARFIMA{P: 1}, Params: []float64{-0.5, 0.4}}.Autocovariances(n - 1)
	testkit.Must(t, err)
	lopsided := periodogram.Window(func(n int) []float64 { return floats.Span(make([]float64, n), 1, 3) })
	for _, taper := range []periodogram.Taper{nil, periodogram.Hann{}, lopsided} {
		for trend := periodogram.RemoveMean; trend <= periodogram.KeepMean; trend++ {
			opts := &periodogram.Options{Trend: trend, Taper: taper}
			var responses [n][]complex128
			for s := range responses {
				impulse := make([]float64, n)
				impulse[s] = 1
				responses[s] = mustNew(t, impulse, opts).DFT
			}
			want := make([]float64, (n-1)/2)
			for j := range want {
				for s, a := range responses {
					for u, b := range responses {
						want[j] += gamma[max(s-u, u-s)] * real(a[j+1]*cmplx.Conj(b[j+1]))
					}
				}
			}
			plan, err := periodogram.NewPlan(n, opts)
			testkit.Must(t, err)
			testkit.CloseAll(t, "means", plan.Expected(nil, gamma), want, 1e-13)
		}
	}
}

func BenchmarkMultitaper(b *testing.B) {
	testkit.Growth(b, func(x []float64) error {
		_, err := periodogram.Multitaper(x, nil)
		return err
	})
}
