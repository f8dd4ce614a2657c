package orthogonal

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/periodogram"
)

// series is a periodogram that has been checked. It gives its values and its
// transform divided by scale, so that their fourth powers are safe.
type series struct {
	pg    *periodogram.Periodogram
	n     int
	scale float64 // a power of two, and 1 for all but extreme values
}

func newSeries(pg *periodogram.Periodogram) (series, error) {
	switch {
	case pg == nil || pg.Len() < periodogram.MinLen || len(pg.DFT) != pg.Len()/2+1 || !(pg.Scale > 0):
		return series{}, fault.Errorf(ErrOption, "orthogonal: the periodogram is nil or incomplete: make it with periodogram.New")
	case pg.Kappa != 1:
		return series{}, fault.Errorf(ErrOption, "orthogonal: a taper correlates neighbouring frequencies, which orthogonal samples rely on being uncorrelated: leave out the taper")
	}
	x := series{pg: pg, n: pg.Len(), scale: pg.Scale}
	var size float64
	for _, c := range pg.DFT[1:] {
		size = max(size, math.Abs(real(c)), math.Abs(imag(c)))
	}
	if size > 1e50 || 0 < size && size < 1e-50 {
		x.scale *= math.Ldexp(1, math.Ilogb(size))
	}
	return x, nil
}

// values returns x_1, ..., x_n less the periodogram's trend, and less the mean
// in any case.
func (x series) values() []float64 {
	centred := x.pg.Detrended()
	floats.Scale(x.pg.Scale/x.scale, centred)
	floats.AddConst(-floats.Sum(centred)/float64(x.n), centred)
	return centred
}

// coefficient returns J_k for 0 < k ≤ n/2. The periodogram counts time from 0
// and has the other sign in its exponent.
func (x series) coefficient(k int) complex128 {
	return cmplx.Conj(x.pg.DFT[k]) * cmplx.Rect(x.pg.Scale/x.scale, frequency(k, x.n))
}

// transform returns J_0, ..., J_{n-1}.
func (x series) transform() []complex128 {
	j := make([]complex128, x.n)
	for k := 1; k <= x.n/2; k++ {
		j[k] = x.coefficient(k)
		j[x.n-k] = cmplx.Conj(j[k])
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
