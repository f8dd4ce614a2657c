package saddlepoint

import (
	"fmt"
	"math"
)

// Tails holds the two tails of a law at a point x. The smaller keeps its
// relative accuracy, and its logarithm stays finite where it underflows.
type Tails struct {
	// CDF is P(X ≤ x), and Survival is P(X > x).
	CDF, Survival float64

	// LogCDF and LogSurvival are their natural logarithms.
	LogCDF, LogSurvival float64
}

// PercentError returns the percent relative error of t in whichever tail of
// truth is the smaller (Paige, Trindade and Wickramasinghe, section 2).
func (t Tails) PercentError(truth Tails) float64 {
	got, want := t.LogCDF, truth.LogCDF
	if truth.CDF > 0.5 {
		got, want = t.LogSurvival, truth.LogSurvival
	}
	if got == want {
		return 0
	}
	return 100 * math.Expm1(got-want)
}

// String formats the two tails.
func (t Tails) String() string { return fmt.Sprintf("lower %.6g, upper %.6g", t.CDF, t.Survival) }
