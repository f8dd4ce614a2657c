package testing

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// coefficientOf returns the mean, the trend or the coefficient of a regressor. One that the model's
// differences have removed is not identified, and has the estimate of ordinary least squares.
func coefficientOf(ctx context.Context, fit *whittle.Result, name string) (whittle.Coefficient, error) {
	prepared := fit.Periodogram.Prepared()
	names := []string{series.MeanName}
	if prepared.Preparation.Trend {
		names = append(names, series.TrendName)
	}
	for _, r := range prepared.Others {
		names = append(names, r.Name)
	}
	if !slices.Contains(names, name) {
		return whittle.Coefficient{}, fault.Errorf(ErrParameter, "testing: the fit has no coefficient %q to test: "+
			"use %s, or add it to the preparation or the series", name, strings.Join(names, ", "))
	}
	regression, err := fit.Regression(ctx)
	if c, ok := regression.Named(name); ok || err != nil {
		return c, err
	}
	before, err := prepared.Preparation.Apply(prepared.Given)
	if err != nil {
		return whittle.Coefficient{}, err
	}
	columns, _ := before.Columns(0) // only future values can be lacking
	column := columns[slices.IndexFunc(columns, func(r series.Regressor) bool { return r.Name == name })].Values
	estimate := floats.Dot(before.Values, column) / floats.Dot(column, column)
	return whittle.Coefficient{Name: name, Estimate: estimate, StdErr: math.Inf(1)}, nil
}

// unidentified returns the p-value of the hypothesis that the process wanders too much for the named
// coefficient to have a meaning. It is the largest over the ways in which the model can do so.
func unidentified(ctx context.Context, fit *whittle.Result, name string) (p float64) {
	eq, err := fit.Equations()
	space, _ := spectral.SpaceOf(fit.Model) // the fit has checked it
	if err != nil {
		return 0 // no parameter is free
	}
	survived, _ := fit.Periodogram.Prepared().Survives(name)
	// test tests a value of one parameter against lower ones, or higher ones if sign is negative.
	test := func(parameter string, value, sign float64) {
		const near = 0.01 // a likelihood that is only for stationary series stops just short
		a := slices.Index(eq.Names, parameter)
		if a < 0 || value > eq.Bounds[a].Upper+near || value < eq.Bounds[a].Lower-near {
			return
		}
		theta := slices.Clone(eq.Root)
		theta[a] = max(eq.Bounds[a].Lower, min(value, eq.Bounds[a].Upper))
		gap := sign * (theta[a] - eq.Root[a])
		if under, err := fit.Likelihood().Maximize(ctx, theta, []int{a}); err == nil || errors.Is(err, ErrNumerical) {
			p = max(p, tail.Normal(signedRoot(max(0, 2*(fit.LogLik-under)/eq.Kappa), gap)))
		}
	}
	for _, pole := range space.Poles {
		if slope := cmp.Or(pole.Slope, 1); pole.Frequency == 0 {
			test(pole.Parameter, (float64(survived)+0.5-pole.Offset)/slope, slope)
		}
	}
	for _, polynomial := range space.Polynomials {
		if survived == 0 && polynomial.Sign < 0 && polynomial.Order == 1 {
			test(space.Names[polynomial.First], min(polynomial.Limit, nearUnitRoot), 1)
		}
	}
	// Maximum likelihood shuns d = 1/2 whatever the series, so its own test says little there.
	if d, ok := fit.Model.(spectral.LongMemory); ok && fit.Exact && fit.Nonstationary && survived == 0 && d.Memory(fit.Estimate) > 0 {
		return 1
	}
	return p
}

// nearUnitRoot stands for an autoregressive coefficient of 1, at which no likelihood is defined.
const nearUnitRoot = 0.999
