package job

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

type selectVerb struct {
	transforming
	models  []spectral.Model // as given, and after check the candidates
	only    bool
	lambdas []float64
	options whittle.SelectOptions
	each    whittle.Options // of every fit
}

func (j *selectVerb) declare(flags *pflag.FlagSet) {
	j.transforming.declare(flags)
	flags.Func("model", "the largest `MODEL` of a family, such as "+modelForms+"; repeat it to compare families "+
		"(default arfima(2,d,2))", func(text string) error {
		model, err := fdinfer.ParseModel(text)
		j.models = append(j.models, model)
		return err
	})
	prewhitenFlag(flags, &j.each.Prewhiten)
	flags.BoolVar(&j.only, "only", false, "compare only the models given, without their lower orders")
	criterionFlag(flags, &j.options.Criterion, "criterion", "to minimise", whittle.AIC, whittle.BIC)
	positiveFlag(flags, &j.options.Penalty, "penalty", "the `CHARGE` for each parameter, in place of the criterion's")
	flags.Func("lambda", "also try each gcm at a `LIST` of powers, or at grid (-2.5 to 1 by 0.5), "+
		"and profile the best in its power", func(text string) error {
		if strings.EqualFold(text, "grid") {
			j.lambdas = append(j.lambdas, whittle.LambdaGrid()...)
			return nil
		}
		for word := range strings.SplitSeq(text, ",") {
			lambda, err := parseNumber(word)
			if err == nil {
				_, err = spectral.SpaceOf(spectral.GCM{Lambda: lambda})
			}
			if err != nil {
				return err
			}
			j.lambdas = append(j.lambdas, lambda)
		}
		return nil
	})
}

func (j *selectVerb) check() error {
	if j.models == nil {
		j.models = []spectral.Model{spectral.ARFIMA{P: 2, Q: 2}}
	}
	var largest []spectral.Model
	var powers []float64
	for _, model := range j.models {
		gcm, ok := spectral.Builtin(model).(spectral.GCM)
		if !ok {
			largest = append(largest, model)
			continue
		}
		own := slices.Compact(slices.Sorted(slices.Values(append([]float64{gcm.Lambda}, j.lambdas...))))
		for _, lambda := range own {
			largest = append(largest, spectral.GCM{Lambda: lambda, K: gcm.K})
		}
		powers = append(powers, own...)
	}
	if j.lambdas != nil {
		j.lambdas = powers
		if powers == nil {
			return fault.Errorf(ErrOption, "--lambda needs a generalised cepstral model: add one, as in --model 'gcm(-1,4)'")
		}
	}
	j.models = distinct(largest)
	if !j.only {
		j.models = spectral.UpTo(j.models...)
	}
	return nil
}

// distinct returns the models without their repeats.
func distinct(models []spectral.Model) (kept []spectral.Model) {
	for _, model := range models {
		if !slices.ContainsFunc(kept, func(other spectral.Model) bool { return spectral.Equal(model, other) }) {
			kept = append(kept, model)
		}
	}
	return kept
}

func (j *selectVerb) run(ctx context.Context, s series.Series, opts *Options) (*Result, error) {
	pg, err := j.periodogram(s)
	if err != nil {
		return nil, err
	}
	selecting := j.options
	selecting.Fit, selecting.Progress = &j.each, opts.progress("models")
	selection, err := whittle.Select(ctx, pg, j.models, &selecting)
	if err != nil {
		return nil, err
	}
	r, err := fitted(ctx, selection.Best, j.periodOf(s))
	if err != nil {
		return nil, err
	}
	r.Selection = selection
	r.warn("", selection.Warnings, selection.WarningCodes)
	if gcm, ok := spectral.Builtin(r.Fit.Model).(spectral.GCM); ok && gcm.K > 0 && j.lambdas != nil {
		err = j.profile(ctx, r, gcm.K)
	}
	return r, err
}

// profile adds the likelihood in λ at one order, on the periodogram that the selection has used.
func (j *selectVerb) profile(ctx context.Context, r *Result, order int) error {
	opts := &whittle.LambdaOptions{Grid: j.lambdas, Refine: true}
	profile, err := whittle.ProfileLambda(ctx, r.Fit.Periodogram, order, opts)
	if err != nil {
		return err
	}
	if r.Fit.Traits()&whittle.Nyquist != 0 {
		warning.Add(&profile.Warnings, &profile.WarningCodes, warning.ProfileWithoutNyquist())
		warning.Add(&r.Warnings, &r.WarningCodes, warning.ProfileWithoutNyquist())
	}
	r.Profile = profile
	return nil
}
