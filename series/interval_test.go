package series_test

import (
	"testing"
	"time"

	"github.com/fdinfer/fdinfer/series"
)

func TestIntervalFollowsTheTimeline(t *testing.T) {
	for _, c := range []struct {
		timeline series.Timeline
		interval float64
		unit     string
	}{
		{nil, 1, "observations"},
		{series.Dates{}, 1, "observations"},
		{series.Numbers{}, 1, "observations"},
		{series.Numbers{Step: 0.0025}, 0.0025, ""},
		{series.Dates{Months: 3}, 0.25, "years"},
		{series.Dates{WorkingDays: true}, 1, "working days"},
		{series.Dates{Step: 7 * 24 * time.Hour}, 7, "days"},
		{series.Dates{Step: 6 * time.Hour}, 6, "hours"},
		{series.Dates{Step: 15 * time.Minute}, 15, "minutes"},
		{series.Dates{Step: 20 * time.Millisecond}, 0.02, "seconds"},
	} {
		if interval, unit := (series.Series{Timeline: c.timeline}).Interval(); interval != c.interval || unit != c.unit {
			t.Errorf("%v gives %v %q, want %v %q", c.timeline, interval, unit, c.interval, c.unit)
		}
	}
}
