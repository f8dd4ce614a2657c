package orthogonal

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/whittle"
)

// GoodnessOfFit returns the statistic of the paper's equation 35,
//
//	G = n Σ_j A(exp(ijω)/f; 0)²,  j = 1, ..., Lags,
//
// with its distribution if the model of the fit is right. Each A is an
// autocorrelation of the residuals.
//
// Estimating a parameter shrinks G but not its copies. So the part that the
// [Score] explains is taken out of both, unless the options say otherwise. To test
// a spectrum that is wholly known, give the fit Fixed parameters and Sigma2.
//
// The error is [ErrOption] unless there are more lags than free parameters.
func GoodnessOfFit(fit *whittle.Result, opts *Options) (*Distribution, error) {
	x, m, err := fittedModel(fit, nil)
	if err != nil {
		return nil, err
	}
	lags, shifts, err := opts.rankTable(x.n, m.shapes(fit))
	if err != nil {
		return nil, err
	}
	return m.goodness(x, lags, shifts, opts)
}

func (m *model) goodness(x series, lags, shifts int, opts *Options) (*Distribution, error) {
	ctx := opts.context()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var left, right []float64
	if plan := fft.NewComplex(x.n); orDefault(opts).Unwhitened {
		left, right = x.values(), invert(plan, m.divide(x.transform(), 1))
	} else {
		left = invert(plan, m.divide(x.transform(), 0.5))
		right = left
	}
	s, err := laggedSample(ctx, left, right, lags, shifts)
	if err != nil {
		return nil, err
	}
	x.restoreLagged(s, left, right)
	if len(m.names) > 0 && !orDefault(opts).Unprojected {
		step, err := m.step(x, shifts, opts)
		if err != nil {
			return nil, err
		}
		// A step in parameter a lowers the autocorrelation at lag j by the mean of
		// s_a cos(jω) over k > 0.
		plan := fft.NewReal(x.n)
		for a, grad := range m.grad {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for j, c := range cosines(plan, grad)[1 : lags+1] {
				slope := c - grad[0]/float64(x.n)
				s.Estimate[j] -= slope * step.Estimate[a]
				floats.AddScaled(s.Copies[j], -slope, step.Copies[a])
			}
		}
	}
	return s.sumOfSquares(ctx, x.n, 1)
}

// Residuals returns the innovations of a fit, over their standard deviation σ.
// They are the series put through the causal filter that whitens the fitted
// spectrum, with time wrapped round as the Whittle likelihood wraps it. So the
// first few draw on the end of the series. They serve any model, and their
// periodogram is the fit's standardised ordinates over 2π.
func Residuals(fit *whittle.Result) ([]float64, error) {
	x, m, err := fittedModel(fit, nil)
	if err != nil {
		return nil, err
	}
	// By Kolmogorov's formula the one-sided form of ln f is twice the logarithm of
	// the causal filter that has the gain √f.
	plan, j := fft.NewReal(x.n), m.divide(x.transform(), 0.5)
	for k, logFilter := range oneSided(plan, cosines(plan, m.logF), x.n) {
		j[k] *= cmplx.Rect(1/math.Sqrt(2*math.Pi), -imag(logFilter)/2)
	}
	return invert(fft.NewComplex(x.n), j), nil
}
