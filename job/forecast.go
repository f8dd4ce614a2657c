package job

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
)

type forecastVerb struct {
	fitting
	horizon   int
	tuning    spectral.ForecastOptions
	residuals bool
}

func (j *forecastVerb) declare(flags *pflag.FlagSet) {
	j.fitting.declare(flags)
	flags.IntVar(&j.horizon, "horizon", 12, "the `NUMBER` of steps ahead")
	levelFlag(flags, &j.tuning.Level)
	flags.Func("mean", "the `MEAN` of the series after any --log and --difference, if it is known", func(text string) error {
		mean, err := parseNumber(text)
		j.tuning.Mean = &mean
		return err
	})
	flags.BoolVar(&j.residuals, "residuals", false, "also list the residuals of the fit")
}

func (j *forecastVerb) check() error {
	switch {
	case j.horizon < 1 || j.horizon > spectral.MaxHorizon:
		return fault.Errorf(ErrOption, "--horizon is %d and must be from 1 to %d", j.horizon, spectral.MaxHorizon)
	case j.tuning.Mean != nil && j.steps.Trend:
		return fault.Errorf(ErrOption, "a series about a line has no one mean: leave out --mean or --detrend")
	}
	return j.fitting.check()
}

func (j *forecastVerb) run(ctx context.Context, s series.Series, _ *Options) (*Result, error) {
	r, err := j.fit(ctx, s)
	if err != nil {
		return nil, err
	}
	r.Forecast, err = r.Fit.Forecast(ctx, j.horizon, &j.tuning)
	if err == nil && j.residuals {
		r.Residuals, err = r.Fit.Residuals()
	}
	return r, err
}
