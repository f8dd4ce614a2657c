package warning

// UnevenOrdinates says that a comparison of models leaves out an ordinate on the pole of one.
func UnevenOrdinates() Warning {
	return newf("pole_ordinate", "some models leave out an ordinate on their pole, so the criteria of all leave it out")
}

// FailedCandidates says that some of the models in a comparison could not be fitted.
func FailedCandidates(failed, total int) Warning {
	return newf("failed_candidates", "%d of the %d models could not be fitted", failed, total)
}

// BestOnBound says that the chosen fit is on a bound.
func BestOnBound() Warning {
	return newf("on_bound",
		"the best fit is on a bound, where the criteria flatter it: consider the best of those that are not")
}

// BestHasHighestOrder says that the chosen order is the highest that was tried.
func BestHasHighestOrder() Warning {
	return newf("end_of_search", "the best model has the highest order that was fitted, so a higher one may be better")
}

// BestPowerAtEnd says that the chosen power is at an end of its grid.
func BestPowerAtEnd() Warning {
	return newf("end_of_search", "the best power is at an end of the grid, so the maximum may lie beyond it")
}

// LightestPenalty says that the chosen penalty is the lightest that was tried.
func LightestPenalty() Warning {
	return newf("end_of_search", "the lightest penalty is the best, so a higher order may fit better")
}

// LastBoostingStep says that boosting stopped at the last step of its path.
func LastBoostingStep() Warning {
	return newf("end_of_search", "this is the last step of the path, so a later one may be better: allow more steps")
}

// BoostedMemory says that a boosted d is not an estimate of the memory.
func BoostedMemory() Warning {
	return newf("boosted_memory",
		"a boosted d only shapes the curve, and is not an estimate of memory: fit the model for that")
}

// FlatProfile says that the power has no effect at order 0.
func FlatProfile() Warning { return newf("flat_profile", "at order 0 every power gives white noise") }

// PassedOver says that the fit with the lowest criterion was not chosen, because it is on a
// bound or has roots that nearly cancel.
func PassedOver(model string, gap float64) Warning {
	return newf("passed_over",
		"%s is lower by %.2f, but is passed over: it is on a bound or has roots that nearly cancel, "+
			"which the criteria flatter", model, gap)
}

// BestHasCancellingRoots says that the chosen fit has roots that nearly cancel.
func BestHasCancellingRoots() Warning {
	return newf("cancelling_roots", "the best fit has autoregressive and moving-average roots that nearly cancel, "+
		"so its coefficients mean little: it may be imitating a cycle or a season")
}
