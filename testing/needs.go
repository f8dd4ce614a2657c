package testing

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// needs says what a test asks of its input.
type needs struct {
	// fit says that estimating equations alone are not enough.
	fit bool

	// bears holds the traits that the test allows for, and bearsInFit those that it allows
	// for only if it has the fit itself.
	bears, bearsInFit whittle.Traits

	// interior says that the estimate must not be on a bound, where the score is not zero.
	interior bool

	// models holds those for which the test is defined, or is nil if it takes any.
	models []spectral.Model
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
	if n.models != nil && !slices.Contains(n.models, fit.Model) {
		return fault.Errorf(ErrModel, "testing: %s is only for %s, and the model is %v",
			name, joinNames(n.models), fit.Model)
	}
	if n.interior && fit.Boundary {
		return fault.Errorf(ErrBoundary, "testing: the estimate is on a bound, where %s is not defined", name)
	}
	return nil
}

// withOthers adds to a refusal the names of the tests that do take the input.
func withOthers[T fmt.Stringer](refusal error, all []T, refuse func(T) error) error {
	if refusal == nil {
		return nil
	}
	others := slices.DeleteFunc(all, func(test T) bool { return refuse(test) != nil })
	advice := "these tests apply as it is: " + joinNames(others)
	if len(others) == 0 {
		advice = "no other test applies as it is"
	}
	reason := strings.TrimPrefix(strings.TrimPrefix(refusal.Error(), "whittle: "), "testing: ")
	return fault.Errorf(refusal, "testing: %s; %s", reason, advice)
}
