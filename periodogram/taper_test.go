package periodogram_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/mjibson/go-dsp/window"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/periodogram"
)

func TestGoldenTapersAndPeriodograms(t *testing.T) {
	type inputs struct {
		Data, Taper string
		Parameter   float64
		N           int
		J           []int
	}
	type outputs struct {
		H, I  []float64
		Kappa float64
	}
	for _, c := range testkit.Golden[inputs, outputs](t, "cepstral.json", func(name string) bool {
		return strings.HasPrefix(name, "taper_") || strings.HasPrefix(name, "periodogram_")
	}) {
		t.Run(c.Name, func(t *testing.T) {
			in, want := c.Inputs, c.Outputs
			taper := map[string]periodogram.Taper{
				"tukey": periodogram.Tukey{Share: in.Parameter},
				"hann":  periodogram.Hann{},
				"dpss":  periodogram.DPSS{NW: in.Parameter},
			}[in.Taper]
			if in.Data == "" {
				h, err := taper.Weights(in.N)
				testkit.Must(t, err)
				floats.Scale(1/floats.Norm(h, 2), h)
				testkit.CloseAll(t, "weights", h, want.H, c.Tol)
				return
			}
			pg := mustNew(t, testkit.Series(t, in.Data), &periodogram.Options{Taper: taper})
			testkit.Close(t, "kappa", pg.Kappa, want.Kappa, c.Tol)
			for i, j := range in.J {
				testkit.Close(t, "ordinate over its golden value", pg.Ordinates[j-1]/want.I[i], 1, c.Tol)
			}
		})
	}
}

func TestTukeyAtItsLimits(t *testing.T) {
	x := testkit.Normal(33, 1)
	none := mustNew(t, x, &periodogram.Options{Taper: periodogram.Tukey{}})
	testkit.CloseAll(t, "Tukey(0)", none.Ordinates, mustNew(t, x, nil).Ordinates, 0)
	testkit.Close(t, "kappa", none.Kappa, 1, 0)
	h, err := periodogram.Tukey{Share: 1}.Weights(33)
	testkit.Must(t, err)
	testkit.CloseAll(t, "Tukey(1)", h, window.Hann(33), 1e-15)
	for n := -1; n <= 2; n++ {
		_, err := periodogram.Hann{}.Weights(n)
		testkit.Is(t, "short Hann taper", err, periodogram.ErrShort)
	}
}

// The defining property: the top eigenvector of the sinc concentration matrix.
func TestDPSSMaximisesConcentration(t *testing.T) {
	for _, c := range []struct {
		n  int
		nw float64
	}{{3, 0.1}, {4, 1}, {25, 1e-3}, {40, 2.5}} {
		sinc := mat.NewSymDense(c.n, nil)
		w := c.nw / float64(c.n)
		for i := range c.n {
			sinc.SetSym(i, i, 2*w)
			for j := range i {
				sinc.SetSym(i, j, math.Sin(2*math.Pi*w*float64(i-j))/(math.Pi*float64(i-j)))
			}
		}
		var eigen mat.EigenSym
		eigen.Factorize(sinc, false)
		h, err := periodogram.DPSS{NW: c.nw}.Weights(c.n)
		testkit.Must(t, err)
		v := mat.NewVecDense(c.n, h)
		testkit.Close(t, "concentration", mat.Inner(v, sinc, v), eigen.RawValues()[c.n-1], 1e-13)
	}
}

func TestLongDPSSHasTheLimitingKappa(t *testing.T) {
	pg := mustNew(t, testkit.Normal(200_000, 1), &periodogram.Options{Taper: periodogram.DPSS{NW: 2}})
	testkit.Close(t, "kappa", pg.Kappa, 1.960964, 1e-5) // extrapolated from the golden values at n = 197 and 1024
}

// The limits of κ are ∫h⁴/(∫h²)², and the weights are those of the formulas at n = 5.
func TestNamedWindows(t *testing.T) {
	x := testkit.Normal(20_000, 1)
	for _, c := range []struct {
		taper               periodogram.Taper
		end, quarter, kappa float64
	}{
		{periodogram.Hamming{}, 0.08, 0.54, 1.8168},
		{periodogram.Blackman{}, 0, 0.34, 2.3481},
		{periodogram.Bartlett{}, 0, 0.5, 1.8},
		{periodogram.FlatTop{}, -0.000421051, -0.05473684, 4.1131},
	} {
		what := fmt.Sprintf("%T", c.taper)
		h, err := c.taper.Weights(5)
		testkit.Must(t, err)
		testkit.CloseAll(t, what, h, []float64{c.end, c.quarter, 1, c.quarter, c.end}, 1e-8)
		pg := mustNew(t, x, &periodogram.Options{Taper: c.taper})
		testkit.Close(t, "kappa of "+what, pg.Kappa, c.kappa, 1e-3)
		_, err = c.taper.Weights(2)
		testkit.Is(t, "a short "+what, err, periodogram.ErrShort)
	}
}

func TestFlatTopGivesASinusoidOneHeight(t *testing.T) {
	height := func(cycles float64) float64 {
		x := make([]float64, 256)
		for i := range x {
			x[i] = math.Cos(2 * math.Pi * cycles * float64(i) / float64(len(x)))
		}
		return floats.Max(mustNew(t, x, &periodogram.Options{Taper: periodogram.FlatTop{}}).Ordinates)
	}
	testkit.Close(t, "height between frequencies over that on one", height(40.5)/height(40), 1, 0.005)
}
