package testing

import (
	"fmt"
	"math"
	"strings"

	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// checker checks the residuals of a fit. This file says what would mend a failed check, in the
// words of the command.
type checker struct {
	fit    *whittle.Result
	period int // of the series, or 0

	// regressed is the periodogram of the fit, with any seasonal means that were removed beforehand.
	regressed *periodogram.Periodogram
}

// forCorrelation advises on residuals that are most correlated at the given lag.
func (c checker) forCorrelation(lag int, rho float64) string {
	const shortestSeason = 4
	switch {
	case c.period > 1 && (2*lag)%c.period == 0 && lag > 1:
		return c.forSeason(c.period)
	case lag >= shortestSeason && rho > 0 && 2*lag <= c.fit.Len():
		return fmt.Sprintf("if a season has %d values, %s; otherwise %s", lag, c.forSeason(lag), moreTerms)
	}
	return moreTerms
}

const moreTerms = "give --model more terms, or let the verb select choose them"

// forCycle advises on a cycle of the given period, which is ordinate j of the residuals, from 0.
func (c checker) forCycle(j int, period float64) string {
	// isHarmonic reports whether the cycle is within one ordinate of a multiple of the season's frequency.
	isHarmonic := func(season float64) bool {
		multiple := math.Round(season / period)
		return season > 1 && multiple >= 1 && math.Abs(multiple/season*period-1)*float64(j+1) < 1
	}
	const fewestSeasons = 4 // with fewer, a slow cycle cannot be told from a wandering level
	switch whole := math.Round(period); {
	case j == 0 && !c.fit.Periodogram.Preparation().Trend:
		return "try --detrend, --difference 1, or a column of 0 and 1 for the shift in --regressors"
	case j == 0:
		return "try --difference 1, or a column of 0 and 1 for the shift in --regressors"
	case isHarmonic(float64(c.period)):
		return c.forSeason(c.period)
	case isHarmonic(whole) && j+1 >= fewestSeasons:
		return fmt.Sprintf("if a season has %v values, %s; otherwise %s", whole, c.forSeason(int(whole)), forAnyCycle(period))
	}
	return forAnyCycle(period)
}

func forAnyCycle(period float64) string {
	return fmt.Sprintf("try --model 'fexp(2,period=%.4g)', or a sine and a cosine of that period in --regressors", period)
}

// forSeason names the ways to model a season that the fit has not yet taken.
func (c checker) forSeason(period int) string {
	prepared := c.fit.Periodogram.Prepared()
	var ways []string
	if prepared.Period != period && prepared.Lost() < period {
		flag := "--seasonal-means"
		if period != c.period {
			flag += fmt.Sprint(" --period ", period)
		}
		ways = append(ways, flag)
	}
	model := spectral.ARIMA{D: 1, Q: 1, SeasonalD: 1, SeasonalQ: 1, Period: period}
	if ways == nil {
		model = c.withSeasonalTerm(period)
	}
	return "try " + strings.Join(append(ways, fmt.Sprintf("--model '%s'", strings.ToLower(model.String()))), " or ")
}

// withSeasonalTerm returns the fit's model with one more seasonal term, or a simple one with such a term.
func (c checker) withSeasonalTerm(period int) spectral.ARIMA {
	model := spectral.ARIMA{Fractional: true}
	switch own := spectral.Builtin(c.fit.Model).(type) {
	case spectral.ARIMA:
		model = own
	case spectral.ARMA:
		model = spectral.ARIMA{P: own.P, Q: own.Q}
	case spectral.ARFIMA:
		model.P, model.Q = own.P, own.Q
	}
	prepared := c.fit.Periodogram.Prepared()
	for _, lag := range prepared.ModelLags() {
		if lag == 1 {
			model.D++
		} else {
			model.SeasonalD++
		}
	}
	if model.Period = period; model.SeasonalD > 0 && model.SeasonalQ == 0 {
		model.SeasonalQ++
	} else {
		model.SeasonalP++
	}
	return model
}
