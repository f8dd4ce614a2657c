package app

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/testing"
)

// inferring holds the options that the verbs test and interval share.
type inferring struct {
	fitting
	drawing
	methods     []testing.Method
	alternative testing.Alternative
	orthogonal  orthogonal.Options
}

func (i *inferring) flags(flags *pflag.FlagSet) {
	i.fitting.Flags(flags)
	choicesFlag(flags, &i.methods, "method", "fdes-wald,wald,lr,bootstrap-lr", testing.Methods())
	alternativeFlag(flags, &i.alternative)
	countFlag(flags, &i.orthogonal.Shifts, "shifts", 1, "the `NUMBER` of shifts of the orthogonal methods (default 10)")
	i.drawing.Flags(flags)
}

// usualMethods returns those that run by default.
func (i *inferring) usualMethods() []testing.Method {
	if i.options.Debiased {
		return []testing.Method{testing.Wald, trusted}
	}
	return []testing.Method{testing.FDESWald, testing.Wald, testing.LR, trusted}
}

// alternativeFlag declares --alternative.
func alternativeFlag(flags *pflag.FlagSet, dst *testing.Alternative) {
	flags.Func("alternative", "the `SIDE` of the null on which the truth may lie: two-sided, greater or less (default two-sided)", func(text string) error {
		return dst.UnmarshalText([]byte(text))
	})
}

// checkFree checks that a flag names free parameters.
func (i *inferring) checkFree(space spectral.Space, flag string, names []string) error {
	for _, name := range names {
		if _, err := checkName(space, flag, name); err != nil {
			return err
		}
		if _, fixed := i.options.Fixed[name]; fixed {
			return fault.Errorf(fault.ErrParameter, "%s and --fix both name %s: leave it out of one", flag, name)
		}
	}
	return nil
}

func (i *inferring) testOptions(env Env, label string) *testing.Options {
	return &testing.Options{Alternative: i.alternative, Orthogonal: i.orthogonal, Draws: i.draws, Seed: i.seed, Workers: env.Workers, Progress: env.progress(label)}
}

// attempt is the result of one method, or the reason that it could not run.
type attempt[R json.Marshaler] struct {
	method    string
	parameter string // of an interval
	result    R
	err       error
}

func (a attempt[R]) MarshalJSON() ([]byte, error) {
	if a.err == nil {
		return a.result.MarshalJSON()
	}
	return json.Marshal(struct {
		Method    string `json:"method"`
		Parameter string `json:"parameter,omitempty"`
		Error     string `json:"error"`
	}{a.method, a.parameter, a.err.Error()})
}

// failure returns an error if no method could run.
func failure[R json.Marshaler](attempts []attempt[R]) error {
	var errs []error
	for _, a := range attempts {
		if a.err == nil {
			return nil
		}
		errs = append(errs, fmt.Errorf("%s: %w", a.method, a.err))
	}
	return errors.Join(errs...)
}

// remarks lists each error and warning once, after the methods that gave it.
func remarks[R json.Marshaler](attempts []attempt[R], warnings func(R) []string) string {
	type remark struct{ kind, text string }
	var order []remark
	methods := map[remark][]string{}
	add := func(r remark, method string) {
		if methods[r] == nil {
			order = append(order, r)
		}
		if !slices.Contains(methods[r], method) {
			methods[r] = append(methods[r], method)
		}
	}
	for _, a := range attempts {
		if a.err != nil {
			add(remark{"error", a.err.Error()}, a.method)
			continue
		}
		for _, text := range warnings(a.result) {
			add(remark{"warning", text}, a.method)
		}
	}
	var out strings.Builder
	for _, r := range order {
		fmt.Fprintf(&out, "%s (%s): %s\n", r.kind, strings.Join(methods[r], ", "), r.text)
	}
	return out.String()
}
