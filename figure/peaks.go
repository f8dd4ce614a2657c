package figure

import (
	"fmt"

	"github.com/fdinfer/fdinfer/figure/internal/chart"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/summit"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/whittle"
)

// Peaks shows a search for cycles: the periodogram above, and below it the statistic with its 5% limit for
// the whole search. The significant peaks are marked, or else the best one. The background is that which
// Fisher's test returned, or nil. Frequencies are in the unit of the peaks.
func Peaks(peaks *periodogram.Peaks, background *whittle.Result) (*Figure, error) {
	if peaks == nil || len(peaks.Freq) == 0 || len(peaks.Freq) != len(peaks.Statistic) {
		return nil, fault.Errorf(ErrOption,
			"figure: the peaks are nil, or were decoded and have no data: make them with testing.Fisher or periodogram.HarmonicF")
	}
	above, err := periodogramPanel(peaks.Periodogram, nil)
	if err != nil {
		return nil, err
	}
	if background != nil {
		band, err := background.LogSpectrum(nil, nil)
		if err != nil {
			return nil, err
		}
		above.Add(chart.Layer{Label: "background: " + describe(background), Ink: chart.Blue, X: band.At, Y: exponentials(band.Estimate)})
	}
	units := Units{Interval: peaks.Interval, Name: peaks.Unit}
	above = units.convert(above)
	above.Y.Label = "density"
	below := statisticPanel(peaks, units)
	const slow = 0.02 // cycles per observation, below which a linear scale would hide a peak at its edge
	above.X.Log = len(peaks.Peaks) > 0 && peaks.Peaks[0].Frequency*peaks.Interval < slow
	below.X = above.X
	return &Figure{Title: peaks.Settings, panels: []chart.Panel{above, below}}, nil
}

func statisticPanel(peaks *periodogram.Peaks, units Units) chart.Panel {
	const mostNamed = 3
	panel := chart.Panel{Y: chart.Axis{Label: "statistic"}}
	panel.Add(chart.Layer{Ink: chart.Grey, X: units.cycles(peaks.Freq), Y: peaks.Statistic})
	if freq := peaks.Periodogram.Freq; fault.Finite(peaks.Critical) {
		panel.Add(chart.Layer{
			Label: "5% limit for the whole search", Mark: chart.Dashed,
			X: units.cycles([]float64{freq[0], freq[len(freq)-1]}), Y: []float64{peaks.Critical, peaks.Critical},
		})
	}
	for i, peak := range peaks.Peaks {
		if i > 0 && peak.PValue > summit.Level {
			break
		}
		mark := chart.Layer{
			Label: "other significant peaks", Mark: chart.Crosses, X: []float64{peak.Frequency}, Y: []float64{peak.Statistic},
		}
		if i < mostNamed {
			relation := "="
			if peak.Bound {
				relation = "≤"
			}
			mark.Label = fmt.Sprintf("period %.4g %s, p %s %.2g",
				peak.Period, report.TimeUnit(peaks.Interval, peaks.Unit), relation, peak.PValue)
			mark.Mark, mark.Ink = chart.Points, chart.Orange+chart.Ink(i)
		}
		stem := chart.Layer{Ink: mark.Ink, X: []float64{peak.Frequency, peak.Frequency}, Y: []float64{0, peak.Statistic}}
		panel.Add(stem, mark)
	}
	return panel
}
