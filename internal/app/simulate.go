package app

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/spectral"
)

// Simulation is the verb simulate, which writes series and reads none.
type Simulation struct {
	process       spectral.Process
	params        map[string]float64
	length, count int
	seed          uint64
	json          bool
	simulator     *spectral.Simulator
}

// Flags declares the options.
func (s *Simulation) Flags(flags *pflag.FlagSet) {
	s.process.Model = spectral.ARFIMA{}
	modelFlag(flags, &s.process.Model)
	assignmentsFlag(flags, &s.params, "params", "the `VALUES` of all the parameters, as in phi1=0.5,d=0.3")
	flags.Float64Var(&s.process.Sigma2, "sigma2", 1, "the innovation `VARIANCE`")
	flags.IntVarP(&s.length, "n", "n", 100, "the `LENGTH` of each series")
	flags.IntVar(&s.count, "count", 1, "the `NUMBER` of series, each in a column")
	flags.Uint64Var(&s.seed, "seed", 0, "the `SEED` of the draws")
	flags.BoolVar(&s.json, "json", false, "write one JSON object on one line for each series")
}

// Check finds the mistakes in the options.
func (s *Simulation) Check() error {
	switch {
	case s.length < 1 || s.length > input.MaxLen:
		return fault.Errorf(fault.ErrOption, "--n is %d and must be from 1 to %d", s.length, input.MaxLen)
	case s.count < 1 || s.count > input.MaxCells/s.length:
		return fault.Errorf(fault.ErrOption, "--count is %d, and at this length must be from 1 to %d", s.count, input.MaxCells/s.length)
	case !(s.process.Sigma2 > 0):
		return fault.Errorf(fault.ErrOption, "--sigma2 is %v and must be positive", s.process.Sigma2)
	}
	space, err := spectral.SpaceOf(s.process.Model)
	if err != nil {
		return err
	}
	for name := range s.params {
		if _, err := checkName(space, "--params", name); err != nil {
			return err
		}
	}
	for _, name := range space.Names {
		value, ok := s.params[name]
		if !ok {
			return fault.Errorf(fault.ErrParameter, "%s has no value: give one to each parameter, as in --params %s=0.2", name, strings.Join(space.Names, "=0.2,"))
		}
		s.process.Params = append(s.process.Params, value)
	}
	s.simulator, err = spectral.NewSimulator(s.process, s.length)
	return err
}

// Write writes exact Gaussian series, as CSV or as JSON lines. A series depends
// on the seed and on its position, and not on how many there are.
func (s *Simulation) Write(ctx context.Context, w io.Writer) error {
	out := bufio.NewWriter(w)
	names, columns := make([]string, s.count), make([][]float64, s.count)
	for i := range columns {
		if err := ctx.Err(); err != nil {
			return err
		}
		if names[i] = "x"; s.count > 1 {
			names[i] = fmt.Sprint("x", i+1)
		}
		x := s.simulator.Draw(nil, rand.NewPCG(s.seed, uint64(i)))
		if !s.json {
			columns[i] = x
		} else if err := json.NewEncoder(out).Encode(struct {
			Series   string         `json:"series"`
			N        int            `json:"n"`
			Model    string         `json:"model"`
			Values   []report.Float `json:"values"`
			Warnings []string       `json:"warnings"`
		}{names[i], s.length, s.process.Model.String(), report.Floats(x), []string{}}); err != nil {
			return err
		}
	}
	if s.json {
		return out.Flush()
	}
	line := []byte(strings.Join(names, ",") + "\n")
	for t := range s.length {
		for _, x := range columns {
			line = append(strconv.AppendFloat(line, x[t], 'g', -1, 64), ',')
		}
		line[len(line)-1] = '\n'
		if _, err := out.Write(line); err != nil {
			return err
		}
		line = line[:0]
	}
	return out.Flush()
}
