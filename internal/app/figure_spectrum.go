package app

import (
	"context"
	"fmt"
	"math"

	"github.com/fdinfer/fdinfer/internal/app/figure"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

func (j *fitJob) Figure(_ context.Context, r Report, _ Env) (figure.Figure, error) {
	fit := r.(fitReport).Result
	band, err := fit.LogSpectrum(nil, nil)
	if err != nil {
		return figure.Figure{}, err
	}
	density := func(logs []float64) []float64 {
		for i, v := range logs {
			logs[i] = math.Exp(v)
		}
		return logs
	}
	panel := periodogramPanel(fit.Periodogram, j.chosenModel())
	panel.Add(
		figure.Layer{Label: percent(band.Level) + " pointwise band", Mark: figure.Band, Ink: figure.Blue, X: band.At, Y: density(band.Lower), Top: density(band.Upper)},
		figure.Layer{Label: "fitted spectrum", Ink: figure.Blue, X: band.At, Y: density(band.Estimate)},
	)
	return figure.Figure{Title: describe(fit), Panels: []figure.Panel{panel}}, nil
}

func (j *spectrumJob) Figure(_ context.Context, r Report, _ Env) (figure.Figure, error) {
	spectrum, title := r.(spectrumReport), "spectral density"
	panel := periodogramPanel(spectrum.pg, j.model)
	for i, a := range spectrum.curves {
		if a.err != nil {
			continue
		}
		c, ink, freq := a.result, figure.Blue+figure.Ink(i), spectrum.pg.Freq
		if c.Frequency != nil {
			freq = c.Frequency
		}
		panel.Add(figure.Layer{Label: c.Method, Ink: ink, X: freq, Y: plain(c.Density)})
		if c.Lower != nil {
			panel.Add(figure.Layer{Label: c.Method + ", " + percent(c.Level) + " pointwise band", Mark: figure.Band, Ink: ink, X: freq, Y: plain(c.Lower), Top: plain(c.Upper)})
		}
		if fit, ok := c.Fit.(*whittle.Result); ok && len(spectrum.curves) == 1 {
			title = describe(fit)
		}
	}
	return figure.Figure{Title: title, Panels: []figure.Panel{panel}}, nil
}

// periodogramPanel has a logarithmic scale of frequency, on which long memory is a
// straight line, unless a model is given that has none.
func periodogramPanel(pg *periodogram.Periodogram, model spectral.Model) figure.Panel {
	logarithmic := true
	switch model.(type) {
	case spectral.ARMA, spectral.EXP, spectral.GCM:
		logarithmic = false
	}
	ordinates := make([]float64, len(pg.Ordinates))
	for j, v := range pg.Ordinates {
		ordinates[j] = v * pg.Scale * pg.Scale
	}
	return figure.Panel{
		X:      figure.Axis{Label: "frequency, radians per observation", Log: logarithmic},
		Y:      figure.Axis{Label: "spectral density", Log: true},
		Layers: []figure.Layer{{Label: "periodogram", Mark: figure.Dots, Ink: figure.Grey, X: pg.Freq, Y: ordinates}},
	}
}

// describe names the model of a fit, with its estimates if they are few.
func describe(fit *whittle.Result) string {
	text := fit.Model.String()
	if len(fit.Names) <= 3 {
		for a, name := range fit.Names {
			text += fmt.Sprintf(", %s = %.3g", name, fit.Estimate[a])
		}
	}
	return text
}

func plain(values []report.Float) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = float64(v)
	}
	return out
}
