// Package quadform gives the distribution of a quadratic in a random vector,
//
//	Q = c + b'y + y'Ay.
//
// # The canonical form
//
// If y is normal with mean μ and covariance LL', a rotation turns Q into
//
//	c₀ + Σ (λ_i z_i² + β_i z_i),
//
// where the z_i are independent and standard normal and the λ_i are the
// eigenvalues of L'AL. That is a [Form]. Its cumulant generating function is
//
//	K(s) = c₀s + Σ (s²β_i²/d_i - ln d_i)/2,  d_i = 1 - 2sλ_i,
//
// on the strip where every d_i is positive. [Canonical] finds the form in
// O(n³) time, [Diagonal] takes one that is known, and each tail then costs
// O(n). [Markov] needs no rotation when A and the inverse covariance are
// tridiagonal.
//
// # Two inversions
//
// [LugannaniRice] is the saddlepoint approximation. Its relative error is
// bounded however far out the tail is: up to 16% for a chi-square with one
// degree of freedom, 3% with five and 0.3% with fifty, and up to 50% where one
// weight dwarfs the others and has the opposite sign to the tail. [Exact] integrates
// exp(K(s) - sx)/s along a contour through the saddlepoint, to a relative error
// of about 1e-11. It costs some tens of times as much.
//
// # Other laws for y
//
// [New] also takes [SkewNormal], [GammaMixture] and [ExponentialPower] data,
// and [Elliptical] data with a user's own [Weight].
// The last three are elliptical: y - μ is a random length times the direction of
// a normal vector. The sign of a centred, homogeneous quadratic depends on the
// direction alone, so it has the normal answer under all of them. Otherwise the
// normal tails are averaged over the law of a random variance. Their moment
// generating functions are never averaged: under the Laplace law that mean is
// infinite for every s ≠ 0 when A is indefinite.
//
// # Two quadratics
//
// A [Pair] is the joint law of an estimating function and its slope. It gives
// the density of the function's roots, and through [Conditional] the law of the
// slope at a root.
//
// Every value of this package may be shared between goroutines.
package quadform

import "github.com/fdinfer/fdinfer/internal/fault"

// Errors of this package, for use with [errors.Is].
var (
	// ErrNonFinite means that an input holds a NaN or an infinity, or overflows.
	ErrNonFinite = fault.ErrNonFinite
	// ErrOption means that a size, a shape or a choice is out of range.
	ErrOption = fault.ErrOption
	// ErrSingular means that a covariance is not positive definite, or that a law has no density.
	ErrSingular = fault.ErrSingular
	// ErrNumerical means that an iteration or an integral did not converge.
	ErrNumerical = fault.ErrNumerical
)
