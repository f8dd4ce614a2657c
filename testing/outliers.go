package testing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fdinfer/fdinfer/internal/gls"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/whittle"
)

// finding is the outcome of the check for wild values.
type finding struct {
	Check
	isShift bool // they are differences, which no gap would mend
}

// outlierCheck looks for wild values in the series as it was given, and then for wild differences,
// which are shifts in its level. e holds the innovations of the fit's series.
func outlierCheck(ctx context.Context, fit *whittle.Result, e []float64) (finding, error) {
	single, lags := footprint{1}, fit.Periodogram.Prepared().Lags
	if len(lags) == 0 {
		return single.check(ctx, fit, e)
	}
	value, err := footprint(gls.Operator(lags)).check(ctx, fit, e)
	if err != nil {
		return value, err
	}
	// A shift also passes for a run of wild values, so the shorter account wins.
	shift, err := single.check(ctx, fit, e)
	if !shift.Passed && (value.Passed || len(shift.Values) < len(value.Values)) {
		shift.Advice = "if the level shifts there, try a column of 0 and 1 for the shift in --regressors"
		shift.isShift = true
		return shift, err
	}
	return value, err
}

// check sets the suspects aside one by one, since each can mask the next, and then asks whether
// the fit has moved.
func (f footprint) check(ctx context.Context, fit *whittle.Result, e []float64) (finding, error) {
	check := finding{Check: Check{Method: "outlier", PValue: 1, Passed: true}}
	eq, err := fit.Equations()
	if err != nil {
		return check, nil //nolint:nilerr // without a free parameter there is no estimate to move
	}
	suspects, err := f.setAside(ctx, fit, e)
	if len(suspects) == 0 || err != nil {
		return check, err
	}
	shift, change := f.influence(ctx, fit, eq, suspects)
	// Under heavy tails several suspects are common, and their chance shifts add up.
	const jointShift = 3
	if alone, _ := f.influence(ctx, fit, eq, suspects[:1]); alone <= 1 && shift <= jointShift {
		return check, ctx.Err()
	}

	check.Passed, check.PValue = false, min(1, 2*float64(len(e))*tail.Normal(suspects[0].size))
	check.Advice = "if that is a fault in the data, try --outliers gap"
	var numbers []string
	for _, s := range suspects {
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

// OmitOutliers makes gaps of the wild values that [CheckFit] finds, and fits again. It repeats that
// up to three times, since one wild value can hide another. It returns the last fit, and the numbers
// of the values, counting from 1 in the series as it was given. The fit lists them in a warning.
// If there are none, it is the one that was given.
//
// The errors are those of CheckFit and of [whittle.FitSeries]. A taper cannot take gaps.
func OmitOutliers(ctx context.Context, fit *whittle.Result) (refit *whittle.Result, numbers []int, err error) {
	const rounds = 3
	for range rounds {
		positions, err := wildValues(ctx, fit)
		if err != nil {
			return nil, nil, err
		}
		if positions == nil {
			break
		}
		for _, t := range positions {
			numbers = append(numbers, t+1)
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

// wildValues returns the positions of those that the check finds, in the series as it was given.
func wildValues(ctx context.Context, fit *whittle.Result) (positions []int, err error) {
	if err := cmp.Or(ctx.Err(), adequacyCheck.admitFit(fit)); err != nil {
		return nil, err
	}
	if err := checkVaries(fit); err != nil {
		return nil, err
	}
	found, err := await(ctx, fit.Len(), func() (finding, error) {
		e, err := innovationsOf(ctx, fit, fit.Periodogram.Series)
		if err != nil {
			return finding{}, ctx.Err() // a fit without residuals has no wild ones, and fails another check
		}
		return outlierCheck(ctx, fit, e)
	})
	for _, number := range found.Values {
		if !found.isShift && !math.IsNaN(fit.Periodogram.Given()[number-1]) {
			positions = append(positions, number-1)
		}
	}
	return positions, err
}

// influence returns the largest shift of an estimate, in standard errors, when the suspects are
// replaced by their interpolations, and describes it. It is 0 if what is left cannot be fitted.
func (f footprint) influence(
	ctx context.Context, fit *whittle.Result, eq whittle.Equations, suspects []suspect,
) (most float64, change string) {
	x, theta := slices.Clone(fit.Periodogram.Series), slices.Clone(eq.Root)
	for _, s := range suspects {
		f.add(x, s.t, -s.excess*fit.Periodogram.Scale)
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
