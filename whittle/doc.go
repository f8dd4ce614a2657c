// Package whittle fits a spectral model to a periodogram, or to a series with gaps.
//
// # The likelihood
//
// The ordinates I_j are close to independent exponential variables with means
// f_j = σ²/(2π)·g(ω_j; θ). That gives the log-likelihood of Whittle (1953),
//
//	ℓ = -Σ_j (ln f_j + I_j/f_j),  j = 1, ..., m.
//
// [Fit] maximises it. Unless σ² is known it is concentrated out, which leaves
// ln mean(I/g) + mean(ln g) to be minimised. Many programs drop the second term,
// because its integral is zero. Its sum over the frequencies of a short series
// is not, and without it an estimate of d can move by 0.2.
//
// The likelihood often has several maxima, since an autoregressive root near 1
// can imitate long memory. A fit searches from each start that the model gives,
// and keeps the best.
//
// With a spectrum of wide range, leakage biases the estimate, and a plain fit warns of
// that. Prewhitening removes it, and is the remedy to use on a series that you do not know.
// A taper lessens it, and so does the debiased likelihood; see [Options].
//
// # Gaps, regressors and the exact likelihood
//
// [FitSeries] takes a series with missing values, seasonal means and regressors, and
// [Result.Regression] gives the coefficients. A series with gaps has no periodogram, so it is
// fitted by the exact Gaussian likelihood, which the [Options] also offer for any other.
//
// # Memory without a model
//
// [GPH], [LocalWhittle], [ExactLocalWhittle] and [TwoStepLocalWhittle] estimate d
// from the lowest frequencies alone. They need no ARMA order, and pay for that
// with a standard error of order 1/√m in the bandwidth m. [HouPerron] also allows
// for shifts in level, [LocalWhittleNoise] for added noise, and [TaperedLocalWhittle]
// for a line. [Memory.ByBandwidth] shows how an estimate depends on m.
// [MultivariateLocalWhittle] estimates the d of several series at once.
//
// # The score
//
// Let r_j = I_j/f_j be the standardised ordinates, and z_j the gradient of ln g_j.
// The estimate solves Σ_j ψ_j(θ) = 0, whose rows are
//
//	ψ_j = (r_j - 1)(z_j - mean z)  with σ² concentrated out,
//	ψ_j = (r_j - 1) z_j            with σ² known.
//
// A [Score] gives such rows and their derivatives, and an [Estimator] is a score
// with its root. The sandwich covariance, the empirical saddlepoint and empirical
// likelihood need nothing more, so they also serve estimating equations of the
// user's own; see [Solve].
//
// # Free parameters
//
// A fit may hold some parameters fixed. Its estimate and standard errors list
// them all. Everything else (covariances, scores, [Likelihood]) is in terms of
// the free ones alone, in the model's order.
//
// # Concurrency
//
// A [Result] and [Equations] may be shared between goroutines. A [Score] and a
// [Likelihood] hold work space, and may not.
package whittle

import "github.com/fdinfer/fdinfer/internal/fault"

// Errors of this package, for use with [errors.Is].
var (
	// ErrShort means that there are too few values. The message says how many are needed.
	ErrShort = fault.ErrShort
	// ErrConstant means that the ordinates hold nothing but rounding error.
	ErrConstant = fault.ErrConstant
	// ErrNonFinite means that an input holds a NaN or an infinity.
	ErrNonFinite = fault.ErrNonFinite
	// ErrOption means that an argument or an option is out of range.
	ErrOption = fault.ErrOption
	// ErrModel means that a model or a set of equations is ill-formed.
	ErrModel = fault.ErrModel
	// ErrParameter means that a name or a count of parameters does not fit the model.
	ErrParameter = fault.ErrParameter
	// ErrRegion means that parameter values lie outside the admissible region.
	ErrRegion = fault.ErrRegion
	// ErrBoundary means that the estimate is on a bound, where the score is not zero.
	ErrBoundary = fault.ErrBoundary
	// ErrSingular means that the data cannot tell some parameters apart.
	ErrSingular = fault.ErrSingular
	// ErrNumerical means that a search did not converge.
	ErrNumerical = fault.ErrNumerical
	// ErrGaps means that there are too many gaps, or that a method takes none.
	ErrGaps = fault.ErrGaps
	// ErrRegressor means that a regressor lacks a value, or depends on the others.
	ErrRegressor = fault.ErrRegressor
)
