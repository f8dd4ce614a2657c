package testing

import (
	"cmp"
	"context"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// seriesTest tests that a series is white noise, and fitTest that a fit leaves white noise. Their
// input has been checked, and they need not set the name of the method.
type (
	seriesTest func(context.Context, *periodogram.Periodogram, PortmanteauOptions) (*Result, error)
	fitTest    func(context.Context, *whittle.Result, PortmanteauOptions) (*Result, error)
)

// overLags gives a test in the time domain its checked options, and records its lags.
func overLags(test seriesTest) seriesTest {
	return func(ctx context.Context, pg *periodogram.Periodogram, o PortmanteauOptions) (*Result, error) {
		o, err := o.resolve(pg)
		if err != nil {
			return nil, err
		}
		r, err := test(ctx, pg, o)
		if err != nil {
			return nil, err
		}
		r.Lags = o.Lags
		return r, nil
	}
}

// residualsOf returns the series that a fit should have left white.
func residualsOf(ctx context.Context, fit *whittle.Result) ([]float64, error) {
	// A column for each season costs the square of their number. Without the columns only the first few
	// innovations differ, since regressedLike regresses them again.
	const mostSeasons = 64
	if pg := fit.Periodogram; pg.Prepared().Period > mostSeasons {
		return spectral.Process{Model: fit.Model, Params: fit.Estimate}.Innovations(ctx, pg.Detrended(), nil)
	}
	if fit.Traits()&byInnovations != 0 {
		return innovationsOf(ctx, fit, fit.Periodogram.Series)
	}
	return orthogonal.Residuals(fit)
}

// ofResiduals applies a test of a series to the residuals of a fit.
func ofResiduals(test seriesTest) fitTest {
	return func(ctx context.Context, fit *whittle.Result, o PortmanteauOptions) (*Result, error) {
		pg, err := await(ctx, fit.Periodogram.Len(), func() (*periodogram.Periodogram, error) {
			residuals, err := residualsOf(ctx, fit)
			if err != nil {
				return nil, err
			}
			return regressedLike(ctx, fit, fit.Periodogram, residuals)
		})
		if err != nil {
			return nil, err
		}
		o.Fitted = countFree(fit)
		if fit.Traits()&byInnovations != 0 {
			if o, err = o.resolve(pg); err != nil {
				return nil, err
			}
			if o.Fitted, err = countAbsorbed(ctx, fit, o.Lags); err != nil {
				return nil, err
			}
		}
		r, err := test(ctx, pg, o)
		if err != nil {
			return nil, err
		}
		if fit.Boundary || !fit.Converged {
			r.warn(warning.ResidualsOfDoubtfulFit())
		}
		if fit.Missing > 0 {
			r.warn(warning.DrawsInGaps(fit.Missing))
		}
		return r, nil
	}
}

// ofFlatFit applies a test of a fit to a series, by fitting white noise.
func ofFlatFit(test fitTest) seriesTest {
	const minLen = 7 // for three ordinates: the variance, one term, and one to spare
	return func(ctx context.Context, pg *periodogram.Periodogram, o PortmanteauOptions) (*Result, error) {
		if pg.Len() < minLen {
			return nil, fault.Errorf(ErrShort, "testing: the series has %d values, and the test needs at least %d",
				pg.Len(), minLen)
		}
		flat, err := whittle.FitContext(ctx, pg, spectral.EXP{}, nil)
		if err != nil {
			return nil, err
		}
		return test(ctx, flat, o)
	}
}

// ignoringFitted returns the result of a test that cannot allow for fitted parameters, with a
// warning if there are any.
func (o PortmanteauOptions) ignoringFitted(r *Result) *Result {
	if o.Fitted > 0 {
		r.warn(warning.FittedParametersIgnored())
	}
	return r
}

// finish names the method of a result, unless the test has failed or the context is done.
func finish(ctx context.Context, method string, r *Result, err error) (*Result, error) {
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	r.Method = method
	return r, nil
}
