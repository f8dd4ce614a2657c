// Package empirical measures how far estimating equations are from having mean
// zero, without a model for their distribution.
//
// # Empirical likelihood
//
// Give each of m rows G_j a probability w_j, such that Σ w_j G_j = 0. The
// empirical likelihood ratio R is the largest value of Π m w_j, and L = -ln R is
// 0 when the rows already sum to zero (Owen, 2001). Exponential tilting instead
// takes the least m Σ w_j ln(m w_j). If zero lies outside the convex hull of the
// rows no such weights exist, and either is +Inf. A [Solver] finds both.
//
// # In the frequency domain
//
// Periodogram ordinates are nearly independent, so the rows can be those of the
// Whittle score (Monti, 1997). With y_j = I_j/g_j(θ), z_j = ∇ ln g_j(θ) and
// p_j = z_j - mean z, the default statistic is
//
//	ℓ = 4 L(y_j p_j),  j = 1, ..., m = ⌊(n-1)/2⌋,
//
// which tends to χ² and is always finite. Chen, Chan and Yau print it with a sum
// over all n frequencies, which tends to twice χ². A [Ratio] evaluates it, or
// another [Form], for a fit or for the user's own equations, with or without
// nuisance parameters.
//
// # Bartlett factors
//
// In a short series ℓ is too large on average, and a nominal 95% region may cover
// only 80%. Dividing ℓ by a Bartlett factor, its mean over its degrees of freedom,
// repairs most of that. [Ratio.DesignFactor] costs least and covers best. Take any
// factor at the hypothesised value, not at the estimate.
//
// # Resampling
//
// [Bootstrap] is the frequency-domain bootstrap of the Whittle estimate. [Density]
// is the approximation to the same law that ℓ implies.
//
// Package testing turns these statistics into p-values and intervals. All of them
// need independent innovations: under ARCH noise, use package orthogonal.
//
// # Concurrency
//
// A [Solver] and a [Ratio] hold work space, and may not be shared between
// goroutines. [Replicates] may.
package empirical

import "github.com/fdinfer/fdinfer/internal/fault"

// Errors of this package, for use with [errors.Is].
var (
	// ErrNonFinite means that a row holds a NaN or an infinity.
	ErrNonFinite = fault.ErrNonFinite
	// ErrOption means that a length or an option is out of range.
	ErrOption = fault.ErrOption
	// ErrModel means that the method does not apply to this model or these equations.
	ErrModel = fault.ErrModel
	// ErrParameter means that a name is unknown, or that a count of values is wrong.
	ErrParameter = fault.ErrParameter
	// ErrRegion means that parameter values lie outside the admissible region.
	ErrRegion = fault.ErrRegion
	// ErrNumerical means that an iteration did not converge.
	ErrNumerical = fault.ErrNumerical
)
