package orthogonal

import (
	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/dense"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// Score returns the Whittle score of a process, with its orthogonal sample:
//
//	U = (1/n) Σ_k s_k (|J_k|²/f_k - 1),  k = 1, ..., n-1,
//
// where s is the gradient of ln f in the model's parameters and, last, in ln σ².
// U has mean zero if the series comes from that process.
func Score(pg *periodogram.Periodogram, process spectral.Process, opts *Options) (*Sample, error) {
	x, err := newSeries(pg, 0)
	if err != nil {
		return nil, err
	}
	m, err := newModel(process, x.n, x.scale)
	if err != nil {
		return nil, err
	}
	shifts, err := opts.varianceShifts(sampleShifts, len(m.names), x.n)
	if err != nil {
		return nil, err
	}
	s, err := m.score(x, shifts, opts)
	if err != nil {
		return nil, err
	}
	return s.finish()
}

// Sandwich returns the estimates of a fit with their orthogonal sample. Its
// covariance is the sandwich W⁻¹VW⁻¹/n of the paper's Example 2.2, where
//
//	W = (1/n) Σ_k s_k s_k'
//
// and V/n is the covariance of the [Score]. The statistics are the free
// parameters and then, unless it is known, σ² under the name "sigma2".
//
// The error is [ErrSingular] if W has no inverse, and [ErrParameter] if nothing
// was estimated.
func Sandwich(fit *whittle.Result, opts *Options) (*Sample, error) {
	s, err := Step(fit, nil, opts)
	if err != nil {
		return nil, err
	}
	s.Estimate = s.Estimate[:0]
	for a, v := range fit.Estimate {
		if !fit.Fixed[a] {
			s.Estimate = append(s.Estimate, v)
		}
	}
	if !fit.KnownSigma2 {
		floats.Scale(fit.Sigma2, s.Copies[len(s.Estimate)])
		s.Estimate = append(s.Estimate, fit.Sigma2)
	}
	return s, nil
}

// Step returns W⁻¹U, the step of Fisher's scoring from params, with its
// orthogonal sample; see [Score] and [Sandwich]. params holds all the model's
// parameters, and nil means the estimate. σ² is at its best value for them, unless
// it is known. The statistics are as for Sandwich, with the last step in ln σ².
//
// If params is the best fit under a null, then the steps of the parameters that
// the null sets have mean zero, with the estimation of the others allowed for.
func Step(fit *whittle.Result, params []float64, opts *Options) (*Sample, error) {
	x, m, err := fittedModel(fit, params)
	if err != nil {
		return nil, err
	}
	if len(m.names) == 0 {
		return nil, fault.Errorf(ErrParameter, "orthogonal: every parameter of %v is fixed and σ² is known, so nothing has a standard error: free one", fit.Model)
	}
	shifts, err := opts.varianceShifts(sampleShifts, len(m.names), x.n)
	if err != nil {
		return nil, err
	}
	return m.step(x, shifts, opts)
}

// step returns W⁻¹U.
func (m *model) step(x series, shifts int, opts *Options) (*Sample, error) {
	w, err := m.information(opts.context())
	if err != nil {
		return nil, err
	}
	k := len(m.names)
	if !dense.Factor(w, k) {
		return nil, fault.Errorf(ErrSingular, "orthogonal: the information is singular, as when autoregressive and moving-average roots cancel: fit a model with fewer parameters")
	}
	s, err := m.score(x, shifts, opts)
	if err != nil {
		return nil, err
	}
	row := make([]float64, k)
	dense.Solve(w, s.Estimate)
	for i := range s.DF() {
		for a := range row {
			row[a] = s.Copies[a][i]
		}
		dense.Solve(w, row)
		for a, v := range row {
			s.Copies[a][i] = v
		}
	}
	return s.finish()
}

// score returns U. Whitened, its weight is the one-sided form of s, for the
// reason given at Weight.
func (m *model) score(x series, shifts int, opts *Options) (*Sample, error) {
	j, u := x.transform(), new(Sample)
	weight := func(s []float64) []complex128 { return m.divide(toComplex(s), 1) }
	if !orDefault(opts).Unwhitened {
		m.divide(j, 0.5)
		plan := fft.NewReal(m.n)
		weight = func(s []float64) []complex128 { return oneSided(plan, cosines(plan, s), m.n) }
	}
	for a, s := range m.grad {
		if err := u.addShifted(opts.context(), m.names[a], times(weight(s), j), j, shifts); err != nil {
			return nil, err
		}
		u.Estimate[a] -= floats.Sum(s[1:]) / float64(m.n)
	}
	x.restoreCopies(u)
	return u, nil
}

// cosines returns (1/n) Σ_k s_k cos(jω_k) for j = 0, ..., n/2.
func cosines(plan *fft.Real, s []float64) []float64 {
	c := make([]float64, len(s)/2+1)
	for j, v := range plan.Coefficients(nil, s) {
		c[j] = real(v) / float64(len(s))
	}
	return c
}
