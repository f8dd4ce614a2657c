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

// cepstralLags returns the number of coefficients to add to a checked fit.
func (o *PortmanteauOptions) cepstralLags(fit *whittle.Result) (int, error) {
	lags := cmp.Or(o.Lags, max(1, min(fit.Periodogram.Len()/10, 10)))
	if lags < 1 || lags > spectral.MaxTerms {
		return 0, fault.Errorf(ErrOption, "testing: the number of lags is %d and must be from 1 to %d", lags, spectral.MaxTerms)
	}
	return lags, checkRoom(fit, lags)
}

// isSpectral reports whether the test looks at ordinates, and not at residuals in time.
func (p Portmanteau) isSpectral() bool { return p == CepstralScore || p == CepstralLR || p == Beran }

// testFlat applies a spectral test to a series.
func (p Portmanteau) testFlat(ctx context.Context, pg *periodogram.Periodogram, o *PortmanteauOptions) (*Result, error) {
	if pg != nil && pg.Len() < 7 {
		return nil, fault.Errorf(ErrShort, "testing: the series has %d values, and the test needs at least 7", pg.Len())
	}
	flat, err := whittle.FitContext(ctx, pg, spectral.EXP{}, nil)
	if err != nil {
		return nil, err
	}
	if p == Beran || p == CepstralScore && !o.Asymptotic {
		return p.testOrdinates(ctx, flat, o)
	}
	lags, err := o.cepstralLags(flat)
	if err != nil {
		return nil, err
	}
	if p == CepstralScore {
		return referred(p.String(), squaredScore(flat, cosineTerms(flat.Freq, lags))/float64(pg.Len()), lags, flat).toLag(lags), nil
	}
	wider, err := whittle.FitContext(ctx, pg, spectral.GCM{Lambda: o.Lambda, K: lags}, nil)
	if err != nil {
		return nil, err
	}
	return nestedRatio(p.String(), flat, wider, lags).toLag(lags), nil
}

// testOrdinates applies a spectral test to a fit.
func (p Portmanteau) testOrdinates(ctx context.Context, fit *whittle.Result, o *PortmanteauOptions) (*Result, error) {
	if err := cmp.Or(ctx.Err(), checkFit(fit)); err != nil {
		return nil, err
	}
	if p == Beran {
		return beran(fit)
	}
	lags, err := o.cepstralLags(fit)
	if err != nil {
		return nil, err
	}
	terms := novelTerms(fit, cosineTerms(fit.Freq, lags))
	if len(terms) == 0 {
		return nil, fault.Errorf(ErrOption, "testing: %v already fits the first %d lags, so no degrees of freedom are left: use more lags", fit.Model, lags)
	}
	if p == CepstralScore {
		return referred(p.String(), squaredScore(fit, terms), len(terms), fit).toLag(lags), nil
	}
	r, err := extendedRatio(ctx, p.String(), fit, terms)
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
