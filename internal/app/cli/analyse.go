package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/fdinfer/fdinfer/internal/app"
	"github.com/fdinfer/fdinfer/internal/app/input"
)

// analysis is one run of a verb on a file.
type analysis struct {
	streams
	job     app.Job
	reading input.Options
	plot    plotting
	json    bool
	workers int
}

func (s streams) analyse(ctx context.Context, verb app.Verb, args []string) error {
	a, flags := analysis{streams: s, job: verb.New()}, newFlags(verb.Name)
	a.job.Flags(flags)
	flags.BoolVar(&a.json, "json", false, "write one JSON object on one line for each series")
	a.plot.flags(flags, a.job)
	flags.IntVar(&a.workers, "workers", 0, "the `NUMBER` of cores to use (default all)")
	a.reading.Flags(flags)
	operands, most := "FILE", 1
	if _, paired := a.job.(app.Paired); paired {
		operands, most = "FILE [FILE2]", 2
	}
	if err := s.parse(flags, args, operands+" [flags]", verb.Summary); err != nil {
		return err
	}
	err := cmp.Or(a.job.Check(), a.reading.Check())
	switch {
	case flags.NArg() == 0:
		err = errors.New("give a FILE, or - for standard input")
	case flags.NArg() > most:
		err = fmt.Errorf("give one %s, and not also %q; quote any flag value that holds a space", operands, flags.Arg(most))
	case a.workers < 0:
		err = errors.New("--workers must not be negative")
	}
	if err != nil {
		return usageError{err, verb.Name}
	}
	sources, err := a.sources(flags.Args())
	if err != nil {
		return err
	}
	return a.run(ctx, sources)
}

func (a analysis) read(path string) ([]input.Source, error) {
	if path == "-" {
		return input.Read(a.in, a.reading)
	}
	return input.ReadPath(path, a.reading)
}

// rendered is an outcome that is ready to be written.
type rendered struct {
	series  string
	text    []byte
	figure  []byte
	failure error
}

func (a analysis) render(o app.Outcome) rendered {
	r := rendered{series: o.Series.Name, failure: o.Failure()}
	switch {
	case o.Err != nil && !a.reading.Many():
		// The message on standard error says it all.
	case a.json:
		text, err := o.MarshalJSON()
		if err != nil {
			return a.render(app.Outcome{Series: o.Series, Err: err})
		}
		r.text = fmt.Appendln(text)
	default:
		r.text = []byte(o.String())
	}
	return r
}

// prepare renders an outcome, and draws its figure if one is wanted.
func (a analysis) prepare(ctx context.Context, o app.Outcome, env app.Env) rendered {
	r := a.render(o)
	if a.plot.path != "" && r.failure == nil {
		var err error
		if r.figure, err = a.plot.draw(ctx, a.job, o, env); err != nil {
			r.failure = fmt.Errorf("no figure was drawn: %w", err)
		}
	}
	return r
}

func (a analysis) write(r rendered) error {
	if _, err := a.out.Write(r.text); err != nil || r.figure == nil {
		return err
	}
	path := a.plot.path
	if a.reading.Many() {
		path = a.plot.pathFor(r.series)
	}
	return os.WriteFile(path, r.figure, 0o666)
}

func (a analysis) run(ctx context.Context, sources []input.Source) error {
	bar := newProgressBar(a.err)
	defer bar.clear()
	var (
		first           error
		written, failed int
	)
	err := app.Batch(ctx, a.job, sources, app.Env{Workers: a.workers, Progress: bar.callback()}, a.prepare, func(r rendered) error {
		if r.failure != nil {
			first, failed = cmp.Or(first, fmt.Errorf("series %s: %w", r.series, r.failure)), failed+1
		}
		if written++; written > 1 && !a.json {
			r.text = append([]byte{'\n'}, r.text...)
		}
		if isTerminal(a.out) {
			bar.clear()
		}
		return a.write(r)
	})
	if err == nil && failed > 0 && len(sources) > 1 {
		return fmt.Errorf("%d of %d series failed, the first being %w", failed, len(sources), first)
	}
	return cmp.Or(err, first)
}
