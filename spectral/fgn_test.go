package spectral_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"github.com/fdinfer/fdinfer/internal/testkit"
	"github.com/fdinfer/fdinfer/spectral"
)

func fgn(h float64) spectral.Process {
	return spectral.Process{Model: spectral.FGN{}, Params: []float64{h}}
}

func TestFGNAgainstTheHurwitzZetaFunction(t *testing.T) {
	freq := floats.Span(make([]float64, 700), 1e-6, math.Pi)
	for _, h := range []float64{0.001, 0.1, 0.5, 0.75, 0.999} {
		variance, s := must(fgn(h).Autocovariances(0))[0], 2*h+1
		for j, got := range must(fgn(h).Density(freq)) {
			u, sin := freq[j]/(2*math.Pi), math.Sin(freq[j]/2)
			sum := math.Pow(2*math.Pi, -s) * (mathext.Zeta(s, u) + mathext.Zeta(s, 1-u))
			testkit.Ratio(t, "density", got, variance*2/math.Pi*math.Sin(math.Pi*h)*math.Gamma(s)*sin*sin*sum, 1e-12)
		}
		testkit.Close(t, "innovation variance", must(fgn(h).PredictionVariance()), 1, 1e-8)
	}
}

// The sum of n values has n^2H times the variance of one.
func TestFGNIsSelfSimilar(t *testing.T) {
	const n = 200_000
	for _, h := range []float64{0.3, 0.5, 0.9} {
		gamma := must(fgn(h).Autocovariances(n - 1))
		sum := n * gamma[0]
		for k := 1; k < n; k++ {
			sum += 2 * float64(n-k) * gamma[k]
		}
		testkit.Ratio(t, "variance of the sum", sum, gamma[0]*math.Pow(n, 2*h), 1e-10)
	}
}

func TestFGNAtTheEndsOfItsRange(t *testing.T) {
	for _, h := range []float64{0.001, 0.9999, 1} {
		_, err := fgn(h).Simulate(1000, nil)
		testkit.Must(t, err)
	}
	for _, h := range []float64{0, 1, 1.2} {
		_, err := fgn(h).Autocovariances(3)
		testkit.Is(t, "autocovariances", err, spectral.ErrRegion)
	}
}
