package warning

// UnusedValues says that over a tenth of a series lies after the last of Welch's segments.
func UnusedValues(count int) Warning {
	return newf("unused_values", "the last %d values fill no whole segment and are not used: try another segment length or step", count)
}
