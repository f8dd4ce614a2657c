package whittle

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/gls"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
)

// FitSeries is [FitContext] for a series as it comes, with any gaps and regressors, after a
// preparation. [Result.Regression] gives the coefficients.
//
// A series with gaps has no periodogram, so it is fitted by the exact likelihood of the values that
// were observed. That is the restricted one, unless the options ask for Exact. The fit warns.
//
// The errors are those of [series.Preparation.Apply] and [Fit]. Among them are [ErrGaps] for over
// [MaxGaps] gaps, or gaps that the model's differences cannot bridge, and [ErrRegressor].
func FitSeries(
	ctx context.Context, s series.Series, preparation series.Preparation, model spectral.Model, opts *Options,
) (*Result, error) {
	prepared, err := preparation.Apply(s)
	if err != nil {
		return nil, err
	}
	pg, err := periodogram.WithGaps(prepared, nil)
	if err != nil {
		return nil, err
	}
	return FitContext(ctx, pg, model, opts)
}

// Refit fits the same model, with the same options and taper, to a series that was prepared from the
// fit's own: by [series.Prepared.Omitting] or [series.Prepared.Holding], on what its periodogram
// has as Prepared.
func (r *Result) Refit(ctx context.Context, prepared *series.Prepared) (*Result, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	opts := r.Periodogram.Options()
	if r.problem.options.Prewhiten {
		opts.Filter = nil // the fit chooses again
	}
	pg, err := periodogram.WithGaps(prepared, &opts)
	if err != nil {
		return nil, err
	}
	return FitContext(ctx, pg, r.Model, &r.problem.options)
}

// withDifferences returns the periodogram of the differences that a model takes, and their model.
// Without any it returns its arguments.
func withDifferences(pg *periodogram.Periodogram, model spectral.Model) (*periodogram.Periodogram, spectral.Model, error) {
	stationary, lags, err := spectral.Differenced(model)
	if err != nil || len(lags) == 0 {
		return pg, model, err
	}
	if err := checkPeriodogram(pg); err != nil {
		return nil, nil, err
	}
	if err := TraitsOf(pg).Check("a model with differences", ^Partial); err != nil {
		return nil, nil, err
	}
	prepared, err := pg.Prepared().Differenced(lags)
	if err != nil {
		return nil, nil, err
	}
	opts := pg.Options()
	pg, err = periodogram.WithGaps(prepared, &opts)
	return pg, stationary, err
}

// withCommonDifferences is [withDifferences] for models that must agree in theirs. One that is
// ill-formed stays as it is, for its fit to say so.
func withCommonDifferences(
	pg *periodogram.Periodogram, models []spectral.Model,
) (*periodogram.Periodogram, []spectral.Model, error) {
	var first spectral.Model
	var common []int
	stationary := slices.Clone(models)
	for i, model := range models {
		own, lags, err := spectral.Differenced(model)
		if err != nil {
			continue
		}
		if first == nil {
			first, common = model, lags
		}
		if stationary[i] = own; !slices.Equal(lags, common) {
			return nil, nil, fault.Errorf(ErrModel, "whittle: %v and %v take different differences, so their likelihoods "+
				"cannot be compared: give models with the same ones", first, model)
		}
	}
	if len(common) == 0 {
		return pg, models, nil
	}
	pg, _, err := withDifferences(pg, first)
	return pg, stationary, err
}

// checkSeasons returns an error unless the series shows each seasonal polynomial at work.
func (p *problem) checkSeasons() error {
	for _, polynomial := range p.space.Polynomials {
		if polynomial.Lag <= 1 || p.pg.Len() == 0 {
			continue
		}
		prepared := p.pg.Prepared()
		if err := prepared.CheckSeasons(polynomial.Lag); err != nil {
			return err
		}
		if reach := polynomial.Lag * polynomial.Order; p.pg.Len() <= reach {
			return fault.Errorf(ErrShort, "whittle: the series has %d values, and the seasonal terms of %v need at least %d: "+
				"use a longer series or fewer terms", len(prepared.Given.Values), p.model, prepared.Lost()+reach+1)
		}
	}
	return nil
}

// completed returns the periodogram of the series with, in each gap, its mean given all the observed
// values under the model at theta. Unless sigma is zero, it adds a draw of the error about that
// mean, at that standard deviation of the innovations (Durbin and Koopman, 2002). Under the model,
// such a series is as one without gaps. One of means alone would be too smooth.
func (p *problem) completed(ctx context.Context, theta []float64, sigma float64) (*periodogram.Periodogram, error) {
	prepared := *p.pg.Prepared()
	squares, err := p.newLeastSquares(&prepared, 0, "")
	if err != nil {
		return nil, err
	}
	s, err := squares.factor(ctx, theta)
	if err != nil {
		return nil, err
	}
	x, scale := slices.Clone(prepared.Values), p.residualScale()
	if sigma > 0 && !math.IsInf(sigma, 1) {
		const seed = 0x67617073 // not one with which the series itself is likely to have been simulated
		// A process that cannot be simulated is all but predictable, so its means will do.
		if u, err := (spectral.Process{Model: p.model, Params: theta}).Simulate(len(x), rand.NewPCG(seed, seed)); err == nil {
			floats.AddScaled(x, -sigma, u)
		}
	}
	s.fit(x, scale)
	prepared.Values = slices.Clone(prepared.Values)
	layout := gls.NewLayout(len(prepared.Given.Values), gls.Operator(prepared.Lags), prepared.Gaps, 0)
	layout.AddPulses(prepared.Values, -scale, s.Excess)
	opts := p.pg.Options()
	return periodogram.WithGaps(&prepared, &opts)
}
