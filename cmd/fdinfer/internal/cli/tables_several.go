package cli

import (
	"fmt"
	"strings"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/job"
	"github.com/fdinfer/fdinfer/periodogram"
)

// seriesNames returns the name of a result's series, or those of all that it takes together.
func seriesNames(r *job.Result) string {
	switch {
	case r.Coherence != nil:
		return strings.Join(r.Coherence.Names[:], " and ")
	case r.JointMemory != nil:
		return strings.Join(r.JointMemory.Names, ", ")
	}
	return r.Series.Name
}

// ofOtherSeries formats the warnings that come between those of the first series, which are printed
// already, and the given ones of the estimate.
func ofOtherSeries(r *job.Result, ofEstimate []string) string {
	return report.Warnings(r.Warnings[len(r.Series.Warnings) : len(r.Warnings)-len(ofEstimate)])
}

func printCoherence(r *job.Result, _ string) string {
	return ofOtherSeries(r, r.Coherence.Warnings) + shownCoherence(r).String()
}

// shownCoherence returns the estimate in the unit of time of tables and figures.
func shownCoherence(r *job.Result) *periodogram.CrossSpectrum {
	shown := *r.Coherence
	shown.Interval, shown.Unit = r.Interval, r.Unit
	return &shown
}

func printJointMemory(r *job.Result) string {
	return fmt.Sprintf("%sMemory by %v\nHave they the same memory? A small p-value says that they have not\n%s",
		ofOtherSeries(r, r.JointMemory.Warnings), r.JointMemory, testTable(r))
}
