package testing

import "fmt"

// Source says what [BootstrapLR] draws under the null. The zero value means
// [GaussianSeries], which for over 1,000 values then come from a [spectral.Resampler], since exact
// ones can cost O(n²). So do those of a null that cannot be simulated exactly.
type Source int

const (
	// GaussianSeries draws Gaussian series, and detrends, filters, tapers and transforms each as the
	// data were, at the frequencies of the fit. The replicates then share the periodogram's
	// leakage, and a test of all the parameters is exact for Gaussian data.
	GaussianSeries Source = iota + 1

	// ExponentialOrdinates draws independent exponential ordinates, which costs less. The test
	// then rejects too often if the spectrum spans a wide range and has neither a taper nor
	// a filter. A debiased fit does not take them.
	ExponentialOrdinates
)

// String returns "gaussian-series", "exponential-ordinates" or, for zero, "default".
func (s Source) String() string {
	if s < 0 || s > ExponentialOrdinates {
		return fmt.Sprintf("Source(%d)", int(s))
	}
	return [...]string{"default", "gaussian-series", "exponential-ordinates"}[s]
}
