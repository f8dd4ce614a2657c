package testing

import (
	"cmp"
	"context"

	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// WhittleScore tests that a series comes from the given process, with every
// parameter and σ² as given, by [Hotelling]'s test of the [orthogonal.Score]
// (Subba Rao, 2017, Example 2.2d). To leave some of them as nuisance parameters,
// use [OrthogonalScore]. Of the options it uses Orthogonal.
func WhittleScore(
	ctx context.Context, pg *periodogram.Periodogram, process spectral.Process, opts *Options,
) (*Result, error) {
	if err := cmp.Or(ctx.Err(), whittleScoreCheck.admitSeries(pg)); err != nil {
		return nil, err
	}
	o, err := resolved(opts)
	if err != nil {
		return nil, err
	}
	s, err := orthogonal.Score(pg, process, o.Orthogonal.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	r, err := hotelling(ctx, s, nil)
	if err != nil {
		return nil, err
	}
	r.Method = whittleScoreCheck.name
	if pg.Len() < shortForOrthogonal*len(s.Names) {
		r.warn(warning.ShortForWhittleScore())
	}
	return r, nil
}
