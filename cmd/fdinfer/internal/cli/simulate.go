package cli

import (
	"bufio"
	"context"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/fdinfer/fdinfer/job"
)

func (s streams) simulate(ctx context.Context, verb job.Verb, args []string) error {
	flags := newFlags(verb.Name)
	words := verbFlags(flags, verb)
	asJSON := flags.Bool("json", false, jsonUsage)
	if err := s.parse(flags, args, "[flags]", verb.Summary); err != nil {
		return err
	}
	if flags.NArg() > 1 || flags.NArg() == 1 && flags.Arg(0) != "-" {
		return usageError{errors.New("simulate takes no file: redirect its output with >"), verb.Name}
	}
	results, err := job.Simulate(*words...)
	if err != nil {
		return usageError{err, verb.Name}
	}
	out := bufio.NewWriter(s.out)
	var names []string
	var columns [][]float64
	for r := range results {
		if err := ctx.Err(); err != nil {
			return err
		}
		if !*asJSON {
			names, columns = append(names, r.Series.Name), append(columns, r.Series.Values)
			continue
		}
		line, err := r.MarshalJSON()
		if err != nil {
			return err
		}
		if _, err := out.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	if !*asJSON {
		if err := writeCSV(out, names, columns); err != nil {
			return err
		}
	}
	return out.Flush()
}

// writeCSV writes columns of one length under their names, which need no quotes.
func writeCSV(w io.Writer, names []string, columns [][]float64) error {
	line := []byte(strings.Join(names, ",") + "\n")
	for t := range columns[0] {
		for _, x := range columns {
			line = append(strconv.AppendFloat(line, x[t], 'g', -1, 64), ',')
		}
		line[len(line)-1] = '\n'
		if _, err := w.Write(line); err != nil {
			return err
		}
		line = line[:0]
	}
	return nil
}
