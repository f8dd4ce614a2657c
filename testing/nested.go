package testing

import (
	"context"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// referred divides a statistic by the taper's κ, and refers it to χ². The first fit is the one under test.
func referred(statistic float64, df int, fits ...*whittle.Result) *Result {
	statistic = math.Max(0, statistic/fits[0].Periodogram.Kappa)
	r := &Result{Statistic: statistic, DF: df, PValue: tail.ChiSquared(statistic, df)}
	if slices.ContainsFunc(fits, func(fit *whittle.Result) bool { return !fit.Converged }) {
		r.warn(warning.CheckOfStalledFit())
	}
	if fits[0].Boundary {
		r.warn(warning.CheckOnBound())
	}
	return r
}

// nestedRatio is the likelihood ratio test of a fit against one with df more parameters.
func nestedRatio(narrow, wider *whittle.Result, df int) *Result {
	const ordinatesForEachLag = 4
	r := referred(2*(wider.LogLik-narrow.LogLik), df, narrow, wider)
	if len(wider.Freq) < ordinatesForEachLag*df && df > 1 {
		r.warn(warning.ManyLagsForRatio())
	}
	return r
}

// extendedRatio tests a fit against one with [novelTerms] added to its log spectrum.
func extendedRatio(ctx context.Context, fit *whittle.Result, terms [][]float64) (*Result, error) {
	// The two likelihoods must sum over the same ordinates, so the wider fit is given no others.
	kept := *fit.Periodogram
	kept.Freq, kept.Ordinates = fit.Freq, fit.Ordinates
	model := extended{Model: fit.Model, freq: fit.Freq, terms: terms}
	wider, err := whittle.FitContext(ctx, &kept, model, refitOptions(fit, len(terms)))
	if err != nil {
		return nil, err
	}
	if len(wider.Freq) != len(fit.Freq) {
		return nil, fault.Errorf(ErrModel, "testing: %v has poles at its estimate that its fit did not find: "+
			"list them in its Space, or use the score test", fit.Model)
	}
	return nestedRatio(fit, wider, len(terms)), nil
}

// refitOptions returns those that repeat a fit from its estimate, with more parameters that start at zero.
func refitOptions(fit *whittle.Result, more int) *whittle.Options {
	opts := &whittle.Options{
		Starts: [][]float64{slices.Concat(fit.Estimate, make([]float64, more))},
		Fixed:  make(map[string]float64), Bounds: make(map[string]spectral.Range),
	}
	if fit.KnownSigma2 {
		opts.Sigma2 = fit.Sigma2
	}
	for a, name := range fit.Names {
		if fit.Fixed[a] {
			opts.Fixed[name], opts.Bounds[name] = fit.Estimate[a], wholeLine()
		}
	}
	if eq, err := fit.Equations(); err == nil { // there are none if nothing is free
		for i, name := range eq.Names {
			opts.Bounds[name] = eq.Bounds[i]
		}
	}
	return opts
}
