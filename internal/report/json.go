package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// Float is a number that JSON can always carry: the infinities become the
// strings "Infinity" and "-Infinity", and NaN becomes null.
type Float float64

// MarshalJSON implements [json.Marshaler].
func (f Float) MarshalJSON() ([]byte, error) {
	switch x := float64(f); {
	case math.IsNaN(x):
		return []byte("null"), nil
	case math.IsInf(x, 1):
		return []byte(`"Infinity"`), nil
	case math.IsInf(x, -1):
		return []byte(`"-Infinity"`), nil
	default:
		return json.Marshal(x)
	}
}

// UnmarshalJSON implements [json.Unmarshaler].
func (f *Float) UnmarshalJSON(data []byte) error {
	switch string(data) {
	case "null":
		*f = Float(math.NaN())
	case `"Infinity"`:
		*f = Float(math.Inf(1))
	case `"-Infinity"`:
		*f = Float(math.Inf(-1))
	default:
		return json.Unmarshal(data, (*float64)(f))
	}
	return nil
}

// Plain is the inverse of [Floats]. It returns nil for an empty list.
func Plain(x []Float) (out []float64) {
	for _, v := range x {
		out = append(out, float64(v))
	}
	return out
}

// Floats converts x for marshalling.
func Floats(x []float64) []Float {
	out := make([]Float, len(x))
	for i, v := range x {
		out[i] = Float(v)
	}
	return out
}

// Named marshals as an object whose keys keep their order.
type Named struct {
	Names  []string
	Values []float64
}

// MarshalJSON implements [json.Marshaler].
func (n Named) MarshalJSON() ([]byte, error) {
	objects := make([]json.Marshaler, len(n.Names))
	for i, name := range n.Names {
		objects[i] = Object(map[string]Float{name: Float(n.Values[i])})
	}
	return Merge(objects...)
}

// UnmarshalJSON implements [json.Unmarshaler].
func (n *Named) UnmarshalJSON(data []byte) (err error) {
	var values []Float
	n.Names, values, err = Members[Float](data)
	n.Values = Plain(values)
	return err
}

// Members returns the keys and the values of a JSON object, in their order. Null has none.
func Members[T any](data []byte) (keys []string, values []T, err error) {
	members := json.NewDecoder(bytes.NewReader(data))
	if first, err := members.Token(); err != nil || first == nil {
		return nil, nil, err
	} else if first != json.Delim('{') {
		return nil, nil, fmt.Errorf("%.20s is not an object of values by name", data)
	}
	for members.More() {
		key, err := members.Token()
		if err != nil {
			return nil, nil, err
		}
		var value T
		if err := members.Decode(&value); err != nil {
			return nil, nil, err
		}
		keys, values = append(keys, fmt.Sprint(key)), append(values, value)
	}
	return keys, values, nil
}

// In returns the values in the order of names, and reports whether it has just those.
// A program that has sorted the keys of an object may have changed their order.
func (n Named) In(names []string) (values []float64, ok bool) {
	for _, name := range names {
		i := slices.Index(n.Names, name)
		if i < 0 {
			return nil, false
		}
		values = append(values, n.Values[i])
	}
	return values, len(names) == len(n.Names)
}

// String lists the values as "a = 1, b = 2".
func (n Named) String() string {
	parts := make([]string, len(n.Names))
	for i, name := range n.Names {
		parts[i] = name + " = " + strconv.FormatFloat(n.Values[i], 'g', 6, 64)
	}
	return strings.Join(parts, ", ")
}

type object[T any] struct{ value T }

func (o object[T]) MarshalJSON() ([]byte, error) { return json.Marshal(o.value) }

// Object wraps a struct or a map for [Merge].
func Object[T any](value T) json.Marshaler { return object[T]{value} }

// Merge returns one JSON object with the members of all the given objects.
func Merge(objects ...json.Marshaler) ([]byte, error) {
	var members [][]byte
	for _, o := range objects {
		data, err := o.MarshalJSON()
		if err != nil {
			return nil, err
		}
		if len(data) > len("{}") {
			members = append(members, data[1:len(data)-1])
		}
	}
	return append(append([]byte{'{'}, bytes.Join(members, []byte{','})...), '}'), nil
}

// List returns s, or an empty list for nil, which would marshal as null.
func List[T any](s []T) []T {
	if s == nil {
		return []T{}
	}
	return s
}

// Decode is the UnmarshalJSON of the result dst, which is named by what. It reads the
// stored form S, and hands that to restore, which sets dst and returns "", or says what is
// wrong. It also reads an object whose keys are the names of dst's fields, as version 1 of
// the formats has for a result that was marshalled by value.
//
// The object must have each required key, so that the JSON of one kind of result cannot
// pass for another with every field zero. By the convention of encoding/json, null does
// nothing. The error is [fault.ErrOption].
func Decode[R, S any](data []byte, dst *R, what string, required []string, restore func(S) (problem string)) error {
	malformed := func(problem string) error {
		return fault.Errorf(fault.ErrOption, "the JSON holds no %s: %s", what, problem)
	}
	var members map[string]json.RawMessage
	if err := json.Unmarshal(data, &members); err != nil {
		return malformed(err.Error())
	}
	if members == nil {
		return nil
	}
	for _, key := range required {
		if _, ok := members[key]; ok {
			continue
		}
		if fields, ok := decodeFields[R](members); ok {
			*dst = fields
			return nil
		}
		if failure, failed := members["error"]; failed {
			return malformed(fmt.Sprintf("it records the error %s", failure))
		}
		return malformed(fmt.Sprintf("it has no key %q", key))
	}
	var stored S
	if err := json.Unmarshal(data, &stored); err != nil {
		return malformed(err.Error())
	}
	if problem := restore(stored); problem != "" {
		return malformed(problem)
	}
	return nil
}

// decodeFields reads a struct from members that all bear the names of its fields. A field
// of an interface type, such as a model, cannot be restored and stays nil.
func decodeFields[R any](members map[string]json.RawMessage) (result R, ok bool) {
	fields := reflect.ValueOf(&result).Elem()
	for name, data := range members {
		field := fields.FieldByName(name)
		if !field.CanSet() {
			return result, false
		}
		if field.Kind() != reflect.Interface && json.Unmarshal(data, field.Addr().Interface()) != nil {
			return result, false
		}
	}
	return result, len(members) > 0
}

// SameLen reports whether the lists all have one length.
func SameLen[T any](first []T, others ...[]T) bool {
	return !slices.ContainsFunc(others, func(other []T) bool { return len(other) != len(first) })
}

// UnequalLists is the problem of a stored form for which [SameLen] is false.
const UnequalLists = "its lists differ in length"
