package testing

import "fmt"

// Correction chooses how [FDELBartlett] corrects its statistic.
type Correction int

const (
	// DesignFactor divides it by [empirical.Ratio.DesignFactor].
	DesignFactor Correction = iota

	// AnalyticFactor divides it by [empirical.Ratio.AnalyticFactor].
	AnalyticFactor

	// BootstrapFactor divides it by [empirical.Ratio.BootstrapFactor].
	BootstrapFactor

	// MonteCarlo ranks it among replicates from exponential ordinates. That costs
	// most, and is the most accurate at levels such as 99%.
	MonteCarlo
)

// String returns "design", "analytic", "bootstrap" or "monte-carlo".
func (c Correction) String() string {
	if c < DesignFactor || c > MonteCarlo {
		return fmt.Sprintf("Correction(%d)", int(c))
	}
	return [...]string{"design", "analytic", "bootstrap", "monte-carlo"}[c]
}
