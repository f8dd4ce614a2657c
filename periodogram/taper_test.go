package periodogram_test

import (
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
