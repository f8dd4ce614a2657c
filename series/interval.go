package series

import (
	"math"
	"time"
)

// Interval returns the time between two values, as the timeline gives it, and the name of its unit.
// Months and quarters are measured in "years", and other dates in "working days", "days", "hours",
// "minutes" or "seconds". The unit of [Numbers] has no name. Without a timeline of either kind the
// interval is 1, in "observations".
func (s Series) Interval() (interval float64, unit string) {
	switch t := s.Timeline.(type) {
	case Numbers:
		if t.Step > 0 && !math.IsInf(t.Step, 1) {
			return t.Step, ""
		}
	case Dates:
		const day = 24 * time.Hour
		switch {
		case t.Months > 0:
			return float64(t.Months) / 12, "years"
		case t.WorkingDays:
			return 1, "working days"
		case t.Step >= day:
			return float64(t.Step) / float64(day), "days"
		case t.Step >= time.Hour:
			return t.Step.Hours(), "hours"
		case t.Step >= time.Minute:
			return t.Step.Minutes(), "minutes"
		case t.Step > 0:
			return t.Step.Seconds(), "seconds"
		}
	}
	return 1, "observations"
}
