package figure

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/figure/internal/chart"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// Forecast shows the end of the fit's series, and then a fan of intervals about its forecast.
// The widest is at the forecast's level. Both are in the units that the series had before any
// logarithm and differences, so the fan of a forecast of logarithms is not symmetric.
// The line of the series breaks at each gap, and a value between two gaps is a dot.
func Forecast(fit *whittle.Result, forecast *spectral.Forecast) (*Figure, error) {
	if err := needData(fit); err != nil {
		return nil, err
	}
	complete := forecast != nil && len(forecast.Estimate) > 0 && len(forecast.Estimate) == len(forecast.StdErr) &&
		(!forecast.Log || len(forecast.Estimate) == len(forecast.Upper))
	if !complete || !(0 < forecast.Level && forecast.Level < 1) {
		return nil, fault.Errorf(ErrOption, "figure: the forecast is nil or incomplete: make it with the fit's Forecast")
	}
	horizon := len(forecast.Estimate)
	series := fit.Periodogram.Given()
	n, shown := len(series), min(len(series), max(100, 4*horizon))
	times := make([]float64, shown+horizon)
	floats.Span(times, float64(n-shown+1), float64(n+horizon))
	// The fan opens from the last value.
	ahead := func(z float64) []float64 { return slices.Concat(series[n-1:], quantiles(forecast, z)) }
	panel := chart.Panel{X: chart.Axis{Label: "observation"}, Y: chart.Axis{Label: "value"}}
	panel.Add(chart.Layer{Label: "series", Ink: chart.Grey, X: times[:shown], Y: series[n-shown:]})
	if alone := isolated(series[n-shown:]); alone != nil {
		panel.Add(chart.Layer{Mark: chart.Dots, Ink: chart.Grey, X: times[:shown], Y: alone})
	}
	levels := slices.DeleteFunc([]float64{0.5, 0.8}, func(level float64) bool { return level >= forecast.Level })
	levels = append(levels, forecast.Level)
	var names []string
	for _, level := range levels {
		names = append(names, percent(level))
	}
	for _, level := range levels {
		z := distuv.UnitNormal.Quantile((1 - level) / 2)
		panel.Add(chart.Layer{
			Label: "prediction intervals: " + strings.Join(names, ", "), Mark: chart.Band, Ink: chart.Blue,
			X: times[shown-1:], Y: ahead(z), Top: ahead(-z),
		})
	}
	label, title := "forecast", "forecast from "+describe(fit)
	if forecast.Log {
		label = "median forecast"
	}
	switch preparation := fit.Periodogram.Preparation(); {
	case preparation.Log && preparation.Differences > 0:
		title += ", for the differenced logarithms"
	case preparation.Log:
		title += ", for the logarithms"
	case preparation.Differences > 0:
		title += ", for the differences"
	}
	panel.Add(chart.Layer{Label: label, Ink: chart.Blue, X: times[shown-1:], Y: ahead(0)})
	return &Figure{Title: title, panels: []chart.Panel{panel}}, nil
}

// isolated returns the values that have no neighbour, which a line would not show, with NaN in
// place of the others. It returns nil if there are none.
func isolated(x []float64) (alone []float64) {
	missing := func(t int) bool { return t < 0 || t >= len(x) || math.IsNaN(x[t]) }
	for t := range x {
		if missing(t) || !missing(t-1) || !missing(t+1) {
			continue
		}
		if alone == nil {
			alone = slices.Repeat([]float64{math.NaN()}, len(x))
		}
		alone[t] = x[t]
	}
	return alone
}

// quantiles returns, for each step, the value whose normal score is z.
func quantiles(f *spectral.Forecast, z float64) []float64 {
	values := make([]float64, len(f.Estimate))
	if !f.Log {
		return floats.AddScaledTo(values, f.Estimate, z, f.StdErr)
	}
	// The logarithm is normal, so its quantiles are linear in z between the median and the upper limit.
	upper := -distuv.UnitNormal.Quantile((1 - f.Level) / 2)
	for h, median := range f.Estimate {
		values[h] = median * math.Pow(f.Upper[h]/median, z/upper)
	}
	return values
}
