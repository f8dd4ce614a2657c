// Package spbb is the saddlepoint-based bootstrap of Paige, Trindade and
// Wickramasinghe: a parametric bootstrap that needs no simulation.
//
// # The idea
//
// Suppose that an estimate is the root of a function Ψ(t) that is quadratic in
// the data and falls through zero. The estimate is then at most t exactly when
// Ψ(t) ≤ 0, and package [quadform] gives that probability for any true value θ₀.
// So an [Estimator] has a distribution function, quantiles and a density at
// every length of series, with no appeal to a normal limit.
//
// Put the observed estimate for t, and the same probability is a p-value for θ₀.
// That is a [Pivot]. The θ₀ that it does not reject form an interval, which
// package testing finds. Where no nuisance parameter affects the law, as for
// every built-in estimator, the only error is that of the saddlepoint tails.
//
// # Estimators
//
//   - [Whittle]: d in fractional noise, or φ in an AR(1), with an unknown mean or line.
//   - [MA1]: θ by moments, likelihood or least squares, with or without those.
//   - [AR1]: φ by Burg, Yule-Walker or least squares, with a known mean.
//   - [New]: a user's own equation, with nuisance parameters, for normal,
//     skew-normal or elliptical data.
//
// The built-in ones assume Gaussian series. Their equations are homogeneous, so
// the answers are the same if the whole series is jointly elliptical.
// Independent innovations from another law are not that, and make them approximate.
//
// # Masses and several roots
//
// An estimate that is confined to a range sits at its ends with positive
// probability; see [Estimator.Masses]. If Ψ is not monotone, as for the
// likelihood of a moving average, the events above differ a little, and
// Daniels' density can be poor. A [Jacobian] chooses a density that allows for
// several roots, and [Estimator.LocalRoot] integrates it for tests and intervals.
//
// Estimators and pivots may be shared between goroutines.
package spbb

import "github.com/fdinfer/fdinfer/internal/fault"

// Errors of this package, for use with [errors.Is].
var (
	// ErrShort means that the series has too few values.
	ErrShort = fault.ErrShort
	// ErrConstant means that the data have no variation.
	ErrConstant = fault.ErrConstant
	// ErrNonFinite means that an input holds a NaN or an infinity.
	ErrNonFinite = fault.ErrNonFinite
	// ErrModel means that the model's score is not one that is pivoted here.
	ErrModel = fault.ErrModel
	// ErrRegion means that a true value lies outside the estimator's range.
	ErrRegion = fault.ErrRegion
	// ErrOption means that a length, an equation or an option is not usable.
	ErrOption = fault.ErrOption
	// ErrSingular means that a covariance is not positive definite, or that a law has no density.
	ErrSingular = fault.ErrSingular
	// ErrNumerical means that an iteration or an integral did not converge.
	ErrNumerical = fault.ErrNumerical
)
