package app

import (
	"context"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/whittle"
)

type fitJob struct{ fitting }

// fitReport is the report of the verb fit.
type fitReport struct{ *whittle.Result }

func (j *fitJob) Run(ctx context.Context, s input.Series, _ Env) (Report, error) {
	fit, err := j.fit(ctx, s)
	if err != nil {
		return nil, err
	}
	return fitReport{fit}, nil
}
