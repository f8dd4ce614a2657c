package job

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/testing"
)

type compareVerb struct {
	transforming
	fitOptions unfitted
	options    orthogonal.CompareOptions

	other   series.Series
	otherPg *periodogram.Periodogram
}

func (j *compareVerb) declare(flags *pflag.FlagSet) {
	j.transforming.declare(flags)
	flags.Lookup("taper").Usage = "" // the error explains why there can be none
	j.fitOptions.declare(flags)
	countFlag(flags, &j.options.Shifts, "shifts", 2,
		"the `NUMBER` of shifts in the orthogonal sample (default 0.55 times the root of n)")
	countFlag(flags, &j.options.HalfWidth, "half-width", 1,
		"the `NUMBER` of ordinates on each side in the smoothing window (default 5% to 7.5% of n)")
}

func (j *compareVerb) check() error {
	return j.fitOptions.refuse("compare", "leave them out, or give each series to the verb interval")
}

func (j *compareVerb) against(others []series.Series) (analysis, error) {
	if err := checkPair("compare", others); err != nil {
		return nil, err
	}
	pg, err := j.periodogram(others[0])
	if err != nil {
		return nil, err
	}
	paired := *j
	paired.other, paired.otherPg = others[0], pg
	return &paired, nil
}

func (j *compareVerb) run(ctx context.Context, s series.Series, _ *Options) (*Result, error) {
	if j.otherPg == nil {
		return nil, fault.Errorf(ErrOption, "compare needs a second series: give it to Job.Against")
	}
	pg, err := j.periodogram(s)
	if err != nil {
		return nil, err
	}
	test, err := testing.EqualSpectra(ctx, pg, j.otherPg, &j.options)
	if err != nil {
		return nil, err
	}
	other := j.other
	r := &Result{With: &other, Tests: []Attempt[testing.Result]{{Method: test.Method, Result: test}}}
	r.warn("in the second series, ", other.Warnings, other.WarningCodes)
	return r, nil
}
