package testing

import (
	"cmp"
	"context"
	"iter"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// cepstralScore is the test [CepstralScore] of a fit.
func cepstralScore(ctx context.Context, fit *whittle.Result, o PortmanteauOptions) (*Result, error) {
	lags, terms, err := o.cepstralTerms(ctx, fit)
	if err != nil {
		return nil, err
	}
	sum, err := squaredScore(ctx, fit, slices.Values(terms))
	if err != nil {
		return nil, err
	}
	r := referred(sum/float64(len(fit.Freq)), len(terms), fit)
	r.Lags = lags
	return r, nil
}

// cepstralRatio is the test [CepstralLR] of a fit.
func cepstralRatio(ctx context.Context, fit *whittle.Result, o PortmanteauOptions) (*Result, error) {
	lags, terms, err := o.cepstralTerms(ctx, fit)
	if err != nil {
		return nil, err
	}
	r, err := extendedRatio(ctx, fit, terms)
	if err != nil {
		return nil, err
	}
	r.Lags = lags
	return r, nil
}

// cepstralScoreOfSeries is the test [CepstralScore] of white noise.
func cepstralScoreOfSeries(ctx context.Context, pg *periodogram.Periodogram, o PortmanteauOptions) (*Result, error) {
	if !o.Asymptotic {
		return ofFlatFit(cepstralScore)(ctx, pg, o)
	}
	// The limit of the information is an integral over all frequencies.
	if err := whittle.TraitsOf(pg).Check("the asymptotic form of score", anyTraits&^whittle.Partial); err != nil {
		return nil, fault.Errorf(err, "testing: %s, or leave out Asymptotic", reason(err))
	}
	return ofFlatFit(asymptoticScore)(ctx, pg, o)
}

// asymptoticScore takes the information of a fit of white noise to be n times the identity.
func asymptoticScore(ctx context.Context, flat *whittle.Result, o PortmanteauOptions) (*Result, error) {
	lags, err := o.cepstralLags(flat)
	if err != nil {
		return nil, err
	}
	sum, err := squaredScore(ctx, flat, cosines(flat.Freq, lags))
	if err != nil {
		return nil, err
	}
	r := referred(sum/float64(transformLen(flat.Periodogram)), lags, flat)
	r.Lags = lags
	return r, nil
}

// cepstralRatioOfSeries is the test [CepstralLR] of white noise.
func cepstralRatioOfSeries(ctx context.Context, pg *periodogram.Periodogram, o PortmanteauOptions) (*Result, error) {
	return ofFlatFit(ratioAgainstGCM)(ctx, pg, o)
}

// ratioAgainstGCM compares a fit of white noise with one of GCM(λ,K).
func ratioAgainstGCM(ctx context.Context, flat *whittle.Result, o PortmanteauOptions) (*Result, error) {
	lags, err := o.cepstralLags(flat)
	if err != nil {
		return nil, err
	}
	wider, err := whittle.FitContext(ctx, flat.Periodogram, spectral.GCM{Lambda: o.Lambda, K: lags}, nil)
	if err != nil {
		return nil, err
	}
	r := nestedRatio(flat, wider, lags)
	r.Lags = lags
	return r, nil
}

// cepstralLags returns the number of coefficients to add to a fit.
func (o PortmanteauOptions) cepstralLags(fit *whittle.Result) (int, error) {
	n := fit.Periodogram.Len()
	// The terms must also leave most of the fit's ordinates to spare, which matters in a band.
	seasonal := min(o.seasonalLags(n), spectral.MaxTerms, (len(fit.Freq)+1)/2)
	lags := cmp.Or(o.Lags, max(1, min(n/10, 10), seasonal))
	if lags < 1 || lags > spectral.MaxTerms {
		return 0, fault.Errorf(ErrOption, "testing: the number of lags is %d and must be from 1 to %d",
			lags, spectral.MaxTerms)
	}
	return lags, checkRoom(fit, lags)
}

// cepstralTerms returns the number of lags, and the [novelTerms] of their cosines.
func (o PortmanteauOptions) cepstralTerms(ctx context.Context, fit *whittle.Result) (int, [][]float64, error) {
	lags, err := o.cepstralLags(fit)
	if err != nil {
		return 0, nil, err
	}
	terms, err := novelTerms(ctx, fit, lags, cosines(fit.Freq, lags))
	if err != nil {
		return 0, nil, err
	}
	if len(terms) == 0 {
		return 0, nil, fault.Errorf(ErrOption, "testing: %v already fits the first %d lags, so no degrees of "+
			"freedom are left: use more lags", fit.Model, lags)
	}
	return lags, terms, nil
}

// cosines yields 2cos(kω) at the frequencies, for each k = 1, ..., lags in turn and in the same
// slice. They come one at a time so that the caller can stop between them.
func cosines(freq []float64, lags int) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		// Turning exp(ikω) by exp(iω) is much faster than a cosine, and its error grows only as k.
		turn := make([]complex128, len(freq))
		for j, w := range freq {
			turn[j] = cmplx.Rect(1, w)
		}
		power, term := slices.Clone(turn), make([]float64, len(freq))
		for range lags {
			for j := range term {
				term[j] = 2 * real(power[j])
				power[j] *= turn[j]
			}
			if !yield(term) {
				return
			}
		}
	}
}

// squaredScore returns the squared length of the score for the terms.
func squaredScore(ctx context.Context, fit *whittle.Result, terms iter.Seq[[]float64]) (sum float64, err error) {
	residuals := fit.PearsonResiduals()
	for term := range terms {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		score := floats.Dot(term, residuals)
		sum += score * score
	}
	return sum, nil
}
