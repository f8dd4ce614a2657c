package job

import (
	"context"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/orthogonal"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// noiseMethods lists the tests of white noise. The first usualNoiseMethods run by default.
var noiseMethods = []testing.Portmanteau{
	testing.OrthogonalPortmanteau, testing.LjungBox, testing.BoxPierce, testing.RobustPortmanteau,
	testing.BlockBootstrap, testing.HotellingPortmanteau, testing.CepstralScore, testing.CepstralLR, testing.Beran,
}

const usualNoiseMethods = 4

type whiteNoiseVerb struct {
	fitting
	drawing
	methods []testing.Portmanteau
	tuning  testing.PortmanteauOptions
}

func (j *whiteNoiseVerb) declare(flags *pflag.FlagSet) {
	j.fitting.declare(flags)
	flags.Lookup("model").Usage = "test the residuals of this `MODEL`, such as " + modelForms + " (default none)"
	choicesFlag(flags, &j.methods, "method", "orthogonal,ljung-box,box-pierce,robust", noiseMethods)
	countFlag(flags, &j.tuning.Lags, "lags", 1,
		"the `NUMBER` of autocorrelations (default 5; for score and lr n/10, up to 10)")
	flags.Func("shifts", "the `NUMBER` of shifts in the orthogonal sample, or auto to choose it from the series "+
		"(default 20, or 10 below 100 values)", func(text string) (err error) {
		j.tuning.Shifts, j.tuning.SelectShifts = 0, strings.EqualFold(text, "auto")
		if !j.tuning.SelectShifts {
			j.tuning.Shifts, err = parseCount(text, 1)
		}
		return err
	})
	flags.Func("rule", "the `RULE` of the orthogonal p-value: rank, smooth, empirical or quantile "+
		"(default rank)", func(text string) error {
		for j.tuning.Rule = orthogonal.Rank; j.tuning.Rule <= orthogonal.Quantile; j.tuning.Rule++ {
			if strings.EqualFold(text, j.tuning.Rule.String()) {
				return nil
			}
		}
		return fault.Errorf(ErrOption, "use rank, smooth, empirical or quantile")
	})
	countFlag(flags, &j.tuning.BlockLen, "block", 1, "the `LENGTH` of the bootstrap's blocks (default twice the root of n)")
	j.drawing.declare(flags)
	flags.Lookup("draws").Usage = "the `NUMBER` of bootstrap replicates (default 1999)"
}

func (j *whiteNoiseVerb) check() error {
	if j.model == nil && (len(j.options.Fixed) > 0 || j.options.Sigma2 != 0 || j.options.Debiased) {
		return fault.Errorf(ErrOption, "--fix, --sigma2 and --debiased apply to a model: give --model")
	}
	if len(j.methods) == 0 {
		j.methods = noiseMethods[:usualNoiseMethods]
	}
	return j.fitting.check()
}

func (j *whiteNoiseVerb) run(ctx context.Context, s series.Series, opts *Options) (*Result, error) {
	pg, err := j.periodogram(s)
	if err != nil {
		return nil, err
	}
	r := new(Result)
	if j.model != nil {
		fit, err := whittle.FitContext(ctx, pg, j.model, &j.options)
		if err != nil {
			return nil, err
		}
		r = fitted(fit)
	}
	tuning := j.tuning
	tuning.Draws, tuning.Seed, tuning.Workers = j.draws, j.seed, opts.Workers
	for _, m := range j.methods {
		a := Attempt[testing.Result]{Method: m.String()}
		tuning.Progress = opts.progress(a.Method)
		if r.Fit != nil {
			a.Result, a.Err = m.GoodnessOfFit(ctx, r.Fit, &tuning)
		} else {
			a.Result, a.Err = m.Test(ctx, pg, &tuning)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		r.Tests = append(r.Tests, a)
	}
	r.Trust = toTrust(r.Tests, testing.TrustedPortmanteaus())
	return r, nil
}
