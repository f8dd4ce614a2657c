// Package report holds what results share in how they print and marshal.
package report

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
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

// Number formats x for a table: with the given decimals, or with three
// significant digits where those would show too few or too many.
func Number(x float64, decimals int) string {
	if size := math.Abs(x); size != 0 && (size >= 1e7 || size < math.Pow10(1-decimals)) {
		return strconv.FormatFloat(x, 'e', 2, 64)
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// Table lays out rows of cells, the first column to the left and the others
// to the right.
func Table(rows [][]string) string {
	var widths []int
	for _, row := range rows {
		for c, cell := range row {
			if c == len(widths) {
				widths = append(widths, 0)
			}
			widths[c] = max(widths[c], utf8.RuneCountInString(cell))
		}
	}
	var out strings.Builder
	for _, row := range rows {
		line := ""
		for c, cell := range row {
			pad := strings.Repeat(" ", widths[c]-utf8.RuneCountInString(cell))
			if c == 0 {
				line = cell + pad
			} else {
				line += "  " + pad + cell
			}
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return out.String()
}

// Warnings formats each warning on a line of its own.
func Warnings(warnings []string) string {
	var out strings.Builder
	for _, w := range warnings {
		out.WriteString("warning: " + w + "\n")
	}
	return out.String()
}
