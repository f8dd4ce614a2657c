package testing

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// nearIndependent holds the traits that leave the ordinates close to independent, once a method
// has allowed for the taper's κ. Every method that looks only at the fit's ordinates bears them.
const nearIndependent = whittle.Tapered | whittle.Partial | whittle.Filtered | whittle.Regressed

// remedied holds the traits that [whittle.Options.Prewhiten] can give to a fit.
const remedied = whittle.Filtered | whittle.Nyquist

// byExactLikelihood holds the traits of a fit by the exact likelihood.
const byExactLikelihood = whittle.Exact | whittle.Gapped

// byInnovations holds the traits of a fit whose residuals are its exact innovations.
const byInnovations = remedied | whittle.Regressed | byExactLikelihood

// byPairs holds the traits that a sum of products over the observed pairs of a series bears.
const byPairs = whittle.Tapered | whittle.Regressed | whittle.Gapped

// anyTraits holds every trait.
const anyTraits = ^whittle.Traits(0)

// needs says what a test asks of its input.
type needs struct {
	// fit says that estimating equations alone are not enough.
	fit bool

	// linear says that equations alone must be linear in the ordinates.
	linear bool

	// bears holds the traits that the test allows for, and bearsInFit those that it allows
	// for only if it has the fit itself.
	bears, bearsInFit whittle.Traits

	// interior says that the estimate must not be on a bound, where the score is not zero.
	interior bool

	// models holds those for which the test is defined, or is nil if it takes any.
	models []spectral.Model
}

// checkLinear returns an error if the named test needs equations that are linear in the
// ordinates, and these are not known to be.
func (n needs) checkLinear(name string, eq whittle.Equations) error {
	if !n.linear {
		return nil
	}
	if _, err := eq.Weights(eq.Root); err != nil {
		return fault.Errorf(ErrModel, "testing: %s needs a fit or linear equations, and %s", name, reason(err))
	}
	return nil
}

// check returns an error if the named test does not take an input with these traits. The fit
// is nil if the input is not one.
func (n needs) check(name string, traits whittle.Traits, fit *whittle.Result) error {
	if fit == nil {
		if n.fit {
			return fault.Errorf(ErrModel, "testing: %s needs a *whittle.Result, and not only its equations", name)
		}
		return traits.Check(name, n.bears)
	}
	if err := traits.Check(name, n.bears|n.bearsInFit); err != nil {
		return err
	}
	if n.models != nil && !slices.Contains(n.models, spectral.Builtin(fit.Model)) {
		return fault.Errorf(ErrModel, "testing: %s is only for the shapes %s, and the model, %v, has another",
			name, joinNames(n.models), fit.Model)
	}
	if n.interior && fit.Boundary {
		return fault.Errorf(ErrBoundary, "testing: the estimate is on a bound, where %s is not defined", name)
	}
	return nil
}

// withOthers adds to a refusal the names of those of all the tests that do take the input.
func withOthers[T fmt.Stringer](refusal error, all []T, refuse func(T) error) error {
	if refusal == nil {
		return nil
	}
	others := slices.DeleteFunc(slices.Clone(all), func(test T) bool { return refuse(test) != nil })
	text := reason(refusal)
	separator := ": "
	if strings.Contains(text, separator) {
		separator = "; " // after the refusal's own remedy
	}
	switch last := len(others) - 1; {
	case last == 0:
		text += fmt.Sprintf("%s%v still works", separator, others[0])
	case last > 0:
		text += fmt.Sprintf("%s%s and %v still work", separator, joinNames(others[:last]), others[last])
	}
	return fault.Errorf(refusal, "testing: %s", text)
}

// reason returns the text of an error of this module, without the name of its package.
func reason(err error) string {
	_, text, _ := strings.Cut(err.Error(), ": ")
	return text
}

// checkPeriodogram refuses one that did not come from package periodogram.
func checkPeriodogram(pg *periodogram.Periodogram) error {
	if pg == nil || pg.Len() < periodogram.MinLen || !(pg.Scale > 0) || len(pg.Freq) != len(pg.Ordinates) {
		return fault.Errorf(ErrOption, "testing: the periodogram is nil or incomplete: make it with periodogram.New")
	}
	return nil
}

// checkFit refuses a fit that did not come from package whittle, such as one decoded from JSON.
func checkFit(fit *whittle.Result) error {
	if fit == nil || fault.IsNil(fit.Model) || fit.Periodogram == nil || len(fit.Standardized) == 0 {
		return fault.Errorf(ErrOption,
			"testing: the fit is nil, incomplete or decoded from JSON: make it with whittle.Fit")
	}
	return nil
}

// freeEstimates returns those of the parameters that a fit has not fixed.
func freeEstimates(fit *whittle.Result) (theta []float64) {
	for a, fixed := range fit.Fixed {
		if !fixed {
			theta = append(theta, fit.Estimate[a])
		}
	}
	return theta
}

// countFree returns the number of parameters of the model that the fit has estimated.
func countFree(fit *whittle.Result) int { return len(freeEstimates(fit)) }

// lengthFor returns the length of series that would leave a fit this many ordinates, if it
// lacked as many as this one does, on its poles and outside its band.
func lengthFor(fit *whittle.Result, ordinates int) int {
	differences := fit.Periodogram.Len() - transformLen(fit.Periodogram)
	return 2*(ordinates+countLacking(fit)) + 1 + differences
}

// countLacking returns the number of the transform's frequencies that a fit leaves out. The fit
// must not have the ordinate at π.
func countLacking(fit *whittle.Result) int {
	return (transformLen(fit.Periodogram)-1)/2 - len(fit.Standardized)
}

// transformLen returns the n of a periodogram's frequencies, which a filter's differences lower.
func transformLen(pg *periodogram.Periodogram) int {
	if pg.Filter == nil {
		return pg.Len()
	}
	return pg.Len() - pg.Filter.Differences
}
