package compat_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

// likeness says how closely today's JSON must match what is stored. New keys are always free.
type likeness struct {
	// relative is the error allowed in a number. That times floor is allowed in any.
	relative, floor float64

	// mayGrow frees the wording of messages, and lets lists of results or warnings gain entries.
	mayGrow bool
}

var (
	// recomputed allows for other processors. A search ends within about the root of the
	// rounding error, 1e-8, and later steps can magnify that.
	recomputed = likeness{relative: 1e-6, floor: 1e-3, mayGrow: true}

	// copied is for a result that has only been decoded and marshalled. Numbers that
	// marshalling derives from others may differ by rounding.
	copied = likeness{relative: 1e-14}
)

// differences lists the places under path at which got does not hold what is stored.
func (l likeness) differences(path, key string, stored, got any) (found []string) {
	differs := []string{fmt.Sprintf("%s is %.200s, and was %.200s", path, fmt.Sprint(got), fmt.Sprint(stored))}
	switch stored := stored.(type) {
	case map[string]any:
		object, ok := got.(map[string]any)
		if !ok {
			return differs
		}
		for _, key := range slices.Sorted(maps.Keys(stored)) {
			if value, ok := object[key]; ok {
				found = append(found, l.differences(path+"."+key, key, stored[key], value)...)
			} else {
				found = append(found, path+"."+key+" is missing")
			}
		}
	case []any:
		list, ok := got.([]any)
		grows := l.mayGrow && slices.Contains([]string{"warnings", "tests", "intervals", "estimates"}, key)
		if !ok || len(list) < len(stored) || len(list) > len(stored) && !grows {
			return differs
		}
		for i, entry := range stored {
			found = append(found, l.differences(fmt.Sprintf("%s[%d]", path, i), key, entry, list[i])...)
		}
	case float64:
		if x, ok := got.(float64); !ok || math.Abs(x-stored) > l.relative*max(math.Abs(stored), l.floor) {
			return differs
		}
	default:
		text, _ := got.(string)
		reworded := l.mayGrow && (key == "warnings" || key == "error") && text != ""
		if got != stored && !reworded {
			return differs
		}
	}
	return found
}

// check reports each place at which the JSON got does not hold what the stored JSON does.
func (l likeness) check(t *testing.T, what string, stored, got []byte) {
	t.Helper()
	for _, difference := range l.differences(what, "", parse[any](t, stored), parse[any](t, got)) {
		t.Error(difference)
	}
}

func parse[T any](t *testing.T, data []byte) (value T) {
	t.Helper()
	testkit.Must(t, json.Unmarshal(data, &value))
	return value
}

func marshal[T any](t *testing.T, value T) []byte {
	t.Helper()
	data, err := json.Marshal(value)
	testkit.Must(t, err)
	return data
}

// decodesAs checks that stored JSON decodes as a T, which prints, and marshals back to the same
// content by value and by pointer.
func decodesAs[T any](t *testing.T, what string, stored []byte) {
	t.Helper()
	decoded := new(T)
	if err := json.Unmarshal(stored, decoded); err != nil {
		t.Errorf("%s does not decode: %v", what, err)
		return
	}
	copied.check(t, what+" by pointer", stored, marshal(t, decoded))
	copied.check(t, what+" by value", stored, marshal(t, *decoded))
	if printable, ok := any(decoded).(fmt.Stringer); ok {
		_ = printable.String() // it must not panic
	}
}

func TestTheComparisonSeesEveryKindOfChange(t *testing.T) {
	const stored = `{"p":0.5,"m":"lr","x":[1],"tests":[{"ok":true}],"warnings":["a"]}`
	for got, want := range map[string]int{
		`{"p":0.50000001,"m":"lr","x":[1],"tests":[{"ok":true},{}],"warnings":["b","c"],"new":1}`: 0,
		`{"p":0.50001,"m":"wald","x":[1,2],"tests":[{"ok":false}],"warnings":[]}`:                 5,
		`{"p":"0.5","x":null,"tests":[{},{"ok":true}],"warnings":[1]}`:                            5,
	} {
		found := recomputed.differences("", "", parse[any](t, []byte(stored)), parse[any](t, []byte(got)))
		if len(found) != want {
			t.Errorf("%s has the differences %q, want %d", got, found, want)
		}
	}
}
