package app

import (
	"context"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/app/figure"
)

// Figure shows the end of the series, and then a fan of intervals, of which the
// widest is at the level asked for.
func (j *forecastJob) Figure(_ context.Context, r Report, _ Env) (figure.Figure, error) {
	fit, forecast := r.(forecastReport).fit, r.(forecastReport).forecast
	series := fit.Periodogram.Series
	n, shown := len(series), min(len(series), max(100, 4*j.horizon))
	times := make([]float64, shown+j.horizon)
	floats.Span(times, float64(n-shown+1), float64(n+j.horizon))
	// The fan opens from the last value.
	ahead := func(z float64) []float64 {
		return slices.Concat(series[n-1:], floats.AddScaledTo(make([]float64, j.horizon), forecast.Estimate, z, forecast.StdErr))
	}
	panel := figure.Panel{X: figure.Axis{Label: "observation"}, Y: figure.Axis{Label: "value"}}
	panel.Add(figure.Layer{Label: "series", Ink: figure.Grey, X: times[:shown], Y: series[n-shown:]})
	levels := append(slices.DeleteFunc([]float64{0.5, 0.8}, func(level float64) bool { return level >= forecast.Level }), forecast.Level)
	var names []string
	for _, level := range levels {
		names = append(names, percent(level))
	}
	for _, level := range levels {
		z := distuv.UnitNormal.Quantile((1 - level) / 2)
		panel.Add(figure.Layer{Label: "prediction intervals: " + strings.Join(names, ", "), Mark: figure.Band, Ink: figure.Blue, X: times[shown-1:], Y: ahead(z), Top: ahead(-z)})
	}
	panel.Add(figure.Layer{Label: "forecast", Ink: figure.Blue, X: times[shown-1:], Y: ahead(0)})
	return figure.Figure{Title: "forecast from " + describe(fit), Panels: []figure.Panel{panel}}, nil
}
