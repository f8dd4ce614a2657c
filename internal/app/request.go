package app

import (
	"errors"
	"fmt"
	"io"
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

// Request is a series in JSON, whose other members are options.
type Request struct{ input.Record }

// ParseRequest splits a request into its members.
func ParseRequest(data []byte) (Request, error) {
	record, err := input.ParseRecord(data)
	return Request{record}, err
}

// Job returns the checked job for a verb, with each option given to the flag of the
// same name.
func (r Request) Job(verb string) (Job, error) {
	job, flags, err := newJob(verb)
	if err != nil {
		return nil, err
	}
	for _, m := range r.Others {
		flag := flags.Lookup(m.Name)
		if flag == nil {
			return nil, fault.Errorf(fault.ErrOption, "%s has no member %.40q: use values, series, %s", verb, m.Name, flagNames(flags))
		}
		text, err := m.Text()
		if err == nil {
			flag.Changed, err = true, flag.Value.Set(text)
		}
		if number := new(strconv.NumError); errors.As(err, &number) {
			err = fmt.Errorf("%q is not a valid %s", text, flag.Value.Type())
		}
		if err != nil {
			return nil, fault.Errorf(fault.ErrOption, "the member %s: %v", m.Name, err)
		}
	}
	return job, job.Check()
}
