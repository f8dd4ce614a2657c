package testing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/periodogram"
)

// classical is the Box-Pierce, Ljung-Box or robust test.
func (o *PortmanteauOptions) classical(p Portmanteau, pg *periodogram.Periodogram) (*Result, error) {
	x, _ := standardize(pg)
	n := float64(len(x))
	rho := meanProducts(make([]float64, o.Lags), x)
	floats.Mul(x, x)
	tau := meanProducts(make([]float64, o.Lags), x)

	r := &Result{DF: o.Lags - o.Fitted}
	var inflation float64
	for i, c := range rho {
		pairs := n - float64(i+1)
		variance := tau[i] * n / pairs
		inflation += (variance - 2*c*c) / float64(o.Lags) // 1 for any normal series
		switch p {
		case LjungBox:
			r.Statistic += n * c * c * (n + 2) / pairs
		case RobustPortmanteau:
			if variance < 1e-13 {
				return nil, fault.Errorf(ErrSingular, "testing: every product at lag %d is zero, so the robust test has no variance there: use orthogonal", i+1)
			}
			r.Statistic += n * c * c / variance
		default:
			r.Statistic += n * c * c
		}
	}
	r.PValue = tail.ChiSquared(r.Statistic, r.DF)
	if p != RobustPortmanteau && inflation > 1.25 {
		r.warn("large values come in clusters, as in ARCH noise, which makes this test over-reject: prefer orthogonal")
	}
	return r, nil
}

// standardize returns the series less its trend and its mean, over its standard
// deviation, and that too.
func standardize(pg *periodogram.Periodogram) (x []float64, deviation float64) {
	n := float64(pg.Len())
	x = pg.Detrended()
	floats.AddConst(-vec.Sum(x)/n, x)
	deviation = math.Sqrt(vec.Dot(x, x) / n)
	floats.Scale(1/deviation, x)
	return x, deviation * pg.Scale
}

// meanProducts sets dst[j-1] = (1/n) Σ_t x_t x_{t-j}, and returns dst.
func meanProducts(dst, x []float64) []float64 {
	const directLimit = 1024 // lags, beyond which a transform is faster
	if len(dst) > directLimit {
		reversed := slices.Clone(x)
		slices.Reverse(reversed)
		copy(dst, fft.Convolve(x, reversed)[len(x):])
	} else {
		for i := range dst {
			dst[i] = vec.Dot(x[i+1:], x[:len(x)-i-1])
		}
	}
	floats.Scale(1/float64(len(x)), dst)
	return dst
}
