package job

import (
	"context"

	"github.com/fdinfer/fdinfer/series"
)

type fitVerb struct{ fitting }

func (j *fitVerb) run(ctx context.Context, s series.Series, _ *Options) (*Result, error) {
	return j.fit(ctx, s)
}
