package testing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// CepstralOptions adjusts the tests that ask whether a spectrum needs more
// cepstral coefficients. A nil *CepstralOptions means the defaults.
type CepstralOptions struct {
	// Lags is the number K of coefficients. The default is n/10, from 1 to 10.
	Lags int

	// Lambda is the power of the alternative of [WhiteNoiseLR], GCM(λ,K). The
	// default, 0, is EXP(K), and -1 is an autoregression.
	Lambda float64

	// Asymptotic makes [WhiteNoiseScore] use the limit of the information, as
	// Proietti and Luati do. In a short series it then rejects too seldom.
	Asymptotic bool
}

// resolve returns the options with their defaults, given a checked fit.
func (o *CepstralOptions) resolve(fit *whittle.Result) (CepstralOptions, error) {
	resolved := *cmp.Or(o, new(CepstralOptions))
	n := fit.Periodogram.Len()
	resolved.Lags = cmp.Or(resolved.Lags, max(1, min(n/10, 10)))
	if resolved.Lags < 1 || resolved.Lags > spectral.MaxTerms {
		return resolved, fault.Errorf(ErrOption, "testing: the number of lags is %d and must be from 1 to %d", resolved.Lags, spectral.MaxTerms)
	}
	return resolved, checkRoom(fit, resolved.Lags)
}

// whiteNoiseFit returns the fit of a flat spectrum, and the options with their defaults.
func whiteNoiseFit(pg *periodogram.Periodogram, opts *CepstralOptions) (*whittle.Result, CepstralOptions, error) {
	if pg != nil && pg.Len() < 7 {
		return nil, CepstralOptions{}, fault.Errorf(ErrShort, "testing: the series has %d values, and the test needs at least 7", pg.Len())
	}
	flat, err := whittle.Fit(pg, spectral.EXP{}, nil)
	if err != nil {
		return nil, CepstralOptions{}, err
	}
	resolved, err := opts.resolve(flat)
	return flat, resolved, err
}

// WhiteNoiseScore is the score test that c_1, ..., c_K are zero (Proietti and
// Luati, section 5.1). With the cosines Z and a constant, and s = Z'(I/mean I - 1),
// it refers s'(Z'Z)⁻¹s/κ to χ² with K degrees of freedom. It needs no fit, is the
// same for every GCM(λ,K), and in the limit is the test of Box and Pierce.
//
// Like that test it takes the noise to be independent, and over-rejects where it
// is only uncorrelated, as ARCH noise is. The error is [ErrShort] below 2K + 5 values.
func WhiteNoiseScore(pg *periodogram.Periodogram, opts *CepstralOptions) (*Result, error) {
	flat, o, err := whiteNoiseFit(pg, opts)
	if err != nil {
		return nil, err
	}
	if !o.Asymptotic {
		return GoodnessScore(flat, &o)
	}
	terms := cosineTerms(flat.Freq, o.Lags)
	return referred("score", squaredScore(flat, terms)/float64(pg.Len()), o.Lags, flat).toLag(o.Lags), nil
}

// WhiteNoiseLR refers the likelihood ratio of GCM(λ,K) against white noise,
// divided by κ, to χ² with K degrees of freedom. It is otherwise as
// [WhiteNoiseScore], but rejects a little too often in a short series.
func WhiteNoiseLR(ctx context.Context, pg *periodogram.Periodogram, opts *CepstralOptions) (*Result, error) {
	flat, o, err := whiteNoiseFit(pg, opts)
	if err != nil {
		return nil, err
	}
	wider, err := whittle.FitContext(ctx, pg, spectral.GCM{Lambda: o.Lambda, K: o.Lags}, nil)
	if err != nil {
		return nil, err
	}
	return nestedRatio("lr", flat, wider, o.Lags).toLag(o.Lags), nil
}

// GoodnessScore tests a fit against the model whose log spectrum has K more
// terms, 2c_k cos(kω). It is [WhiteNoiseScore] for the standardised ordinates,
// with allowance for the fitted parameters. A term that the model can already
// imitate exactly adds no degree of freedom, and if none is left the error is
// [ErrOption].
func GoodnessScore(fit *whittle.Result, opts *CepstralOptions) (*Result, error) {
	terms, lags, err := newCosines(fit, opts)
	if err != nil {
		return nil, err
	}
	return referred("score", squaredScore(fit, terms), len(terms), fit).toLag(lags), nil
}

// GoodnessLR is the likelihood ratio test of the same hypothesis as [GoodnessScore].
func GoodnessLR(ctx context.Context, fit *whittle.Result, opts *CepstralOptions) (*Result, error) {
	terms, lags, err := newCosines(fit, opts)
	if err != nil {
		return nil, err
	}
	r, err := extendedRatio(ctx, "lr", fit, terms)
	if err != nil {
		return nil, err
	}
	return r.toLag(lags), nil
}

// Link tests whether the logarithm is the right scale on which to model the
// spectrum (Pregibon, 1980). It refers the likelihood ratio for one more term,
// the square of the fitted log spectrum, to χ² with one degree of freedom. If it
// rejects an EXP model, try a GCM, with [whittle.ProfileLambda].
//
// The error is [ErrModel] if the model can already imitate that term, as white
// noise can.
func Link(ctx context.Context, fit *whittle.Result) (*Result, error) {
	if err := checkFit(fit); err != nil {
		return nil, err
	}
	if err := checkRoom(fit, 1); err != nil {
		return nil, err
	}
	square, _ := shapeOf(fit)
	floats.Mul(square, square)
	terms := novelTerms(fit, [][]float64{square})
	if len(terms) == 0 {
		return nil, fault.Errorf(ErrModel, "testing: the square of the log spectrum adds nothing to %v: test the link of a model that is not flat", fit.Model)
	}
	return extendedRatio(ctx, "link", fit, terms)
}

// newCosines returns what the first cosines add to a fit, and how many were asked for.
func newCosines(fit *whittle.Result, opts *CepstralOptions) ([][]float64, int, error) {
	if err := checkFit(fit); err != nil {
		return nil, 0, err
	}
	o, err := opts.resolve(fit)
	if err != nil {
		return nil, 0, err
	}
	terms := novelTerms(fit, cosineTerms(fit.Freq, o.Lags))
	if len(terms) == 0 {
		return nil, 0, fault.Errorf(ErrOption, "testing: %v already fits the first %d lags, so no degrees of freedom are left: use more lags", fit.Model, o.Lags)
	}
	return terms, o.Lags, nil
}

func (r *Result) toLag(lags int) *Result {
	r.Lags = lags
	return r
}

func cosineTerms(freq []float64, lags int) [][]float64 {
	m := len(freq)
	grad := make([]float64, lags*m)
	spectral.EXP{K: lags}.Bind(freq).LogShape(make([]float64, m), grad, make([]float64, lags))
	return slices.Collect(slices.Chunk(grad, m))
}

// squaredScore returns the squared length of the score for the terms.
func squaredScore(fit *whittle.Result, terms [][]float64) (sum float64) {
	residuals := fit.PearsonResiduals()
	for _, term := range terms {
		score := floats.Dot(term, residuals)
		sum += score * score
	}
	return sum
}

// referred divides a statistic by the taper's κ, and refers it to χ².
func referred(method string, statistic float64, df int, fits ...*whittle.Result) *Result {
	statistic = math.Max(0, statistic/fits[0].Periodogram.Kappa)
	r := &Result{Method: method, Statistic: statistic, DF: df, PValue: tail.ChiSquared(statistic, df)}
	if slices.ContainsFunc(fits, func(fit *whittle.Result) bool { return !fit.Converged }) {
		r.warn("a fit did not converge, so the statistic may be wrong: use fewer lags or a simpler model")
	}
	if fits[0].Boundary {
		r.warn("the estimate is on a bound, where the reference law is only a guide")
	}
	return r
}

func nestedRatio(method string, narrow, wider *whittle.Result, df int) *Result {
	r := referred(method, 2*(wider.LogLik-narrow.LogLik), df, narrow, wider)
	if len(wider.Freq) < 4*df && df > 1 {
		r.warn("with fewer than four ordinates for each lag the likelihood ratio over-rejects: use fewer lags, or the score test")
	}
	return r
}
