package job

import (
	"context"

	"github.com/fdinfer/fdinfer/series"
)

type fitVerb struct{ fitting }

func (j *fitVerb) run(ctx context.Context, s series.Series, _ *Options) (*Result, error) {
	fit, err := j.fit(ctx, s)
	if err != nil {
		return nil, err
	}
	return fitted(fit), nil
}
