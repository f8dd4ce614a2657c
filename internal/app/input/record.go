package input

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// Record is a JSON object that holds one series, in the member values, and may name
// it, in series.
type Record struct {
	// Name is that of the series, or empty.
	Name string

	// Others holds the remaining members, in order.
	Others []Member

	values json.RawMessage
}

// Member is one of a JSON object.
type Member struct {
	Name  string
	value json.RawMessage
}

// maxMember is the most bytes in a member other than values that is used.
const maxMember = 4096

// ParseRecord splits a record into its members.
func ParseRecord(data []byte) (Record, error) {
	var r Record
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	members, err := parseObject(data)
	if err != nil && bytes.Contains(data, []byte("NaN")) {
		members, err = parseObject(pythonNaN.ReplaceAll(data, []byte("${1}null")))
	}
	if err != nil {
		return r, fmt.Errorf(`the JSON cannot be read: %w; give an object such as {"values": [1.2, 0.7, 1.9]}`, err)
	}
	for _, m := range members {
		switch m.Name {
		case "values":
			r.values = m.value
		case "series":
			if r.Name, err = scalarText(m.value); err != nil || len(m.value) > maxMember {
				return Record{}, errors.New("the member series must be a short name: give the numbers in values")
			}
		default:
			r.Others = append(r.Others, m)
		}
	}
	return r, nil
}

// parseObject returns the members in order, less any that are null. Unlike
// json.Unmarshal it refuses one that is repeated.
func parseObject(data []byte) (members []Member, err error) {
	const most = 1000
	decoder, seen := json.NewDecoder(bytes.NewReader(data)), map[string]bool{}
	if token, err := decoder.Token(); err != nil || token != json.Delim('{') {
		return nil, errors.New("it is not an object")
	}
	for decoder.More() {
		var m Member
		key, err := decoder.Token()
		if err == nil {
			err = decoder.Decode(&m.value)
		}
		switch m.Name = fmt.Sprint(key); {
		case err != nil:
			return nil, fmt.Errorf("%w, after byte %d", err, decoder.InputOffset())
		case seen[m.Name]:
			return nil, fmt.Errorf("the member %.40q is given twice", m.Name)
		case len(seen) == most:
			return nil, fmt.Errorf("it has more than %d members", most)
		}
		if seen[m.Name] = true; string(m.value) != "null" {
			members = append(members, m)
		}
	}
	if _, err := decoder.Token(); err != nil {
		return nil, errors.New("the object is not closed")
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("there is more after the object")
	}
	return members, nil
}

// Text writes the value as it would be typed: an array as a,b and an object as a=1,b=2.
func (m Member) Text() (string, error) {
	value := m.value
	var items []json.RawMessage
	var prefixes []string
	switch {
	case len(value) > maxMember:
		return "", fmt.Errorf("it is longer than the limit of %d bytes", maxMember)
	case value[0] == '[':
		if err := json.Unmarshal(value, &items); err != nil {
			return "", err
		}
		prefixes = make([]string, len(items))
	case value[0] == '{':
		members, err := parseObject(value)
		if err != nil {
			return "", err
		}
		if bytes.Count(value, []byte(":")) > len(members) {
			return "", errors.New("give each name a number")
		}
		for _, m := range members {
			items, prefixes = append(items, m.value), append(prefixes, m.Name+"=")
		}
	default:
		return scalarText(value)
	}
	for i, item := range items {
		text, err := scalarText(item)
		if err != nil {
			return "", err
		}
		prefixes[i] += text
	}
	return strings.Join(prefixes, ","), nil
}

func scalarText(value json.RawMessage) (text string, err error) {
	switch value[0] {
	case '[', '{':
		return "", errors.New("it is nested too deeply")
	case '"':
		err = json.Unmarshal(value, &text)
		return text, err
	}
	return string(value), nil
}

// Series returns the series. As in a file, a missing value, here null, is trimmed
// from either end with a warning, and is an error inside.
func (r Record) Series() (Series, error) {
	s := Series{Name: r.Name}
	list, isArray := bytes.CutPrefix(r.values, []byte("["))
	if !isArray {
		return s, errors.New("the member values must hold the series, as an array of numbers")
	}
	count := bytes.Count(list, []byte(",")) + 1
	if count > MaxLen {
		return s, fmt.Errorf("the series is past the limit of %d values: split or thin it", MaxLen)
	}
	// The array is valid JSON, so its commas part the items up to the first that is no number.
	values := make([]float64, 0, count)
	for item := range bytes.SplitSeq(list[:len(list)-1], []byte(",")) {
		item = bytes.TrimSpace(item)
		x, err := strconv.ParseFloat(string(item), 64)
		if len(item) == 0 || string(item) == "null" {
			x = math.NaN()
		} else if err != nil {
			return s, fault.Errorf(fault.ErrNonFinite, "value %d, %.40s, is not a finite number: give a flat array of numbers, without quotes", len(values)+1, item)
		}
		values = append(values, x)
	}
	first, end := slices.IndexFunc(values, fault.Finite), len(values)
	if first < 0 {
		return s, fault.Errorf(fault.ErrShort, "the member values holds no numbers")
	}
	for math.IsNaN(values[end-1]) {
		end--
	}
	if i := fault.FirstNonFinite(values[first:end]); i >= 0 {
		return s, fault.Errorf(fault.ErrNonFinite, "value %d is missing inside the series, whose steps must be equal: fill it in, or use the part before or after it", first+i+1)
	}
	if s.Values = values[first:end]; len(s.Values) < len(values) {
		s.Warnings = []string{fmt.Sprintf("missing values are trimmed: %d from the start and %d from the end", first, len(values)-end)}
	}
	for _, code := range likelyCodes(s.Values) {
		s.Warnings = append(s.Warnings, fmt.Sprintf("value %d is %v, which may be a code for a missing value: if so, write null", slices.Index(values, code)+1, code))
	}
	return s, nil
}
