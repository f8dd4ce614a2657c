package app

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

type selectJob struct {
	transforming
	models  []spectral.Model // as given, and after Check the candidates
	only    bool
	lambdas []float64
	options whittle.SelectOptions
}

func (j *selectJob) Flags(flags *pflag.FlagSet) {
	j.transforming.Flags(flags)
	flags.Func("model", "the largest `MODEL` of a family, such as "+modelForms+"; repeat it to compare families (default arfima(2,d,2))", func(text string) error {
		model, err := parseModel(text)
		j.models = append(j.models, model)
		return err
	})
	flags.BoolVar(&j.only, "only", false, "compare only the models given, without their lower orders")
	criterionFlag(flags, &j.options.Criterion, "criterion", "to minimise", whittle.AIC, whittle.BIC)
	positiveFlag(flags, &j.options.Penalty, "penalty", "the `CHARGE` for each parameter, in place of the criterion's")
	flags.Func("lambda", "also try each gcm at a `LIST` of powers, or at grid (-2.5 to 1 by 0.5), and profile the best in its power", func(text string) error {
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

// criterionFlag declares a flag that takes one of the criteria, by default the first.
func criterionFlag(flags *pflag.FlagSet, dst *whittle.Criterion, name, usage string, choices ...whittle.Criterion) {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = strings.ToLower(choice.String())
	}
	list := strings.Join(names, ", ")
	*dst = choices[0]
	flags.Func(name, fmt.Sprintf("the `CRITERION` %s: %s (default %s)", usage, list, names[0]), func(text string) error {
		i := slices.Index(names, strings.ToLower(strings.TrimSpace(text)))
		if i < 0 {
			return fault.Errorf(fault.ErrOption, "use one of %s", list)
		}
		*dst = choices[i]
		return nil
	})
}

// positiveFlag declares a flag that takes a positive number. dst stays 0 unless it is given.
func positiveFlag(flags *pflag.FlagSet, dst *float64, name, usage string) {
	flags.Func(name, usage, func(text string) (err error) {
		if *dst, err = parseNumber(text); err != nil || *dst <= 0 {
			return fault.Errorf(fault.ErrOption, "give a positive number")
		}
		return nil
	})
}

func (j *selectJob) Check() error {
	if j.models == nil {
		j.models = []spectral.Model{spectral.ARFIMA{P: 2, Q: 2}}
	}
	var largest []spectral.Model
	var powers []float64
	for _, model := range j.models {
		gcm, ok := model.(spectral.GCM)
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
		if j.lambdas = powers; powers == nil {
			return fault.Errorf(fault.ErrOption, "--lambda needs a generalised cepstral model: add one, as in --model 'gcm(-1,4)'")
		}
	}
	if !j.only {
		largest = spectral.UpTo(largest...)
	}
	// A model may be given twice, or after one that holds it.
	j.models = nil
	listed := make(map[string]bool)
	for _, model := range largest {
		if !listed[model.String()] {
			j.models, listed[model.String()] = append(j.models, model), true
		}
	}
	return nil
}

func (j *selectJob) Run(ctx context.Context, s input.Series, env Env) (Report, error) {
	pg, err := j.periodogram(s)
	if err != nil {
		return nil, err
	}
	opts := j.options
	opts.Progress = env.progress("models")
	var r selectReport
	if r.selection, err = whittle.Select(ctx, pg, j.models, &opts); err != nil {
		return nil, err
	}
	if gcm, ok := r.selection.Best.Model.(spectral.GCM); ok && gcm.K > 0 && j.lambdas != nil {
		r.profile, err = whittle.ProfileLambda(ctx, pg, gcm.K, &whittle.LambdaOptions{Grid: j.lambdas, Refine: true})
	}
	return r, err
}

// selectReport is the report of the verb select.
type selectReport struct {
	selection *whittle.Selection
	profile   *whittle.LambdaProfile // or nil
}

func (r selectReport) String() string {
	text := fmt.Sprintf("%v\n%v", r.selection, r.selection.Best)
	if r.profile != nil {
		text += fmt.Sprintf("\n%v", r.profile)
	}
	return text
}

// MarshalJSON gives the members of the best fit, and then those of the comparison.
func (r selectReport) MarshalJSON() ([]byte, error) {
	s := r.selection
	return report.Merge(s.Best, report.Object(struct {
		Criterion  string                 `json:"criterion"`
		Penalty    float64                `json:"penalty"`
		Candidates []whittle.Candidate    `json:"candidates"`
		Profile    *whittle.LambdaProfile `json:"profile,omitempty"`
		Warnings   []string               `json:"warnings"`
	}{s.Criterion, s.Penalty, s.Candidates, r.profile, s.Warnings}))
}
