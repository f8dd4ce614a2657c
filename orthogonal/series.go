package orthogonal

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/whittle"
)

// series is what this package takes from a periodogram, after checking it. Only newSeries
// reads the periodogram, so that the values and the transform always describe the same data.
// The methods give both divided by scale, so that their fourth powers are safe.
type series struct {
	n     int
	scale float64 // a power of two, and 1 for all but extreme values

	// The transform, the ordinates and the values less their trend are those of the
	// periodogram, and so of the series divided by unit.
	unit      float64
	dft       []complex128
	ordinates []float64
	detrended func() []float64

	// emptied holds the k ≤ n/2 whose J_k a regression has emptied, in order. They count as zero.
	emptied   []int
	regressed bool

	// mean is in the units of the series. sloped says that a line was removed.
	mean   float64
	sloped bool
}

// method is how an error about a trait names the methods of this package.
const method = "an orthogonal sample"

// newSeries refuses a periodogram with any trait but those that are borne.
func newSeries(pg *periodogram.Periodogram, borne whittle.Traits) (series, error) {
	if pg == nil || pg.Len() < periodogram.MinLen || len(pg.DFT) != pg.Len()/2+1 || !(pg.Scale > 0) {
		return series{}, fault.Errorf(ErrOption, "orthogonal: the periodogram is nil or incomplete: make it with periodogram.New")
	}
	if err := whittle.TraitsOf(pg).Check(method, borne); err != nil {
		return series{}, err
	}
	x := series{
		n: pg.Len(), scale: pg.Scale, unit: pg.Scale, dft: pg.DFT, ordinates: pg.Ordinates, detrended: pg.Detrended,
		mean: pg.Mean, sloped: pg.Trend == periodogram.RemoveLine,
	}
	if x.regressed = pg.Regressed(); x.regressed {
		x.emptied = emptiedOf(pg)
	}
	if pg.Trend == periodogram.KeepMean {
		x.mean = real(pg.DFT[0]) * math.Sqrt(2*math.Pi/float64(x.n)) * pg.Scale
	}
	var size float64
	for _, c := range pg.DFT[1:] {
		size = max(size, math.Abs(real(c)), math.Abs(imag(c)))
	}
	const safe = 1e50 // its fourth power leaves room for any sum
	if size > safe || 0 < size && size < 1/safe {
		x.scale *= math.Ldexp(1, math.Ilogb(size))
	}
	return x, nil
}

// values returns x_1, ..., x_n less the periodogram's trend, and less the mean
// in any case. After a regression they are those of the transform, which has been restored.
func (x series) values() []float64 {
	if x.regressed {
		return invert(fft.NewComplex(x.n), x.transform())
	}
	centred := x.detrended()
	floats.Scale(x.unit/x.scale, centred)
	floats.AddConst(-floats.Sum(centred)/float64(x.n), centred)
	return centred
}

// coefficient returns J_k for 0 < k ≤ n/2. The periodogram counts time from 0
// and has the other sign in its exponent.
func (x series) coefficient(k int) complex128 {
	return cmplx.Conj(x.dft[k]) * cmplx.Rect(x.unit/x.scale, frequency(k, x.n))
}

// transform returns J_0, ..., J_{n-1}.
func (x series) transform() []complex128 {
	j := make([]complex128, x.n)
	for k := 1; k <= x.n/2; k++ {
		j[k] = x.coefficient(k)
		j[x.n-k] = cmplx.Conj(j[k])
	}
	for _, k := range x.emptied {
		j[k], j[x.n-k] = 0, 0
	}
	return j
}

// frequency returns 2πk/n, which is exactly π at k = n/2.
func frequency(k, n int) float64 { return math.Pi * (float64(2*k) / float64(n)) }

// invert returns the real series x_1, ..., x_n whose transform is j, which it overwrites.
func invert(plan *fft.Complex, j []complex128) []float64 {
	n := len(j)
	plan.Transform(j)
	x, norm := make([]float64, n), math.Sqrt(2*math.Pi/float64(n))
	for t := range x {
		x[t] = norm * real(j[(t+1)%n])
	}
	return x
}

// times returns the elementwise product of u and v in a new slice.
func times(u, v []complex128) []complex128 { return cmplxs.MulTo(make([]complex128, len(u)), u, v) }
