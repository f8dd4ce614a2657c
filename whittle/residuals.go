package whittle

import (
	"math"
	"slices"
)

// PearsonResiduals returns r_j - 1 at each of the fit's frequencies, where
// r_j = I_j/f_j. If the model is right they have mean 0 and variance 1.
func (r *Result) PearsonResiduals() []float64 {
	residuals := make([]float64, len(r.Standardized))
	for j, v := range r.Standardized {
		residuals[j] = v - 1
	}
	return residuals
}

// DevianceResiduals returns √(2(r_j - 1 - ln r_j)), with the sign of r_j - 1. They
// are less skewed than Pearson's, and have a mean of about -1/3 if the model is
// right. That of a zero ordinate is -Inf. It is NaN for one that seasonal means emptied beforehand,
// which a fit keeps; see [periodogram.Periodogram.AsAnomalies].
func (r *Result) DevianceResiduals() []float64 {
	residuals := make([]float64, len(r.Standardized))
	for j, v := range r.Standardized {
		residuals[j] = math.Copysign(math.Sqrt(2*max(0, v-1-math.Log(v))), v-1)
	}
	if anomalies, period := r.Periodogram.AsAnomalies(); period > 0 {
		for _, position := range anomalies.Emptied() {
			if j := slices.Index(r.Freq, anomalies.Freq[position]); j >= 0 {
				residuals[j] = math.NaN()
			}
		}
	}
	return residuals
}
