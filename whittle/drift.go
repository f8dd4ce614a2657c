package whittle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/spectral"
)

// checkRemedy says what was done about leakage. The surface is at the estimate.
func (r *Result) checkRemedy(s *surface) {
	p := r.problem
	if filter := p.pg.Filter; filter != nil {
		r.warn(warning.Prewhitened(filter.Differences, len(filter.Partials)))
		r.checkDrift(s)
	}
	if p.share != nil {
		r.warn(warning.NyquistIncluded())
	}
}

// checkDrift looks at the trends that the filter's differences have hidden from the fit: a
// line for the first, and a curve for each of the others.
func (r *Result) checkDrift(s *surface) {
	p := r.problem
	d, pole := p.memory(s.theta)
	if pole != 0 {
		d = 0
	}
	density := make([]float64, len(s.logG))
	vec.Exp(density, s.logG, -s.logScale()-math.Log(p.unit))
	x := p.pg.Detrended()
	for order := 1; order <= p.pg.Filter.Differences; order++ {
		rise := x[len(x)-1] - x[0]
		switch {
		case !isDrift(rise, d, density, p.spacing()):
		case order > 1:
			r.warn(warning.CurvedTrend(order))
			return
		case !p.pg.Preparation().Trend:
			r.drifts = true
			r.warn(warning.Drift(rise / float64(len(x)-1) * p.pg.Scale))
		}
		x, d = floats.SubTo(x[:len(x)-1], slices.Clone(x[1:]), x[:len(x)-1]), d-1
		for j, w := range p.freq {
			density[j] *= square(2 * math.Sin(w/2))
		}
	}
}

// isDrift reports whether a series of memory d rises from its start to its end by over three
// standard deviations. From d = 3/2 any rise is natural. Below that its variance is
//
//	2 ∫ 4 sin²((n-1)ω/2) f(ω) dω,  0 < ω < π.
//
// The sine's square is taken as its mean above half the first frequency, and as its limit below.
func isDrift(rise, d float64, density []float64, spacing float64) bool {
	if d >= 1.5 {
		return false
	}
	low := math.Pi * math.Pi * math.Pow(4, d) * density[0] / (3 - 2*d)
	return rise*rise > 9*spacing*(4*vec.Sum(density)+low)
}

// checkDifferences warns of a trend that the model's own differences lose. Two of them remove a line.
// One leaves a drift, which the model takes to be zero unless the preparation has a trend.
func (r *Result) checkDifferences() {
	prepared := r.Periodogram.Prepared()
	lags, hasTrend := prepared.ModelLags(), prepared.Preparation.Trend
	if len(lags) == 0 {
		return
	}
	if hasTrend && len(lags) > 1 {
		r.warn(warning.TrendDifferencedAway())
	}
	if hasTrend || len(lags) > 1 || len(prepared.Others) > 0 {
		return
	}
	n := r.Periodogram.Len()
	gamma, err := spectral.Process{Model: r.Model, Params: r.Estimate}.Autocovariances(n - 1)
	if err != nil {
		return // the differences are not stationary, and have no mean
	}
	variance := -float64(n) * gamma[0]
	for lag, v := range gamma {
		variance += 2 * float64(n-lag) * v
	}
	const plainly = 3 // standard errors
	if mean := r.Periodogram.Mean; math.Abs(mean) > plainly*math.Sqrt(r.Sigma2)*math.Sqrt(variance)/float64(n) {
		r.warn(warning.DriftLeftOut(mean / float64(lags[0])))
	}
}
