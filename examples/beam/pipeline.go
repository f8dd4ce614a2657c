package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"slices"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/textio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"
)

// files holds local paths, or URLs such as gs://bucket/name.
type files struct{ input, output, failures string }

// run runs the pipeline for a verb and its flags.
func run(ctx context.Context, f files, command []string) error {
	if f.input == "" || f.output == "" || f.failures == "" || len(command) == 0 {
		return errors.New("give -input, -output and -failures, and then a verb with its flags, such as: test --null d=0")
	}
	// Mistakes are found here, before any worker is started.
	analyse := &analyseFn{Verb: command[0], Args: command[1:]}
	if err := analyse.Setup(); err != nil {
		return err
	}
	if err := f.prepare(ctx); err != nil {
		return err
	}
	pipeline, scope := beam.NewPipelineWithRoot()
	// Without the shuffle a series would be analysed where its part of the file is read.
	lines := beam.Reshuffle(scope, textio.Read(scope, f.input))
	results, failures := beam.ParDo2(scope, analyse, lines)
	textio.Write(scope.Scope("results"), f.output, results)
	textio.Write(scope.Scope("failures"), f.failures, failures)
	return beamx.Run(ctx, pipeline)
}

// prepare checks that there is an input, and empties the outputs. Beam writes no file
// for an empty collection, and would leave the failures of an earlier run in place.
func (f files) prepare(ctx context.Context) error {
	var inputs []string
	err := using(ctx, f.input, func(fs filesystem.Interface) (err error) {
		inputs, err = fs.List(ctx, f.input)
		return err
	})
	switch {
	case err != nil:
		return err
	case len(inputs) == 0:
		return fmt.Errorf("no file matches the -input %s", f.input)
	case same(f.output)(f.failures) || slices.ContainsFunc(inputs, same(f.output)) || slices.ContainsFunc(inputs, same(f.failures)):
		return errors.New("-input, -output and -failures must name different files")
	}
	for _, name := range []string{f.output, f.failures} {
		if err := using(ctx, name, func(fs filesystem.Interface) error { return filesystem.Write(ctx, fs, name, nil) }); err != nil {
			return err
		}
	}
	return nil
}

// same returns a function that reports whether a name is that of the given file.
func same(a string) func(string) bool {
	return func(b string) bool {
		infoA, errA := os.Stat(a)
		infoB, errB := os.Stat(b)
		return path.Clean(a) == path.Clean(b) || errA == nil && errB == nil && os.SameFile(infoA, infoB)
	}
}

// using calls use with the file system of a name.
func using(ctx context.Context, name string, use func(filesystem.Interface) error) error {
	fs, err := filesystem.New(ctx, name)
	if err != nil {
		return err
	}
	return cmp.Or(use(fs), fs.Close())
}
