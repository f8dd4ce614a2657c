package warning

import "fmt"

// CycleInBand says that a cycle lies among the frequencies from which the memory is estimated.
func CycleInBand(period float64, bandwidthBelow int) Warning {
	narrow := ""
	if bandwidthBelow > 0 {
		narrow = fmt.Sprintf("stay below it with --bandwidth %d, or ", bandwidthBelow)
	}
	return newf("cycle_in_band", "the band holds a peak at a period of about %.4g observations, and such a cycle distorts d: "+
		"%sremove it with --seasonal-means and its --period, or with its cosine and sine as --regressors", period, narrow)
}

// LevelShift says that Qu's test rejects long memory, and that the lowest frequencies are too
// strong, as after a shift in level.
func LevelShift(bandwidth, after int) Warning {
	return newf("level_shift", "the lowest %d ordinates do not follow one power law, and the first are too strong: "+
		"a shift in level or a trend may imitate long memory (one shift would fit best after value %d). "+
		"--method hou-perron allows for both, and --method local-whittle-noise for added noise, which looks alike",
		bandwidth, after)
}

// NotPowerLaw says that Qu's test rejects long memory, in a way that suggests short memory.
func NotPowerLaw(bandwidth int) Warning {
	return newf("not_power_law", "the lowest %d ordinates do not follow one power law, so d depends on the bandwidth: "+
		"short memory or a broad cycle is the likely cause, so try a smaller --bandwidth, or fit a model such as "+
		"arfima(1,d,0)", bandwidth)
}

// NotPowerLawAtCycle says that Qu's test rejects long memory in a band that holds a cycle.
func NotPowerLawAtCycle(bandwidth int) Warning {
	return newf("not_power_law", "the lowest %d ordinates do not follow one power law, and the peak among them may be "+
		"the cause: remove that cycle, or leave it out by a smaller --bandwidth, and test again", bandwidth)
}

// QuBeyondRange says that the memory is too high for the p-value of Qu's test.
func QuBeyondRange(d float64) Warning {
	return newf("memory_beyond_range", "at d = %.2f leakage can hide a departure from the power law, "+
		"so a large p-value says little: test the differences, with --difference 1", d)
}

// QuBelowRange says that the memory is too low for the p-value of Qu's test.
func QuBelowRange(d float64) Warning {
	return newf("memory_beyond_range", "at d = %.2f leakage bends the power law, so the test rejects too often: "+
		"if the series was differenced, test it with one difference fewer", d)
}

// TaperedBeyondRange says that tapered local Whittle does not hold at so high a memory.
func TaperedBeyondRange() Warning {
	return newf("memory_beyond_range",
		"from d = 1.5 the standard error does not hold: estimate d from the differences, with --difference 1, and add 1")
}

// FlatMemory says that a d far from the estimate fits almost as well, so that the standard error
// is too small.
func FlatMemory(d float64) Warning {
	return newf("flat_likelihood", "d = %.2f fits almost as well, so the standard error is too small: the band hardly "+
		"tells the memory from what is added to it; compare --method exact-local-whittle, and other values of --bandwidth", d)
}
