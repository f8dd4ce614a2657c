package tail

import "math"

// LogRoot2Pi is ln √(2π).
const LogRoot2Pi = 0.91893853320467274178032973640562

// fractionFrom is where Laplace's continued fraction takes over from erfc.
const fractionFrom = 5

// excess returns r such that Mills' ratio at z ≥ fractionFrom is 1/(z + r).
func excess(z float64) float64 {
	var r float64
	for k := 40.0; k > 0; k-- {
		r = k / (z + r)
	}
	return r
}

// Mills returns P(Z > z)/φ(z) for a standard normal Z with density φ.
func Mills(z float64) float64 {
	if z < fractionFrom {
		return Normal(z) * math.Exp(z*z/2+LogRoot2Pi)
	}
	return 1 / (z + excess(z))
}

// LogNormal returns ln P(Z > z) for a standard normal Z, without underflow.
func LogNormal(z float64) float64 {
	if z < 0 {
		return math.Log1p(-Normal(-z))
	}
	return math.Log(Mills(z)) - z*z/2 - LogRoot2Pi
}

// Both holds the two tails of a law at one point. It converts to saddlepoint.Tails.
type Both struct{ CDF, Survival, LogCDF, LogSurvival float64 }

// FromLog returns both tails from the logarithm of one, the upper or the lower,
// which should not be the one close to 1.
func FromLog(log float64, upper bool) Both {
	log = min(log, 0)
	p := math.Exp(log)
	if upper {
		return Both{1 - p, p, math.Log1p(-p), log}
	}
	return Both{p, 1 - p, log, math.Log1p(-p)}
}

// LugannaniRice returns the tails that go with the distribution function
// Φ(w) + φ(w)c. The caller supplies c = 1/w - 1/u, since only it can avoid the
// cancellation at the mean. If the formula leaves [0, 1] the tails are clamped,
// and ok is false.
func LugannaniRice(w, u, c float64) (tails Both, ok bool) {
	upper := w > 0
	if !upper {
		w, u, c = -w, -u, -c
	}
	ratio := Mills(w) - c
	if w >= fractionFrom {
		// Mills' ratio and 1/w cancel, and their difference is known.
		r := excess(w)
		ratio = 1/u - r/w/(w+r)
	}
	if !(ratio > 0) {
		return FromLog(math.Inf(-1), upper), false
	}
	log := math.Log(ratio) - w/2*w - LogRoot2Pi
	return FromLog(log, upper), log <= 0
}
