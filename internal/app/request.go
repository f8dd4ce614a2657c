package app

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

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/fault"
)

// newJob returns the job of a verb that takes one series, and its flags.
func newJob(verb string) (Job, *pflag.FlagSet, error) {
	var names []string
	for _, v := range Verbs() {
		job := v.New()
		if _, paired := job.(Paired); paired {
			continue
		}
		if names = append(names, v.Name); v.Name == verb {
			flags := pflag.NewFlagSet(verb, pflag.ContinueOnError)
			flags.SortFlags = false
			flags.SetOutput(io.Discard)
			job.Flags(flags)
			return job, flags, nil
		}
	}
	return nil, nil, fault.Errorf(fault.ErrOption, "%q is not a verb for one series: use %s", verb, strings.Join(names, ", "))
}

// ParseJob returns the checked job for a verb and its flags, as the command takes
// them but for the file and the flags that concern files.
func ParseJob(verb string, args []string) (Job, error) {
	job, flags, err := newJob(verb)
	if err != nil {
		return nil, err
	}
	if err := flags.Parse(args); err != nil {
		return nil, fault.Errorf(fault.ErrOption, "%v; %s takes %s", err, verb, flagNames(flags))
	}
	if flags.NArg() > 0 {
		return nil, fault.Errorf(fault.ErrOption, "%q is not a flag of %s: quote any value that holds a space", flags.Arg(0), verb)
	}
	return job, job.Check()
}

func flagNames(flags *pflag.FlagSet) string {
	var names []string
	flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	return strings.Join(names, ", ")
}

// Request is a JSON object that holds a series, in the member values, and may name
// it, in series. Its other members may be options.
type Request struct {
	// Name is that of the series, or empty.
	Name string

	values  json.RawMessage
	options []member
}

type member struct {
	name  string
	value json.RawMessage
}

// maxOption is the most bytes in a member other than values that is used.
const maxOption = 4096

// ParseRequest splits a request into its members.
func ParseRequest(data []byte) (Request, error) {
	var r Request
	members, err := parseObject(bytes.TrimPrefix(data, []byte("\ufeff")))
	if err != nil {
		return r, fmt.Errorf(`the JSON cannot be read: %w; give an object such as {"values": [1.2, 0.7, 1.9]}`, err)
	}
	for _, m := range members {
		switch m.name {
		case "values":
			r.values = m.value
		case "series":
			if r.Name, err = scalarText(m.value); err != nil || len(m.value) > maxOption {
				return Request{}, errors.New("the member series must be a short name: give the numbers in values")
			}
		default:
			r.options = append(r.options, m)
		}
	}
	return r, nil
}

// parseObject returns the members in order, less any that are null. Unlike
// json.Unmarshal it refuses one that is repeated.
func parseObject(data []byte) (members []member, err error) {
	const most = 1000
	decoder, seen := json.NewDecoder(bytes.NewReader(data)), map[string]bool{}
	if token, err := decoder.Token(); err != nil || token != json.Delim('{') {
		return nil, errors.New("it is not an object")
	}
	for decoder.More() {
		var m member
		key, err := decoder.Token()
		if err == nil {
			err = decoder.Decode(&m.value)
		}
		switch m.name = fmt.Sprint(key); {
		case err != nil:
			return nil, fmt.Errorf("%w, after byte %d", err, decoder.InputOffset())
		case seen[m.name]:
			return nil, fmt.Errorf("the member %.40q is given twice", m.name)
		case len(seen) == most:
			return nil, fmt.Errorf("it has more than %d members", most)
		}
		if seen[m.name] = true; string(m.value) != "null" {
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

// Job returns the checked job for a verb, with each option given to the flag of the
// same name.
func (r Request) Job(verb string) (Job, error) {
	job, flags, err := newJob(verb)
	if err != nil {
		return nil, err
	}
	for _, m := range r.options {
		flag := flags.Lookup(m.name)
		if flag == nil {
			return nil, fault.Errorf(fault.ErrOption, "%s has no member %.40q: use values, series, %s", verb, m.name, flagNames(flags))
		}
		text, err := optionText(m.value)
		if err == nil {
			flag.Changed, err = true, flag.Value.Set(text)
		}
		if number := new(strconv.NumError); errors.As(err, &number) {
			err = fmt.Errorf("%q is not a valid %s", text, flag.Value.Type())
		}
		if err != nil {
			return nil, fault.Errorf(fault.ErrOption, "the member %s: %v", m.name, err)
		}
	}
	return job, job.Check()
}

// optionText writes a value as it would be typed: an array as a,b and an object as a=1,b=2.
func optionText(value json.RawMessage) (string, error) {
	var items []json.RawMessage
	var prefixes []string
	switch {
	case len(value) > maxOption:
		return "", fmt.Errorf("it is longer than the limit of %d bytes", maxOption)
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
			items, prefixes = append(items, m.value), append(prefixes, m.name+"=")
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
func (r Request) Series() (input.Series, error) {
	s := input.Series{Name: r.Name}
	list, isArray := bytes.CutPrefix(r.values, []byte("["))
	if !isArray {
		return s, errors.New("the member values must hold the series, as an array of numbers")
	}
	count := bytes.Count(list, []byte(",")) + 1
	if count > input.MaxLen {
		return s, fmt.Errorf("the series is past the limit of %d values: split or thin it", input.MaxLen)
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
	return s, nil
}
