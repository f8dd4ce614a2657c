// Package noise simulates series that are uncorrelated without being
// independent, and the other models of Subba Rao (2017), for tests and studies.
package noise

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/vec"
)

// burnIn is how many values a recursion discards after its zero start.
const burnIn = 200

// Source draws a series of length n.
type Source func(n int, rng *rand.Rand) []float64

// Independent returns the source of independent draws.
func Independent(draw func(*rand.Rand) float64) Source {
	return func(n int, rng *rand.Rand) []float64 {
		x := make([]float64, n)
		for t := range x {
			x[t] = draw(rng)
		}
		return x
	}
}

// Normal is the source of independent standard normal values Z_t.
func Normal(n int, rng *rand.Rand) []float64 { return Independent((*rand.Rand).NormFloat64)(n, rng) }

// ChiSquared is the source of Z_t² - 1, which has mean 0 and variance 2.
func ChiSquared(n int, rng *rand.Rand) []float64 {
	x := Normal(n, rng)
	for t, z := range x {
		x[t] = z*z - 1
	}
	return x
}

// StudentT returns the source of independent t values, of variance df/(df-2).
func StudentT(df float64) Source {
	return Independent(func(rng *rand.Rand) float64 { return distuv.StudentsT{Sigma: 1, Nu: df, Src: rng}.Rand() })
}

// ARCH returns the source of u_t = Z_t √(1 + a u²_{t-1}). Its variance is
// 1/(1-a), and its fourth moment is finite for a below 0.577.
func ARCH(a float64) Source {
	return func(n int, rng *rand.Rand) []float64 { return arch(Normal(n+burnIn, rng), a)[burnIn:] }
}

// arch overwrites z with the ARCH series that it drives from a zero start.
func arch(z []float64, a float64) []float64 {
	var last float64
	for t := range z {
		z[t] *= math.Sqrt(1 + a*last*last)
		last = z[t]
	}
	return z
}

// AR returns the source of x_t = Σ_k phi_k x_{t-k} + e_t.
func AR(e Source, phi ...float64) Source {
	return func(n int, rng *rand.Rand) []float64 { return autoregress(e(n+burnIn, rng), phi...)[burnIn:] }
}

// autoregress overwrites e with the series that it drives from a zero start.
func autoregress(e []float64, phi ...float64) []float64 {
	for t := range e {
		for k, c := range phi[:min(t, len(phi))] {
			e[t] += c * e[t-k-1]
		}
	}
	return e
}

// Noncausal returns the source of Σ_j a^j e_{t-j} - a/(1-a²) e_{t+1}, for
// j ≥ 0. The filter has a flat gain, so it keeps white noise white.
func Noncausal(e Source, a float64) Source {
	return func(n int, rng *rand.Rand) []float64 { return noncausal(e(n+burnIn+1, rng), a)[burnIn:] }
}

// noncausal overwrites e with the filtered series, which is one value shorter.
func noncausal(e []float64, a float64) []float64 {
	var past float64
	for t := range len(e) - 1 {
		past = a*past + e[t]
		e[t] = past - a/(1-a*a)*e[t+1]
	}
	return e[:len(e)-1]
}

// Modulated returns the source of x_t |s_t|, for independent x and s.
func Modulated(x, s Source) Source {
	return func(n int, rng *rand.Rand) []float64 {
		out := x(n, rng)
		for t, v := range s(n, rng) {
			out[t] *= math.Abs(v)
		}
		return out
	}
}

// GARCH returns the source of u_t = σ_t Z_t, with σ²_t = 1 - a - b + a u²_{t-1} + b σ²_{t-1}.
// Its variance is 1.
func GARCH(a, b float64) Source {
	return func(n int, rng *rand.Rand) []float64 {
		u, variance := Normal(n+burnIn, rng), 1.0
		for t := range u {
			u[t] *= math.Sqrt(variance)
			variance = 1 - a - b + a*u[t]*u[t] + b*variance
		}
		return u[burnIn:]
	}
}

// Break returns the source of independent normal values whose last count have the
// standard deviation sd, and the others 1.
func Break(count int, sd float64) Source {
	return func(n int, rng *rand.Rand) []float64 {
		x := Normal(n, rng)
		for t := max(0, n-count); t < n; t++ {
			x[t] *= sd
		}
		return x
	}
}

// Driven returns the source of Σ_j weights_j e_{t-j}, summed the given number of times.
func Driven(e Source, weights []float64, sums int) Source {
	reversed := slices.Clone(weights)
	slices.Reverse(reversed)
	return func(n int, rng *rand.Rand) []float64 {
		past, x := e(n+len(weights)-1, rng), make([]float64, n)
		for t := range x {
			x[t] = vec.Dot(reversed, past[t:])
		}
		for range sums {
			floats.CumSum(x, x)
		}
		return x
	}
}
