package testing

import (
	"cmp"
	"context"

	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
)

// EqualSpectra tests that two series of one length have the same spectrum, in
// level as well as in shape. They may be correlated with each other. The statistic
// is the studentized distance of [orthogonal.Compare], which is referred to the
// upper tail of Student's t on 2M-1 degrees of freedom.
//
// With the default options it rejects 5% to 8% of true nulls at the 5% level.
func EqualSpectra(ctx context.Context, x, y *periodogram.Periodogram, opts *orthogonal.CompareOptions) (*Result, error) {
	if err := cmp.Or(ctx.Err(), equalSpectraCheck.admitSeries(x), equalSpectraCheck.admitSeries(y)); err != nil {
		return nil, err
	}
	x, period := x.AsAnomalies()
	y, otherPeriod := y.AsAnomalies()
	c, err := orthogonal.Compare(x, y, opts.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	r := &Result{Statistic: c.Studentized(), DF: len(c.Copies) - 1, Shifts: len(c.Copies) / 2}
	r.PValue = tail.StudentT(r.Statistic, r.DF)
	if opts != nil && (opts.HalfCircle || opts.Unwhitened || opts.EstimatePower) {
		r.warn(warning.PublishedComparison())
	}
	return finish(ctx, equalSpectraCheck.name, r.ofAnomalies(cmp.Or(period, otherPeriod)), nil)
}
