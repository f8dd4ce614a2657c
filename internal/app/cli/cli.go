// Package cli is the command line of fdinfer.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// The exit statuses.
const (
	statusOK = iota
	statusData
	statusUsage
)

// usageError is a mistake on the command line.
type usageError struct {
	error
	verb string
}

// streams holds those of the process.
type streams struct {
	in       io.Reader
	out, err io.Writer
}

// Run runs the command with the given arguments, and returns its exit status.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	err := streams{stdin, stdout, stderr}.dispatch(ctx, args)
	if err == nil || errors.Is(err, pflag.ErrHelp) {
		return statusOK
	}
	status, text := statusData, fmt.Sprintf("fdinfer: %v\n", err)
	if usage := new(usageError); errors.As(err, usage) {
		status, text = statusUsage, fmt.Sprintf("%sRun 'fdinfer %s' for usage.\n", text, strings.TrimSpace(usage.verb+" --help"))
	}
	_, _ = io.WriteString(stderr, text) // there is nowhere left to report a failure
	return status
}

func (s streams) dispatch(ctx context.Context, args []string) error {
	if len(args) == 0 {
		return usageError{error: fmt.Errorf("give a verb\n\n%s", overview())}
	}
	switch args[0] {
	case "help", "--help", "-h":
		if len(args) > 1 && args[1] != "--help" {
			return s.dispatch(ctx, []string{args[1], "--help"})
		}
		_, err := io.WriteString(s.out, overview())
		return err
	case "version", "--version":
		version := "(unknown)"
		if info, ok := debug.ReadBuildInfo(); ok {
			version = info.Main.Version
		}
		_, err := fmt.Fprintf(s.out, "fdinfer %s, %s kernels\n", version, vec.Kernels())
		return err
	case "simulate":
		return s.simulate(ctx, args[1:])
	}
	var names []string
	for _, verb := range app.Verbs() {
		if verb.Name == args[0] {
			return s.analyse(ctx, verb, args[1:])
		}
		names = append(names, verb.Name)
	}
	return usageError{error: fmt.Errorf("unknown verb %q: use %s or simulate", args[0], strings.Join(names, ", "))}
}

const simulateSummary = "write series drawn from a model"

func overview() string {
	var text strings.Builder
	text.WriteString("Frequency-domain inference on time series.\n\nUsage: fdinfer VERB FILE [flags]\n\n")
	for _, verb := range append(app.Verbs(), app.Verb{Name: "simulate", Summary: simulateSummary}) {
		fmt.Fprintf(&text, "  %-11s %s\n", verb.Name, verb.Summary)
	}
	text.WriteString("\nFILE may be - for standard input. 'fdinfer VERB --help' lists the flags. For example:\n\n  fdinfer test flow.csv --model 'arfima(1,d,0)' --null d=0\n")
	return text.String()
}

func newFlags(verb string) *pflag.FlagSet {
	flags := pflag.NewFlagSet(verb, pflag.ContinueOnError)
	flags.SortFlags, flags.Usage = false, func() {}
	flags.SetOutput(io.Discard)
	return flags
}

// parse reads the flags. If they ask for help it writes that, and returns [pflag.ErrHelp].
func (s streams) parse(flags *pflag.FlagSet, args []string, operands, summary string) error {
	err := flags.Parse(args)
	if errors.Is(err, pflag.ErrHelp) {
		if _, err := fmt.Fprintf(s.out, "Usage: fdinfer %s %s\n\nTo %s.\n\n%s", flags.Name(), operands, summary, flags.FlagUsagesWrapped(100)); err != nil {
			return err
		}
	} else if err != nil {
		return usageError{err, flags.Name()}
	}
	return err
}

func (s streams) simulate(ctx context.Context, args []string) error {
	var simulation app.Simulation
	flags := newFlags("simulate")
	simulation.Flags(flags)
	if err := s.parse(flags, args, "[flags]", simulateSummary); err != nil {
		return err
	}
	if flags.NArg() > 1 || flags.NArg() == 1 && flags.Arg(0) != "-" {
		return usageError{errors.New("simulate takes no file: redirect its output with >"), "simulate"}
	}
	if err := simulation.Check(); err != nil {
		return usageError{err, "simulate"}
	}
	return simulation.Write(ctx, s.out)
}
