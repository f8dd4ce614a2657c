// Package saddlepoint approximates the distribution of an estimate far more
// closely than the normal law does, from a cumulant generating function.
//
// # Saddlepoints
//
// A random vector X has the cumulant generating function K(v) = ln E exp(v'X),
// a [CGF]. The saddlepoint at x is the v that solves ∇K(v) = x: the exponential
// tilt that moves the mean of X to x. The Legendre transform K†(x) = v'x - K(v)
// measures how far x is from the mean, and exp(-K†) is the leading factor of
// the density there. A [Solver] finds both, for any CGF.
//
// # The density of an estimate
//
// An estimate solves Σ_j ψ_j(θ) = 0, with one row ψ_j for each of m
// frequencies. It equals θ when that sum is zero, so its density at θ follows
// from the saddlepoint density of the sum at zero. Moor, La Vecchia and
// Ronchetti give two versions, and each is a [Density]:
//
//   - [Empirical] takes the CGF from the observed rows. This is the
//     frequency-domain empirical saddlepoint, FDES. It needs only estimating
//     equations, which may be the user's own.
//   - [Exponential] takes the periodogram ordinates to be independent and
//     exponential, with the means that a given parameter value implies.
//
// Neither integrates to exactly 1. For one parameter, [Normalize] gives a
// density, a distribution function and quantiles. For any number, [Draw] takes
// an importance sample, from which comes the law of any statistic of the
// estimate. Package testing turns those into p-values and intervals.
//
// # Concurrency
//
// Densities, samples and laws may be shared between goroutines. A [Solver], an
// [Evaluator] and the CGFs of this package hold work space, and may not.
package saddlepoint

import "github.com/fdinfer/fdinfer/internal/fault"

// Errors of this package, for use with [errors.Is].
var (
	// ErrBoundary means that the estimate is on a bound, where the score is not zero.
	ErrBoundary = fault.ErrBoundary
	// ErrSingular means that a covariance or information matrix has no inverse.
	ErrSingular = fault.ErrSingular
	// ErrNumerical means that no saddlepoint was found, or that a density has no mass.
	ErrNumerical = fault.ErrNumerical
	// ErrNonFinite means that an input holds a NaN or an infinity.
	ErrNonFinite = fault.ErrNonFinite
	// ErrOption means that a length or an option is out of range.
	ErrOption = fault.ErrOption
	// ErrParameter means that a count of parameters does not fit the model.
	ErrParameter = fault.ErrParameter
	// ErrModel means that a fit or its equations are of a kind that has no such density.
	ErrModel = fault.ErrModel
	// ErrRegion means that parameter values lie outside the admissible region.
	ErrRegion = fault.ErrRegion
)
