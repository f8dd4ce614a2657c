package app

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// noiseQuestion asks whether a series is white noise or, if there is a fit,
// whether its residuals are.
type noiseQuestion struct {
	pg      *periodogram.Periodogram
	fit     *whittle.Result
	options testing.PortmanteauOptions
}

func (q noiseQuestion) ask(ctx context.Context, p testing.Portmanteau) (*testing.Result, error) {
	if q.fit != nil {
		return p.GoodnessOfFit(ctx, q.fit, &q.options)
	}
	return p.Test(ctx, q.pg, &q.options)
}

// noiseMethods lists them. The first is the one to trust, and the first
// usualNoiseMethods run by default.
var noiseMethods = []testing.Portmanteau{
	testing.OrthogonalPortmanteau, testing.LjungBox, testing.BoxPierce, testing.RobustPortmanteau,
	testing.BlockBootstrap, testing.HotellingPortmanteau, testing.CepstralScore, testing.CepstralLR, testing.Beran,
}

const usualNoiseMethods = 4

type whiteNoiseJob struct {
	fitting
	drawing
	methods []testing.Portmanteau
	tuning  testing.PortmanteauOptions
}

func (j *whiteNoiseJob) Flags(flags *pflag.FlagSet) {
	j.fitting.Flags(flags)
	flags.Lookup("model").Usage = "test the residuals of this `MODEL`, such as " + modelForms + " (default none)"
	choicesFlag(flags, &j.methods, "method", "orthogonal,ljung-box,box-pierce,robust", noiseMethods)
	countFlag(flags, &j.tuning.Lags, "lags", 1, "the `NUMBER` of autocorrelations (default 5; for score and lr n/10, up to 10)")
	flags.Func("shifts", "the `NUMBER` of shifts in the orthogonal sample, or auto to choose it from the series (default 20, or 10 below 100 values)", func(text string) (err error) {
		if j.tuning.Shifts, j.tuning.SelectShifts = 0, strings.EqualFold(text, "auto"); !j.tuning.SelectShifts {
			j.tuning.Shifts, err = parseCount(text, 1)
		}
		return err
	})
	flags.Func("rule", "the `RULE` of the orthogonal p-value: rank, smooth, empirical or quantile (default rank)", func(text string) error {
		for j.tuning.Rule = orthogonal.Rank; j.tuning.Rule <= orthogonal.Quantile; j.tuning.Rule++ {
			if strings.EqualFold(text, j.tuning.Rule.String()) {
				return nil
			}
		}
		return fault.Errorf(fault.ErrOption, "use rank, smooth, empirical or quantile")
	})
	countFlag(flags, &j.tuning.BlockLen, "block", 1, "the `LENGTH` of the bootstrap's blocks (default twice the root of n)")
	j.drawing.Flags(flags)
	flags.Lookup("draws").Usage = "the `NUMBER` of bootstrap replicates (default 1999)"
}

// parseCount reads a whole number that is no less than least.
func parseCount(text string, least int) (int, error) {
	x, err := parseNumber(text)
	if err != nil || x != math.Trunc(x) || x < float64(least) || x > input.MaxLen {
		return 0, fault.Errorf(fault.ErrOption, "give a whole number from %d to %d", least, input.MaxLen)
	}
	return int(x), nil
}

// countFlag declares a flag for such a number. dst stays 0 unless it is given.
func countFlag(flags *pflag.FlagSet, dst *int, name string, least int, usage string) {
	flags.Func(name, usage, func(text string) (err error) {
		*dst, err = parseCount(text, least)
		return err
	})
}

func (j *whiteNoiseJob) Check() error {
	if j.model == nil && (len(j.options.Fixed) > 0 || j.options.Sigma2 != 0 || j.options.Debiased) {
		return fault.Errorf(fault.ErrOption, "--fix, --sigma2 and --debiased apply to a model: give --model")
	}
	if len(j.methods) == 0 {
		j.methods = noiseMethods[:usualNoiseMethods]
	}
	return j.fitting.Check()
}

// whiteNoiseReport is the report of the verb whitenoise.
type whiteNoiseReport struct {
	noiseQuestion
	tests []attempt[*testing.Result]
}

func (j *whiteNoiseJob) Run(ctx context.Context, s input.Series, env Env) (_ Report, err error) {
	q := noiseQuestion{options: j.tuning}
	q.options.Draws, q.options.Seed, q.options.Workers = j.draws, j.seed, env.Workers
	if q.pg, err = j.periodogram(s); err == nil && j.model != nil {
		q.fit, err = whittle.FitContext(ctx, q.pg, j.model, &j.options)
	}
	if err != nil {
		return nil, err
	}
	r := whiteNoiseReport{noiseQuestion: q}
	for _, m := range j.methods {
		q.options.Progress = env.progress(m.String())
		a := attempt[*testing.Result]{method: m.String()}
		if a.result, a.err = q.ask(ctx, m); ctx.Err() != nil {
			return nil, ctx.Err()
		}
		r.tests = append(r.tests, a)
	}
	return r, nil
}

func (r whiteNoiseReport) Failure() error { return failure(r.tests) }

// trust returns the name of the method to trust, if it ran beside others.
func (r whiteNoiseReport) trust() string {
	for _, a := range r.tests {
		if a.method == noiseMethods[0].String() && a.err == nil && len(r.tests) > 1 {
			return a.method
		}
	}
	return ""
}

func (r whiteNoiseReport) String() string {
	title := fmt.Sprintf("Tests of white noise, n = %d", r.pg.Len())
	if r.fit != nil {
		title = fmt.Sprintf("%v\nTests that the residuals are white noise", r.fit)
	}
	var first int
	for _, a := range r.tests {
		switch {
		case a.err != nil || a.result.Lags == first || a.result.Lags == 0:
		case first == 0:
			first = a.result.Lags
			title += fmt.Sprintf(", to lag %d", first)
		default:
			title += fmt.Sprintf(" (%s to %d)", a.method, a.result.Lags)
		}
	}
	return title + "\n" + testTable(r.tests, r.trust())
}

func (r whiteNoiseReport) MarshalJSON() ([]byte, error) {
	tests := report.Object(struct {
		Tests []attempt[*testing.Result] `json:"tests"`
		Trust string                     `json:"trust,omitempty"`
	}{r.tests, r.trust()})
	if r.fit == nil {
		return tests.MarshalJSON()
	}
	return report.Merge(r.fit, tests)
}
