package periodogram

import "github.com/fdinfer/fdinfer/series"

// Trend says what is removed from a series before it is transformed.
type Trend int

const (
	// RemoveMean subtracts the sample mean.
	RemoveMean Trend = iota
	// RemoveLine subtracts the least-squares line.
	RemoveLine
	// KeepMean subtracts nothing. Without a taper the ordinates are those of
	// RemoveMean; with one, the mean leaks into the lowest frequencies.
	KeepMean
)

// preparation returns the regression that the trend stands for. Under KeepMean it is
// not carried out, but the mean is still unknown to a fit, which leaves out frequency zero.
func (t Trend) preparation() series.Preparation { return series.Preparation{Trend: t == RemoveLine} }

// remove subtracts the trend from x in place, and returns it.
func (t Trend) remove(x []float64) (mean, slope float64) {
	var coefficients [2]float64
	if t != KeepMean {
		t.preparation().Regress(coefficients[:0], x)
	}
	return coefficients[0], coefficients[1]
}
