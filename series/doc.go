// Package series holds a time series, and says how it is prepared for analysis.
//
// A [Series] is what [github.com/fdinfer/fdinfer/series/table] reads from a file. The
// other packages take its Values, so a program with numbers of its own needs neither.
//
// A [Preparation] says what is done to the values before they are transformed, and
// [Prepared] is the outcome. A periodogram carries that, so that a bootstrap prepares each
// replicate as the data were prepared, and a forecast puts back what was taken out.
//
// A gap is a missing value, written as NaN. No estimate depends on a guess at one: a fit
// uses the likelihood of the values that were observed.
package series

import "github.com/fdinfer/fdinfer/internal/fault"

// Errors of this package, for use with [errors.Is].
var (
	// ErrNonFinite means that a value, its logarithm or a difference is not finite.
	ErrNonFinite = fault.ErrNonFinite
	// ErrConstant means that the differences do not vary.
	ErrConstant = fault.ErrConstant
	// ErrShort means that there are too few values. The message says how many are needed.
	ErrShort = fault.ErrShort
	// ErrOption means that an option is out of range.
	ErrOption = fault.ErrOption
	// ErrGaps means that too many values are missing, or that a method takes no gaps.
	ErrGaps = fault.ErrGaps
	// ErrRegressor means that a regressor lacks a value, or depends on the others.
	ErrRegressor = fault.ErrRegressor
	// ErrUnaligned means that series which are taken together differ in their lengths or their times.
	ErrUnaligned = fault.ErrUnaligned
)
