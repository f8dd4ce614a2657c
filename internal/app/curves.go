package app

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// spectrumMethod is an estimator of the spectral density.
type spectrumMethod struct {
	name     string
	estimate func(context.Context, *spectrumJob, *periodogram.Periodogram, Env) (spectrumCurve, error)
}

func (m spectrumMethod) String() string { return m.name }

// spectrumMethods begins with the default for a model.
var spectrumMethods = []spectrumMethod{
	{"whittle", whittleCurve},
	{"regression", regressionCurve},
	{"wahba", wahbaCurve},
	{"penalized", penalizedCurve},
	{"boost", boostCurve},
	{"multitaper", multitaperCurve},
	{"welch", welchCurve},
}

func multitaperCurve(_ context.Context, j *spectrumJob, pg *periodogram.Periodogram, _ Env) (spectrumCurve, error) {
	opts := j.multitaper
	opts.Level, opts.Trend = j.level, pg.Trend
	s, err := periodogram.Multitaper(pg.Series, &opts)
	if err != nil {
		return spectrumCurve{}, err
	}
	return averagedCurve(s), nil
}

func welchCurve(_ context.Context, j *spectrumJob, pg *periodogram.Periodogram, _ Env) (spectrumCurve, error) {
	opts := j.welch
	opts.Level, opts.Trend, opts.Interval = j.level, pg.Trend, pg.Interval
	s, err := periodogram.Welch(pg.Series, &opts)
	if err != nil {
		return spectrumCurve{}, err
	}
	c := averagedCurve(s)
	c.Frequency, c.Cycles, c.Period = s.Freq, s.Cycles(), s.Periods()
	return c, nil
}

func averagedCurve(s *periodogram.Spectrum) spectrumCurve {
	return spectrumCurve{
		Settings: s.Method, Density: report.Floats(s.Density), Warnings: s.Warnings,
		Level: s.Level, Lower: report.Floats(s.Lower), Upper: report.Floats(s.Upper), DF: s.DF,
	}
}

func whittleCurve(ctx context.Context, j *spectrumJob, pg *periodogram.Periodogram, _ Env) (spectrumCurve, error) {
	fit, err := whittle.FitContext(ctx, pg, j.chosenModel(), &j.options)
	if err != nil {
		return spectrumCurve{}, err
	}
	opts := &whittle.BandOptions{Level: j.level}
	band, err := fit.LogSpectrum(nil, opts)
	if err != nil {
		return spectrumCurve{}, err
	}
	density := func(logs []float64) []report.Float {
		for i, v := range logs {
			logs[i] = math.Exp(v)
		}
		return withGaps(logs, fit.Dropped)
	}
	c := spectrumCurve{Density: density(band.Estimate), Level: j.level, Lower: density(band.Lower), Upper: density(band.Upper), Fit: fit, Warnings: band.Warnings, fitWarnings: fit.Warnings}
	if j.lags > 0 {
		c.Cepstrum, err = fit.Cepstrum(j.lags, opts)
	}
	return c, err
}

// withGaps puts a NaN in the place of each ordinate that was dropped.
func withGaps(values []float64, dropped []int) []report.Float {
	for _, j := range dropped {
		values = slices.Insert(values, j, math.NaN())
	}
	return report.Floats(values)
}

// smoothModel returns the model that was given, or else an EXP of an order that
// is generous, but quick to fit.
func (j *spectrumJob) smoothModel(pg *periodogram.Periodogram) spectral.Model {
	if j.model != nil {
		return j.model
	}
	return spectral.EXP{K: min(whittle.BoostOrder(pg), 100)}
}

func regressionCurve(_ context.Context, j *spectrumJob, pg *periodogram.Periodogram, _ Env) (spectrumCurve, error) {
	estimate, err := whittle.LogRegression(pg, j.smoothModel(pg))
	return logLinearCurve(pg, estimate, err)
}

func wahbaCurve(_ context.Context, j *spectrumJob, pg *periodogram.Periodogram, _ Env) (spectrumCurve, error) {
	model, ok := j.smoothModel(pg).(spectral.EXP)
	if !ok {
		return spectrumCurve{}, fault.Errorf(fault.ErrModel, "Wahba's shrinkage needs an EXP model: use --model 'exp(30)', say, or none")
	}
	estimate, err := whittle.Wahba(pg, model, &j.shrink)
	return logLinearCurve(pg, estimate, err)
}

func penalizedCurve(ctx context.Context, j *spectrumJob, pg *periodogram.Periodogram, _ Env) (spectrumCurve, error) {
	estimate, err := whittle.Penalized(ctx, pg, j.smoothModel(pg), &j.shrink)
	return logLinearCurve(pg, estimate, err)
}

func boostCurve(ctx context.Context, j *spectrumJob, pg *periodogram.Periodogram, env Env) (_ spectrumCurve, err error) {
	training, opts := pg, whittle.BoostOptions{Progress: env.progress("boosting")}
	if j.stop == whittle.Validation {
		half := (pg.Len() + 1) / 2
		if training, err = j.periodogram(input.Series{Values: pg.Series[:half]}); err == nil {
			opts.Holdout, err = j.periodogram(input.Series{Values: pg.Series[half:]})
		}
		if err != nil {
			return spectrumCurve{}, fmt.Errorf("%w (in one half of the series)", err)
		}
	}
	model := j.smoothModel(training)
	if j.model == nil {
		model = spectral.FEXP{K: model.(spectral.EXP).K}
	}
	path, err := whittle.Boost(ctx, training, model, &opts)
	if err != nil {
		return spectrumCurve{}, err
	}
	step, err := path.Stop(j.stop)
	if err != nil {
		return spectrumCurve{}, err
	}
	estimate, err := path.At(step)
	return logLinearCurve(pg, estimate, err)
}

// logLinearCurve evaluates an estimate, unless there was an error, at the frequencies of pg.
func logLinearCurve(pg *periodogram.Periodogram, estimate *whittle.LogLinear, err error) (spectrumCurve, error) {
	if err != nil {
		return spectrumCurve{}, err
	}
	space, err := estimate.Model.Space()
	if err != nil {
		return spectrumCurve{}, err
	}
	// The estimate may come from another grid, so its own dropped ordinates are no guide.
	freq, dropped := pg.Freq, []int(nil)
	if j := slices.IndexFunc(freq, func(w float64) bool { return math.Abs(w-space.Pole) < 1e-6*freq[0] }); j >= 0 {
		freq, dropped = slices.Concat(freq[:j], freq[j+1:]), []int{j}
	}
	density, err := estimate.Process().Density(freq)
	return spectrumCurve{Density: withGaps(density, dropped), Fit: estimate, fitWarnings: estimate.Warnings}, err
}
