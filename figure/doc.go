// Package figure draws the library's results, and saves them as PNG, SVG or PDF.
//
//	f, err := figure.Fit(fit)
//	err = f.Save("fit.png")
//
// Each of [Fit], [Spectra], [Memory], [Selection], [Test], [Intervals] and [Forecast] returns a
// [Figure]. docs/figures.md says how to read them. Those that show the data need a fit that
// still has them, which one decoded from JSON does not.
//
// The drawing is done by gonum/plot, which no other package of the library links.
package figure

import "github.com/fdinfer/fdinfer/internal/fault"

// The kinds of error, for [errors.Is].
var (
	// ErrOption means that a result is nil or lacks what the figure shows, or that a
	// format is unknown.
	ErrOption = fault.ErrOption

	// ErrParameter means that a test or an interval is not of a parameter of the fit.
	ErrParameter = fault.ErrParameter

	// ErrNonFinite means that the values are beyond what an axis can show.
	ErrNonFinite = fault.ErrNonFinite
)
