package empirical

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// maxAnalytic is the longest series for the analytic factor, whose cost is O(n²).
const maxAnalytic = 20_000

// otherFactors is the advice for a fit that has no analytic factor.
const otherFactors = "use the design factor or the bootstrap factor (--correction design or bootstrap)"

// AnalyticFactor returns the Bartlett factor of Chen, Chan and Yau, equations 18
// and 19, at theta. To the design factor it adds terms for leakage and for the
// kurtosis of the residuals.
//
// The leakage terms are as printed, and can be ten times too large: for MA(1) with
// θ = -0.8, a 95% interval then covers 99.7%. Prefer [Ratio.DesignFactor].
//
// The error is [ErrModel] unless the form is [Profiled] and the fit is of an ARMA
// model with one free parameter, without a taper, to all the frequencies of at most
// 20,000 values.
func (r *Ratio) AnalyticFactor(ctx context.Context, theta []float64) (float64, error) {
	if err := r.moveDesign("the analytic factor", theta); err != nil {
		return 0, err
	}
	fit := r.design.fit
	if err := r.eq.Traits.Check("the analytic factor", 0); err != nil {
		return 0, fault.Errorf(err, "%v, or %s", err, otherFactors)
	}
	model, ok := spectral.Builtin(fit.Model).(spectral.ARMA)
	pg := fit.Periodogram
	profiled := r.former.Form == Profiled && !r.former.Tilt
	if !ok || len(theta) != 1 || !profiled || pg.Len() > maxAnalytic {
		return 0, fault.Errorf(ErrModel, "empirical: the analytic factor is for the profiled form of an ARMA model "+
			"with one free parameter, no taper and at most %d values: %s", maxAnalytic, otherFactors)
	}
	q := r.design.directions(false)
	if len(q) == 0 {
		return 1, nil
	}
	params := slices.Clone(fit.Estimate)
	params[slices.Index(fit.Fixed, false)] = theta[0]
	process := spectral.Process{Model: model, Params: params}
	kurtosis, err := residualKurtosis(process, pg)
	if err != nil {
		return 0, err
	}
	t, err := termsOf(ctx, process, pg.Len(), q, r.design.logG, kurtosis)
	if err != nil {
		return 0, err
	}
	factor := 1 + t.sum()/float64(len(q))
	if !(factor > 0) {
		return 0, fault.Errorf(ErrNumerical, "empirical: the analytic factor comes to %.3g, and must be positive: use the design factor", factor)
	}
	return factor, nil
}

// residualKurtosis returns the excess kurtosis of the residuals from a zero start.
func residualKurtosis(process spectral.Process, pg *periodogram.Periodogram) (float64, error) {
	residuals, err := process.Residuals(pg.Detrended())
	if err != nil {
		return 0, err
	}
	floats.Scale(1/floats.Norm(residuals, 2), residuals) // so that fourth powers are in range
	second := stat.Moment(2, residuals, nil)
	return stat.Moment(4, residuals, nil)/(second*second) - 3, nil
}

// termsOf returns those of n values of a process of unit variance.
func termsOf(ctx context.Context, process spectral.Process, n int, q, logG []float64, kurtosis float64) (terms, error) {
	gamma, err := process.Autocovariances(n - 1)
	if err != nil {
		return terms{}, err
	}
	// The weights are wanted until they stay negligible.
	const negligible, mostLags = 1e-9, 100_000
	for lags := 256; ; lags *= 8 {
		weights, err := process.Weights(lags)
		if err != nil {
			return terms{}, err
		}
		if lags > mostLags || floats.Norm(weights[lags/2:], math.Inf(1)) < negligible {
			return newTerms(ctx, q, logG, gamma, weights, kurtosis)
		}
	}
}

// terms holds the parts of the paper's b.
type terms struct{ bias, skew, base, variance, covariance, cumulant float64 }

func (t terms) sum() float64 {
	return (t.bias+t.skew)*(t.bias+t.skew) + t.base + t.variance + t.covariance + t.cumulant
}

// newTerms takes the whitened gradient and ln g at the Fourier frequencies, and
// the n autocovariances and the moving-average weights at unit variance.
func newTerms(ctx context.Context, q, logG, gamma, weights []float64, kurtosis float64) (terms, error) {
	var t terms
	n, m := len(gamma), len(q)
	roots, half := make([]complex128, n), make([]float64, n) // exp(2πi·u/n) and n sin(πu/n)
	for u := range roots {
		roots[u], half[u] = cmplx.Rect(1, 2*math.Pi*float64(u)/float64(n)), float64(n)*math.Sin(math.Pi*float64(u)/float64(n))
	}
	c, s := make([]float64, m), make([]float64, m)
	// partial[i] sums the first i weights of the transfer function, so that the
	// transform of each shifted run of n weights is a difference of two entries.
	partial, totals := make([]complex128, len(weights)+1), make([]float64, n+len(weights))
	for j, x := range q {
		if err := ctx.Err(); err != nil {
			return t, err
		}
		root := func(u int) complex128 { return roots[u*(j+1)%n] }
		inverse := math.Exp(-logG[j])
		c[j] = x * inverse
		var leak float64
		for u := 1 - n/2; u <= n/2+1; u++ {
			lag := max(u, -u)
			leak -= inverse * float64(lag) * gamma[lag] * real(root(lag))
		}
		t.bias += x * leak / float64(m)
		t.variance += 2 * x * x * leak / float64(m)
		t.skew -= x * x * x / float64(2*m)
		t.base += 3.5 * x * x * x * x / float64(m)

		for u, g := range gamma {
			s[j] += g * imag(root(u))
		}
		for l := range j {
			minus, plus := (s[j]-s[l])/half[j-l], (s[j]+s[l])/half[j+l+2]
			t.covariance += 2 * c[j] * c[l] * (minus*minus + plus*plus)
		}

		for i, w := range weights {
			partial[i+1] = partial[i] + complex(w, 0)*root(i)
		}
		for end := range totals {
			run := partial[min(end, len(weights))] - partial[max(0, end-n)]
			h := c[j] * (real(run)*real(run) + imag(run)*imag(run)) / float64(n)
			t.cumulant += 2 * kurtosis * h * totals[end]
			totals[end] += h
		}
	}
	t.base -= 6 * t.skew * t.skew
	return t, nil
}
