package testing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/whittle"
)

// outlierCheck sets the suspects aside one by one, since each can mask the next, and then asks
// whether the fit has moved. e holds the innovations of the fit's series.
func outlierCheck(ctx context.Context, fit *whittle.Result, e []float64) (Check, error) {
	check := Check{Method: "outlier", PValue: 1, Passed: true}
	eq, err := fit.Equations()
	if err != nil {
		return check, nil //nolint:nilerr // without a free parameter there is no estimate to move
	}
	suspects, err := setAside(ctx, fit, e)
	if len(suspects) == 0 || err != nil {
		return check, err
	}
	shift, change := influence(ctx, fit, eq, suspects)
	// Under heavy tails several suspects are common, and their chance shifts add up.
	const jointShift = 3
	if alone, _ := influence(ctx, fit, eq, suspects[:1]); alone <= 1 && shift <= jointShift {
		return check, ctx.Err()
	}

	check.Passed, check.PValue = false, min(1, 2*float64(len(e))*tail.Normal(suspects[0].size))
	check.Advice = "if that is a fault in the data, try --outliers gap"
	var numbers []string
	for _, s := range withoutEchoes(suspects, fit.Periodogram.Prepared().Lags) {
		if number := numberOf(fit, s.t); !slices.Contains(check.Values, number) {
			check.Values, numbers = append(check.Values, number), append(numbers, strconv.Itoa(number))
		}
	}
	check.Text = fmt.Sprintf("value %s lies %.0f standard deviations from what the others predict",
		numbers[0], suspects[0].size)
	if len(numbers) == 1 {
		check.Text += "; without it " + change
	} else {
		check.Text += fmt.Sprintf(" (also wild: %s); without them %s", strings.Join(numbers[1:], ", "), change)
	}
	return check, ctx.Err()
}

// withoutEchoes drops the suspects that only repeat another. A difference at a lag makes one wild
// value appear again that much later, with the opposite sign.
func withoutEchoes(suspects []suspect, lags []int) []suspect {
	return slices.DeleteFunc(slices.Clone(suspects), func(later suspect) bool {
		return slices.ContainsFunc(suspects, func(s suspect) bool {
			return slices.Contains(lags, later.t-s.t) && s.excess*later.excess < 0
		})
	})
}

// OmitOutliers makes gaps of the wild values that [CheckFit] finds, and fits again. It repeats that
// up to three times, since one wild value can hide another. It returns the last fit, and the numbers
// of the values, counting from 1 in the series as it was given. The fit lists them in a warning.
// If there are none, it is the one that was given.
//
// The errors are those of CheckFit and of [whittle.FitSeries]. A taper cannot take gaps.
func OmitOutliers(ctx context.Context, fit *whittle.Result) (refit *whittle.Result, numbers []int, err error) {
	const rounds = 3
	for range rounds {
		adequacy, err := CheckFit(ctx, fit, nil)
		if err != nil {
			return nil, nil, err
		}
		var positions []int
		for _, check := range adequacy.Checks {
			for _, number := range check.Values {
				if !math.IsNaN(fit.Periodogram.Given()[number-1]) {
					numbers, positions = append(numbers, number), append(positions, number-1)
				}
			}
		}
		if positions == nil {
			break
		}
		prepared, err := fit.Periodogram.Prepared().Omitting(positions)
		if err != nil {
			return nil, nil, err
		}
		if fit, err = fit.Refit(ctx, prepared); err != nil {
			return nil, nil, err
		}
	}
	if slices.Sort(numbers); numbers != nil {
		warning.Add(&fit.Warnings, &fit.WarningCodes, warning.OutliersOmitted(numbers))
	}
	return fit, numbers, nil
}

// influence returns the largest shift of an estimate, in standard errors, when the suspects are
// replaced by their interpolations, and describes it. It is 0 if what is left cannot be fitted.
func influence(
	ctx context.Context, fit *whittle.Result, eq whittle.Equations, suspects []suspect,
) (most float64, change string) {
	x, theta := slices.Clone(fit.Periodogram.Series), slices.Clone(eq.Root)
	for _, s := range suspects {
		x[s.t] -= s.excess * fit.Periodogram.Scale
	}
	if _, err := fit.Likelihood().Refit(ctx, theta, x); err != nil && !errors.Is(err, ErrNumerical) {
		return 0, ""
	}
	for i, name := range eq.Names {
		if shift := math.Abs(theta[i]-eq.Root[i]) / fit.StdErr[slices.Index(fit.Names, name)]; shift > most {
			most, change = shift, fmt.Sprintf("%s would be %.3f and not %.3f", name, theta[i], eq.Root[i])
		}
	}
	return most, change
}
