package cli

import (
	"context"

	"github.com/fdinfer/fdinfer/figure"
	"github.com/fdinfer/fdinfer/job"
)

// printPeaks gives periods in the units of the file, and then the background that they were tested against.
func printPeaks(r *job.Result, fit string) string {
	peaks, err := r.Peaks.In(r.Interval, r.Unit)
	if err != nil {
		peaks = r.Peaks // which names its own unit
	}
	if r.Fit == nil {
		return peaks.String()
	}
	text := peaks.String()
	if !r.Adequacy.Adequate {
		text += "the background fails a check below, so these p-values may be far off\n"
	}
	title := "The background"
	if len(r.Fit.Periodogram.Prepared().Others) > len(r.Series.Regressors) {
		title += ", after the clear cycles are regressed out"
	}
	return text + "\n" + title + "\n" + fit
}

func drawPeaks(_ context.Context, r *job.Result, _ *job.Options) (*figure.Figure, error) {
	peaks, err := r.Peaks.In(r.Interval, r.Unit)
	if err != nil {
		return nil, err
	}
	return figure.Peaks(peaks, r.Fit)
}
