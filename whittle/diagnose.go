package whittle

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/spectral"
)

// diagnose sets the flags and warnings that do not depend on the information.
// The search's surface is at the estimate.
func (r *Result) diagnose(h *search) {
	for _, j := range r.Dropped {
		r.warn(fmt.Sprintf("the ordinate at frequency %.6g lies on the model's pole, and is left out", r.Periodogram.Freq[j]))
	}
	if !r.Converged {
		r.warn("the search did not converge, so the estimate may not be a maximum: try a simpler model, or give bounds or starts")
	}
	params, polynomials := h.onBound(r.problem.space.Bounds)
	r.Boundary = len(params)+len(polynomials) > 0
	const advice = ": standard errors are only a guide, so test by the likelihood ratio or its bootstrap"
	for _, a := range params {
		r.warn(fmt.Sprintf("%s = %.6g is on a bound%s", r.Names[a], r.Estimate[a], advice))
	}
	for _, p := range polynomials {
		r.warn(fmt.Sprintf("the polynomial in %s is on a bound, with a root at the unit circle%s", strings.Join(r.Names[p.First:][:p.Order], ", "), advice))
	}
	r.checkMemory(h.surface.logG)
	r.checkPeak()
	if r.Sigma2 < 0x1p-1022 || !fault.Finite(r.Sigma2) {
		r.warn("sigma2 is beyond the range of floating point: rescale the series to get it; the other parameters and all tests are unaffected")
	}
}

func (r *Result) warn(text string) { r.Warnings = append(r.Warnings, text) }

func (r *Result) checkMemory(logG []float64) {
	var d float64
	if model, ok := r.Model.(spectral.LongMemory); ok {
		d = model.Memory(r.Estimate)
	}
	r.Nonstationary = math.Abs(d) >= 0.5
	// Any model can mimic a unit root. Over the two lowest frequencies, its shape
	// then falls as that of a series with this memory would.
	apparent := (logG[0] - logG[1]) / (2 * math.Log(r.Freq[1]/r.Freq[0]))
	switch {
	case d >= 0.5 && r.problem.space.Pole != 0:
		r.warn(fmt.Sprintf("the memory at the pole is %.3f, and from 0.5 a series is not stationary: filter out the cycle and fit again", d))
	case d >= 0.5:
		r.warn(fmt.Sprintf("the memory d is %.3f, and from 0.5 a series is not stationary: consider differencing it, which lowers d by 1", d))
	case d <= -0.5:
		r.warn(fmt.Sprintf("the memory d is %.3f, and from -0.5 down a series is not invertible: it may have been differenced once too often", d))
	case apparent >= 0.5 && r.problem.space.Pole == 0:
		r.warn("the fitted spectrum still rises steeply at the lowest frequency, so the series may be not stationary, or too short to show that it is: consider detrending or differencing")
	}
}

// checkPeak warns of an ordinate that one fit in 10,000 would show by chance.
func (r *Result) checkPeak() {
	j := floats.MaxIdx(r.Standardized)
	m := float64(len(r.Standardized))
	size := r.Standardized[j]
	logTail := -size
	if !r.KnownSigma2 {
		logTail = (m - 1) * math.Log(max(0, 1-size/m)) // Fisher (1929)
	}
	if math.Log(m)+logTail < math.Log(1e-4) {
		r.warn(fmt.Sprintf("the ordinate at a period of %.4g observations is %.3g times its fitted mean: the model may miss a cycle or a trend", 2*math.Pi/r.Freq[j], size))
	}
}

// describe lists the parameters that bounds restrict.
func describe(names []string, bounds []spectral.Range) string {
	var parts []string
	for a, r := range bounds {
		switch {
		case r.Lower == r.Upper:
			parts = append(parts, fmt.Sprintf("%s = %v", names[a], r.Lower))
		case fault.Finite(r.Lower) || fault.Finite(r.Upper):
			parts = append(parts, fmt.Sprintf("%s in %v", names[a], r))
		}
	}
	if parts == nil {
		return "no bounds"
	}
	return strings.Join(parts, ", ")
}
