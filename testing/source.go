package testing

import "fmt"

// Source says what [BootstrapLR] draws under the null. The zero value means
// [GaussianSeries] for up to 1,000 values, and [ExponentialOrdinates] for more or for a
// null that cannot be simulated. A debiased fit takes only [GaussianSeries].
type Source int

const (
	// GaussianSeries draws Gaussian series, and detrends, tapers and transforms each as the
	// data were, at the frequencies of the fit. The replicates then share the periodogram's
	// leakage, and a test of all the parameters is exact for Gaussian data.
	GaussianSeries Source = iota + 1

	// ExponentialOrdinates draws independent exponential ordinates, which costs less. The test
	// then rejects too often if the spectrum spans a wide range and has no taper.
	ExponentialOrdinates
)

// String returns "gaussian-series", "exponential-ordinates" or, for zero, "default".
func (s Source) String() string {
	if s < 0 || s > ExponentialOrdinates {
		return fmt.Sprintf("Source(%d)", int(s))
	}
	return [...]string{"default", "gaussian-series", "exponential-ordinates"}[s]
}
