package warning

// Prewhitened says that the series was filtered before its transform, to avoid leakage.
func Prewhitened(differences, order int) Warning {
	return newf("prewhitened",
		"the spectrum spans so wide a range that the plain periodogram would leak, so the series was prewhitened "+
			"(differences: %d, autoregressive order: %d); the estimates still describe the series itself", differences, order)
}

// NyquistIncluded says that the fit includes the ordinate at the highest frequency, which it usually leaves out.
func NyquistIncluded() Warning {
	return newf("prewhitened", "the series alternates strongly from one value to the next, "+
		"so the fit includes the ordinate at a period of 2, which it usually leaves out")
}

const prewhitenAdvice = "use --prewhiten auto, or the option Prewhiten of the fit"

// Leakage says that leakage spoils a fit that was not allowed to prewhiten its series.
func Leakage(inflation float64) Warning {
	return newf("leakage", "leakage from the strongest frequencies makes sigma2 %.3g times too large, "+
		"and the estimates and tests may be far off: %s", inflation, prewhitenAdvice)
}

// NyquistHidden says that a fit that was not allowed to prewhiten misses a strong alternation.
func NyquistHidden() Warning {
	return newf("leakage", "the series alternates strongly from one value to the next, which this fit cannot see: %s",
		prewhitenAdvice)
}

// Drift says that a prewhitened series rises or falls by more than its model explains.
func Drift(step float64) Warning {
	return newf("drift", "the series drifts by %.3g a step, more than the model explains; "+
		"the prewhitened fit is not affected, and its forecasts continue the drift", step)
}

// CurvedTrend says that a prewhitened series follows a curve that its model does not explain.
func CurvedTrend(degree int) Warning {
	return newf("curved_trend",
		"the series follows a curve, more than the model explains; the prewhitened fit is not affected, "+
			"but its forecasts do not continue the curve: take logarithms or %d differences beforehand", degree)
}

// LoneValue says that a series is constant but for one value.
func LoneValue() Warning {
	return newf("lone_value", "every ordinate is the same, as in a series that is constant but for one value, "+
		"so the fit means nothing: check that it is the right series")
}
