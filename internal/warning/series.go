package warning

import (
	"fmt"
	"strings"
)

// FitWithGaps says that values are missing, and how the fit took them.
func FitWithGaps(missing, n int) Warning {
	return newf("gaps", "the fit leaves out what is missing, %d of %d values, and interpolates nothing: "+
		"that is right unless a value's size decides whether it is missing", missing, n)
}

// RivalMaximum says that the likelihood has another maximum, about as high as the estimate's. The
// gap is by how much it is lower. One outside the bounds may be higher.
func RivalMaximum(values string, gap float64) Warning {
	height := fmt.Sprintf("only %.2f lower", gap)
	if gap < 0 {
		height = fmt.Sprintf("outside the bounds and %.2f higher", -gap)
	}
	return newf("rival_maximum", "the log-likelihood has a rival maximum at %s, which is %s: the standard errors "+
		"describe only the estimate's own, so prefer a simpler model, or the intervals of wild-lr", values, height)
}

// MemoryBeyondReach says that an exact likelihood cannot reach the memory that the series shows.
func MemoryBeyondReach(reach, d float64, remedy string) Warning {
	return newf("nonstationary", "this likelihood keeps the memory d below %v, but the Whittle estimate is %.3f, "+
		"so the estimate and its standard error may mislead: %s", reach, d, remedy)
}

// TrendDifferencedAway says that a model's differences have removed the trend that was asked for.
func TrendDifferencedAway() Warning {
	return newf("trend_removed", "the model's two or more differences remove a straight line, so no trend is "+
		"estimated: for a drift, use a model with one difference")
}

// NoRegression says that the coefficients of a fit's regression could not be computed.
func NoRegression(reason error) Warning {
	return newf("no_regression", "the coefficients of the regression are not given (%v)", reason)
}

// ShortForExactML says that maximum likelihood is biased in a short series with long memory.
func ShortForExactML() Warning {
	return newf("biased_memory", "in a series this short, exact maximum likelihood puts d too low, and its tests "+
		"other than the bootstraps reject too often: use --reml")
}

// Unidentified says that a series may have no mean, or no slope. p is the p-value of that.
func Unidentified(name string, p float64) Warning {
	if p == 1 {
		return newf("unidentified", "under this fit the series wanders too much to have a %s, so the series cannot tell: "+
			"ask about its changes instead (--difference 1)", name)
	}
	return newf("unidentified", "the series may wander too much to have a %s (p = %.2g for a process that is not "+
		"stationary about it), so the series cannot tell: a longer one may", name, p)
}

// TooFewDrawsToReject says that a bootstrap is too small to reject anything at the level.
func TooFewDrawsToReject(draws int) Warning {
	return newf("too_few_draws", "%d draws can reject no value at this level, so the interval is open: ask for more", draws)
}

// OutliersOmitted says that wild values were made gaps.
func OutliersOmitted(numbers []int) Warning {
	if len(numbers) == 1 {
		return newf("outliers_omitted", "value %d is wild, and was made a gap", numbers[0])
	}
	list := strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ", ")
	return newf("outliers_omitted", "values %s are wild, and were made gaps", list)
}

// FewSeasons says that the Whittle estimate of a seasonal coefficient is biased.
func FewSeasons(name string) Warning {
	return newf("few_seasons", "with this few seasons the Whittle likelihood pulls %s towards 0, and of its tests and "+
		"intervals only the bootstraps allow for that: use the exact likelihood (--exact)", name)
}

// DriftLeftOut says that a series rises or falls steadily, and that a model with a difference ignores that.
func DriftLeftOut(slope float64) Warning {
	return newf("drift_left_out", "the series drifts by %.3g a step, which the model and its forecasts take to be zero: "+
		"to estimate it, add a trend (--detrend)", slope)
}
