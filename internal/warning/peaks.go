package warning

// Unpadded says that the harmonic F test looked only at the Fourier frequencies, and can miss a cycle between two.
func Unpadded() Warning {
	return newf("unpadded", "only the Fourier frequencies were searched, and a cycle between two of them can be missed "+
		"however strong it is: search between them too with --pad, or the option Pad")
}

// SlowPeak says that a significant peak has so long a period that it may be a trend or a shift in level.
func SlowPeak(peak int) Warning {
	return newf("slow_peak", "the period of peak %d is over a quarter of the length of the series, so it may be a trend or "+
		"a shift in level: try --detrend or --difference 1", peak)
}

// BroadPeak says that significant peaks lie so close together that they may be one cycle.
func BroadPeak(first, second int) Warning {
	return newf("broad_peak", "peaks %d and %d lie close together, and may be one cycle whose period or amplitude wanders: "+
		"a background with a peak of its own, such as --model 'ar(2)', tests for a line on top of that", first, second)
}

// ManyPeaks says that a series has more cycles than Fisher's test removes from its background.
func ManyPeaks(removed int) Warning {
	return newf("many_peaks", "cycles remain after %d were removed, so the later p-values are rough: "+
		"remove a season with --seasonal-means, or try another --model", removed)
}

// NoNoise says that a series is all but a sum of sinusoids, so that the background of its peaks means nothing.
func NoNoise() Warning {
	return newf("no_noise", "almost nothing is left once the cycles are removed, so the background and its checks "+
		"describe only the error of that removal")
}

// FewDrawsForPeaks says that a test has too few draws to find a peak significant at the 5% level.
func FewDrawsForPeaks(draws int) Warning {
	return newf("few_draws_for_peaks", "with %d draws no p-value can reach 0.05: give --draws 999, say", draws)
}

// LeakyBackground says that leakage spoils the background against which peaks are tested.
func LeakyBackground() Warning {
	return newf("leaky_background", "leakage from the strongest frequencies spoils the background, and may hide a cycle: "+
		"try --difference 1, --detrend or --taper hann")
}

// Alternation says that a series has a cycle of two values, which lies outside a search for peaks.
func Alternation() Warning {
	return newf("alternation", "the series alternates strongly from one value to the next, which is a cycle of two values "+
		"that the search leaves out: --seasonal-means with an even --period removes it")
}
