package testing

import (
	"fmt"
	"strings"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// parse sets dst to the choice that the text names.
func parse[T fmt.Stringer](dst *T, what string, text []byte, choices []T) error {
	for _, choice := range choices {
		if strings.EqualFold(choice.String(), strings.TrimSpace(string(text))) {
			*dst = choice
			return nil
		}
	}
	return fault.Errorf(ErrOption, "testing: unknown %s %q: use %s", what, text, joinNames(choices))
}

// joinNames lists the names of the choices, with commas between them.
func joinNames[T fmt.Stringer](choices []T) string {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = choice.String()
	}
	return strings.Join(names, ", ")
}
