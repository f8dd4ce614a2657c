package report

import "strings"

// TimeUnit returns the name of the unit in which the time between observations is interval. That is
// unit, a plural such as "years", unless it is empty.
func TimeUnit(interval float64, unit string) string {
	switch {
	case unit != "":
		return unit
	case interval == 1:
		return "observations"
	}
	return "units of time"
}

// CyclesPer returns the name of the unit of frequency that goes with [TimeUnit].
func CyclesPer(interval float64, unit string) string {
	if unit == "" && interval != 1 {
		return "cycles per unit of time"
	}
	return "cycles per " + strings.TrimSuffix(TimeUnit(interval, unit), "s")
}
