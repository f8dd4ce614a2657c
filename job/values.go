package job

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/spectral"
)

// parseNumber reads a finite number.
func parseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(text), "−", "-"), 64)
	if err != nil || !fault.Finite(x) {
		return 0, fault.Errorf(ErrOption, "%q is not a finite number", text)
	}
	return x, nil
}

// parseAssignments adds values of the form phi1=0,d=0.4 to dst.
func parseAssignments(dst map[string]float64, text string) error {
	for part := range strings.SplitSeq(text, ",") {
		name, value, ok := strings.Cut(part, "=")
		if name = strings.TrimSpace(name); !ok || name == "" {
			return fault.Errorf(ErrOption,
				"%q is not NAME=VALUE: write values with a decimal point, as in phi1=0,d=0.4", part)
		}
		if _, repeated := dst[name]; repeated {
			return fault.Errorf(ErrOption, "%s is given twice: give it one value", name)
		}
		x, err := parseNumber(value)
		if err != nil {
			return err
		}
		dst[name] = x
	}
	return nil
}

// assignmentsFlag declares a flag that gives values to parameters.
func assignmentsFlag[M ~map[string]float64](flags *pflag.FlagSet, dst *M, name, usage string) {
	*dst = M{}
	flags.Func(name, usage, func(text string) error { return parseAssignments(*dst, text) })
}

// checkName returns the position of a parameter that a flag names.
func checkName(space spectral.Space, flag, name string) (int, error) {
	a := slices.Index(space.Names, name)
	switch {
	case len(space.Names) == 0:
		return 0, fault.Errorf(ErrParameter,
			"%s names %q, and the model has no parameter: choose another --model", flag, name)
	case a < 0:
		return 0, fault.Errorf(ErrParameter, "%s names %q, which is not a parameter of the model: use %s, "+
			"or another --model", flag, name, strings.Join(space.Names, ", "))
	}
	return a, nil
}

// checkValues checks that each value names a parameter and is within its bounds.
func checkValues(space spectral.Space, flag string, values map[string]float64) error {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		a, err := checkName(space, flag, name)
		if err != nil {
			return err
		}
		v := values[name]
		if !space.Bounds[a].Contains(v) {
			return fault.Errorf(ErrRegion,
				"%s gives %s the value %v, outside its bounds %v: give one within them", flag, name, v, space.Bounds[a])
		}
		for _, p := range space.Polynomials {
			if a == p.First+p.Order-1 && !(-1 < v && v < 1) {
				return fault.Errorf(ErrRegion, "%s gives %s the value %v, "+
					"outside the stationary and invertible bounds: give one between -1 and 1", flag, name, v)
			}
		}
	}
	return nil
}
