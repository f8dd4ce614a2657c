package app

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/whittle"
)

// memoryMethod is an estimator of d from the lowest frequencies.
type memoryMethod struct {
	name     string
	estimate func(*periodogram.Periodogram, *whittle.MemoryOptions) (*whittle.Memory, error)
}

func (m memoryMethod) String() string { return m.name }

var memoryMethods = []memoryMethod{
	{"gph", whittle.GPH},
	{"local-whittle", whittle.LocalWhittle},
	{"exact-local-whittle", whittle.ExactLocalWhittle},
	{"two-step-local-whittle", whittle.TwoStepLocalWhittle},
}

type memoryJob struct {
	transforming
	methods []memoryMethod
	options whittle.MemoryOptions
	flags   *pflag.FlagSet
}

func (j *memoryJob) Flags(flags *pflag.FlagSet) {
	j.flags = flags
	j.transforming.Flags(flags)
	choicesFlag(flags, &j.methods, "method", "all, or with a taper the first two", memoryMethods)
	flags.IntVar(&j.options.Bandwidth, "bandwidth", 0, "the `NUMBER` of lowest frequencies to use (default n^0.65, or n^0.5 for gph)")
}

func (j *memoryJob) Check() error {
	if j.flags.Changed("bandwidth") && j.options.Bandwidth < 3 {
		return fault.Errorf(fault.ErrOption, "--bandwidth is %d and must be at least 3, and less than half the length of the series", j.options.Bandwidth)
	}
	if j.methods == nil {
		j.methods = memoryMethods
		if j.taper != nil {
			j.methods = memoryMethods[:2]
		}
	}
	return nil
}

func (j *memoryJob) Run(ctx context.Context, s input.Series, _ Env) (Report, error) {
	pg, err := j.periodogram(s)
	if err != nil {
		return nil, err
	}
	var r memoryReport
	for _, method := range j.methods {
		if ctx.Err() != nil {
			break
		}
		estimate, err := method.estimate(pg, &j.options)
		r = append(r, attempt[*whittle.Memory]{method: method.name, result: estimate, err: err})
	}
	return r, ctx.Err()
}

// memoryReport is the report of the verb memory.
type memoryReport []attempt[*whittle.Memory]

func (r memoryReport) Failure() error { return failure(r) }

func (r memoryReport) String() string {
	rows := [][]string{{"method", "d", "std. err.", "bandwidth"}}
	for _, a := range r {
		if a.err == nil {
			rows = append(rows, []string{a.method, report.Number(a.result.D, 4), report.Number(a.result.StdErr, 4), fmt.Sprint(a.result.Bandwidth)})
		}
	}
	return "Memory, from the lowest frequencies\n" + report.Table(rows) + remarks(r, memoryWarnings)
}

func (r memoryReport) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Estimates []attempt[*whittle.Memory] `json:"estimates"`
		Warnings  []string                   `json:"warnings"`
	}{r, labelled(r, memoryWarnings)})
}

func memoryWarnings(m *whittle.Memory) []string { return m.Warnings }

// labelled lists the warnings of the methods that ran, each after its method's name.
func labelled[R json.Marshaler](attempts []attempt[R], warnings func(R) []string) (all []string) {
	for _, a := range attempts {
		if a.err == nil {
			for _, text := range warnings(a.result) {
				all = append(all, a.method+": "+text)
			}
		}
	}
	return all
}
