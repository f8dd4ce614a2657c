package warning

import "github.com/fdinfer/fdinfer/internal/report"

// ClusteredResiduals says that the large residuals of a fit come in runs, so that only the
// orthogonal methods can be trusted.
func ClusteredResiduals(p float64, method string) Warning {
	return newf("dependent_noise", "large residuals come in runs (p = %s), so the noise is not independent or "+
		"the model misses something, and all but the orthogonal methods may over-reject: compare --method %s",
		report.Number(p, 4), method)
}
