package warning

// UnusedValues says that over a tenth of a series lies after the last of Welch's segments.
func UnusedValues(count int) Warning {
	return newf("unused_values", "the last %d values fill no whole segment and are not used: try another segment length or step", count)
}

// Anomalies says that seasonal means were removed from the series beforehand, and that the result allows for it.
func Anomalies(period int) Warning {
	return newf("anomalies", "the means of a season of %d values seem to have been removed from the series, "+
		"which empties the ordinates at its harmonics: the result allows for that", period)
}

// FitOfAnomalies says that seasonal means were removed from the series beforehand, and that a fit does not allow for it.
func FitOfAnomalies(period int) Warning {
	return newf("fit_of_anomalies", "the means of a season of %d values seem to have been removed from the series, "+
		"which a fit takes for dips in the spectrum: give --seasonal-means --period %[1]d", period)
}

// DrawsInGaps says that a test of residuals has a draw from the fit in each gap.
func DrawsInGaps(missing int) Warning {
	return newf("draws_in_gaps", "in the gaps, of which there are %d, the residuals are those of draws from the fit, "+
		"given the observed values: that costs the test some power", missing)
}

// SpectrumOfDifferences says that a spectrum is that of the differences which its model takes.
func SpectrumOfDifferences(left int) Warning {
	return newf("spectrum_of_differences", "the model takes differences, so the periodogram and every estimate "+
		"describe the %d values that those leave", left)
}
