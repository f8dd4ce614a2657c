package app

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

type forecastJob struct {
	fitting
	horizon   int
	tuning    spectral.ForecastOptions
	residuals bool
}

func (j *forecastJob) Flags(flags *pflag.FlagSet) {
	j.fitting.Flags(flags)
	flags.IntVar(&j.horizon, "horizon", 12, "the `NUMBER` of steps ahead")
	levelFlag(flags, &j.tuning.Level)
	flags.Func("mean", "the `MEAN` of the series, if it is known", func(text string) error {
		mean, err := parseNumber(text)
		j.tuning.Mean = &mean
		return err
	})
	flags.BoolVar(&j.residuals, "residuals", false, "also list the residuals of the fit")
}

func (j *forecastJob) Check() error {
	switch {
	case j.horizon < 1 || j.horizon > spectral.MaxHorizon:
		return fault.Errorf(fault.ErrOption, "--horizon is %d and must be from 1 to %d", j.horizon, spectral.MaxHorizon)
	case j.tuning.Mean != nil && j.detrend:
		return fault.Errorf(fault.ErrOption, "a series about a line has no one mean: leave out --mean or --detrend")
	}
	return j.fitting.Check()
}

func (j *forecastJob) Run(ctx context.Context, s input.Series, _ Env) (_ Report, err error) {
	var r forecastReport
	if r.fit, err = j.fit(ctx, s); err != nil {
		return nil, err
	}
	if r.forecast, err = r.fit.Forecast(ctx, j.horizon, &j.tuning); err == nil && j.residuals {
		r.residuals, err = r.fit.Residuals()
	}
	return r, err
}

// forecastReport is the report of the verb forecast.
type forecastReport struct {
	fit       *whittle.Result
	forecast  *spectral.Forecast
	residuals []float64 // nil unless they were asked for
}

func (r forecastReport) String() string {
	title := "Forecast"
	if r.forecast.Differences > 0 {
		title += fmt.Sprintf(", from the differences of order %d", r.forecast.Differences)
	}
	text := fmt.Sprintf("%v\n%s\n%v", r.fit, title, r.forecast)
	if r.residuals == nil {
		return text
	}
	rows := [][]string{{"time", "residual"}}
	for t, v := range r.residuals {
		rows = append(rows, []string{fmt.Sprint(t + 1), fmt.Sprintf("%.6g", v)})
	}
	return text + "\n" + report.Table(rows)
}

func (r forecastReport) MarshalJSON() ([]byte, error) {
	return report.Merge(r.fit, report.Object(struct {
		Forecast  *spectral.Forecast `json:"forecast"`
		Residuals []float64          `json:"residuals,omitempty"`
	}{r.forecast, r.residuals}))
}
