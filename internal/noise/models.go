package noise

import (
	"math"
	"math/rand/v2"
)

// Model is a source with the name that Subba Rao (2017) gives it.
type Model struct {
	Name string
	Draw Source
}

// Uncorrelated returns the eight null models of the paper's Tables 2 and 3.
//
// Two differ from the print. X4 has Z_{t-2} for Z_{t-1} in its bracket, and the
// chi-square of X6 is centred. Only so do they give the paper's Box-Pierce
// rates, and without the centring X6 is correlated.
func Uncorrelated() []Model {
	return []Model{
		{"Normal", Normal},
		{"t5", StudentT(5)},
		{"X3", product},
		{"X4", nonMartingale},
		{"X5", ARCH(0.8)},
		{"X6", Modulated(Noncausal(ChiSquared, 0.8), ARCH(0.8))},
		{"X7", Noncausal(Noncausal(ARCH(0.5), -0.6), -0.8)},
		{"X8", Modulated(product, seasonal)},
	}
}

// Correlated returns the three alternatives of the paper's Tables 4 to 6.
func Correlated() []Model {
	return []Model{
		{"Y1", AR(Normal, -0.2)},
		{"Y2", Modulated(AR(Normal, -0.2), ARCH(0.5))},
		{"Y3", Modulated(AR(Normal, 0.5), ARCH(0.5))},
	}
}

// product is the source of Z_t Z_{t-1}.
func product(n int, rng *rand.Rand) []float64 {
	z := Normal(n+1, rng)
	for t := range n {
		z[t] *= z[t+1]
	}
	return z[:n]
}

// nonMartingale is the source of Z_{t-1} Z_{t-2} (Z_{t-2} + Z_t + 1).
func nonMartingale(n int, rng *rand.Rand) []float64 {
	z := Normal(n+2, rng)
	for t := range n {
		z[t] *= z[t+1] * (z[t] + z[t+2] + 1)
	}
	return z[:n]
}

// seasonal repeats twelve fixed scales.
func seasonal(n int, _ *rand.Rand) []float64 {
	year := [...]float64{1, 1, 1, 2, 3, 1, 1, 1, 1, 2, 4, 6}
	s := make([]float64, n)
	for t := range s {
		s[t] = year[t%len(year)]
	}
	return s
}

// Pair draws the two series of the paper's Table 1: an AR(1) at 0.8 and an
// AR(2) at (0.8, delta), whose normal innovations have the correlation rho.
func Pair(n int, rho, delta float64, rng *rand.Rand) (x, y []float64) {
	x, y = Normal(n+burnIn, rng), Normal(n+burnIn, rng)
	for t := range y {
		y[t] = rho*x[t] + math.Sqrt(1-rho*rho)*y[t]
	}
	return autoregress(x, 0.8)[burnIn:], autoregress(y, 0.8, delta)[burnIn:]
}
