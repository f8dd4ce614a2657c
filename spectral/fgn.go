package spectral

import (
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// FGN is fractional Gaussian noise, the increments of fractional Brownian motion
// (Mandelbrot and Van Ness, 1968). Its one parameter is the Hurst exponent H, and
// its memory is d = H - 1/2. Its autocorrelations and its shape are
//
//	ρ(k) = (|k+1|^2H - 2|k|^2H + |k-1|^2H)/2,
//	g(ω) ∝ sin²(ω/2) Σ_k |ω + 2πk|^(-2H-1),  k = ..., -1, 0, 1, ....
//
// The sum is taken to about 1e-13. As in every model σ² is the variance of the
// innovations; [Process.Autocovariances] gives that of the series.
//
// H = 1/2 is white noise. A fit keeps H in [0.001, 1]. H = 1 stands for the limit
// of the shape, which is not stationary.
type FGN struct{}

// String implements [Model].
func (FGN) String() string { return "fGn" }

// Space implements [Model].
func (FGN) Space() (Space, error) {
	return Space{
		Names: []string{"H"}, Bounds: []Range{{0.001, 1}}, Starts: [][]float64{{0.6}},
		Poles: []Pole{{Parameter: "H", Offset: -0.5}},
	}, nil
}

// Bind implements [Model].
func (m FGN) Bind(freq []float64) Evaluator { return vouch(newAliased(freq), m, freq) }

// Memory implements [LongMemory].
func (FGN) Memory(theta []float64) float64 { return theta[0] - 0.5 }

func validHurst(h float64) bool { return 0 < h && h <= 1 }

func (m FGN) factor(theta []float64) (factored, error) {
	if !validHurst(theta[0]) {
		return factored{}, fault.Errorf(ErrRegion, "spectral: H is %v and must be above 0 and at most 1", theta[0])
	}
	f := factorAt(m, theta, pole{d: m.Memory(theta)})
	if h := theta[0]; h < 1 {
		f.exact = func(n int) []float64 { return fgnAutocovariances(h, n) }
	}
	return f, nil
}

// fgnAutocovariances returns the first n, at unit innovation variance.
func fgnAutocovariances(h float64, n int) []float64 {
	e := newAliased(nil)
	e.moveTo(h)
	variance := math.Exp(-e.level) / (math.Sin(math.Pi*min(h, 1-h)) * math.Gamma(2*h+1))
	gamma := make([]float64, max(n, 2))
	gamma[0], gamma[1] = variance, variance*math.Expm1((2*h-1)*math.Ln2)
	for k := 2; k < n; k++ {
		// The second difference would lose k² units in the last place. The terms of
		// its binomial series all have one sign.
		lag := float64(k)
		sum, term := 0.0, h*(2*h-1)
		for j := 2.0; sum+term != sum; j += 2 {
			sum += term
			term *= (2*h - j) * (2*h - j - 1) / ((j + 1) * (j + 2) * lag * lag)
		}
		gamma[k] = variance * sum * math.Pow(lag, 2*h-2)
	}
	return gamma[:n]
}
