package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/fdinfer/fdinfer/job"
)

func init() {
	register.DoFn4x1[context.Context, string, func(string), func(string), error](&analyseFn{})
	register.Emitter1[string]()
}

var (
	analysed = beam.NewCounter("fdinfer", "analysed")
	failed   = beam.NewCounter("fdinfer", "failed")
)

// analyseFn turns the line of a series into that of its result or its failure. Its
// exported fields travel to the workers, where Setup makes a job of them.
type analyseFn struct {
	Verb string
	Args []string

	job *job.Job
}

func (fn *analyseFn) Setup() (err error) {
	var names []string
	for _, verb := range job.Verbs() {
		if verb.Inputs == 1 {
			names = append(names, verb.Name)
		}
	}
	if !slices.Contains(names, fn.Verb) {
		return fmt.Errorf("%q is not a verb for one series: use %s", fn.Verb, strings.Join(names, ", "))
	}
	fn.job, err = job.New(fn.Verb, fn.Args...)
	return err
}

// failure keeps the line of the input, so that it can be mended and run again.
type failure struct {
	Series string `json:"series,omitempty"`
	Error  string `json:"error"`
	Input  string `json:"input"`
}

// ProcessElement returns an error only for what is no fault of the series, since
// the runner then tries the whole bundle again.
func (fn *analyseFn) ProcessElement(ctx context.Context, line string, results, failures func(string)) error {
	if strings.TrimSpace(line) == "" {
		return nil
	}
	name, result, err := fn.analyse(ctx, line)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	emit, counter := results, analysed
	if err != nil {
		emit, counter = failures, failed
		if result, err = json.Marshal(failure{name, err.Error(), line}); err != nil {
			return err
		}
	}
	counter.Inc(ctx, 1)
	emit(string(result))
	return nil
}

func (fn *analyseFn) analyse(ctx context.Context, line string) (name string, result []byte, err error) {
	request, err := job.ParseRequest([]byte(line))
	if err != nil {
		return "", nil, err
	}
	if request.Name == "" {
		return "", nil, errors.New("the series has no name, and results come in any order: give it the member series")
	}
	series, err := request.Series()
	if err != nil {
		return request.Name, nil, err
	}
	// A runner may give a machine only one bundle at a time, so each series may use all its cores.
	outcome, err := fn.job.Run(ctx, series, nil)
	if err == nil {
		result, err = outcome.MarshalJSON()
	}
	return request.Name, result, err
}
