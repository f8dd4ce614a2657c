package testing

import (
	"context"

	"github.com/fdinfer/fdinfer/empirical"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/warning"
)

// tilting makes a ratio the statistic FDET.
var tilting = empirical.Options{Form: empirical.Score, Tilt: true}

// reference turns a statistic into a result.
type reference func(ctx context.Context, ratio *empirical.Ratio, s empirical.Statistic, values []float64) (*Result, error)

func (p *problem) prepareRatio(opts empirical.Options, refer reference) (procedure, error) {
	if opts.Form == empirical.MontiJoint && p.Alternative != TwoSided {
		return nil, fault.Errorf(ErrOption,
			"testing: the form %v also tests sigma2, so its alternative can have no side", opts.Form)
	}
	ratio, err := empirical.NewRatio(p.estimator, p.names, &opts)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, values []float64) (*Result, error) {
		s, err := ratio.At(ctx, values)
		if err != nil {
			return nil, err
		}
		r, err := refer(ctx, ratio, s, values)
		if err != nil {
			return nil, err
		}
		r.Outside = s.Outside
		if r.Outside {
			r.warn(warning.OutsideHull())
		}
		if s.Singular {
			r.warn(warning.DependentEquations(s.DF))
		}
		return r, nil
	}, nil
}

func (p *problem) uncorrected(
	_ context.Context, _ *empirical.Ratio, s empirical.Statistic, values []float64,
) (*Result, error) {
	return p.chiSquared(s.Value, s.DF, values), nil
}

func prepareFDET(_ context.Context, p *problem) (procedure, error) {
	return p.prepareRatio(tilting, p.uncorrected)
}

func prepareFDEL(_ context.Context, p *problem) (procedure, error) {
	return p.prepareRatio(p.Empirical, p.uncorrected)
}

// correctionSimulates reports whether the options' Correction draws replicates.
func correctionSimulates(o *Options) bool { return o.Correction >= BootstrapFactor }

func prepareFDELBartlett(_ context.Context, p *problem) (procedure, error) {
	if p.Correction < DesignFactor || p.Correction > MonteCarlo {
		return nil, fault.Errorf(ErrOption,
			"testing: unknown correction %d: use one of the Correction constants", int(p.Correction))
	}
	return p.prepareRatio(p.Empirical, p.corrected)
}

func (p *problem) corrected(
	ctx context.Context, ratio *empirical.Ratio, s empirical.Statistic, values []float64,
) (*Result, error) {
	theta := s.Params
	if p.CorrectAtEstimate {
		theta = p.eq.Root
	}
	var (
		factor float64
		source string
		err    error
	)
	switch p.Correction {
	case DesignFactor:
		factor, err = ratio.DesignFactor(theta)
	case AnalyticFactor:
		factor, err = ratio.AnalyticFactor(ctx, theta)
	case BootstrapFactor:
		factor, err = ratio.BootstrapFactor(ctx, theta, p.resampling())
		source = "resampled-ordinates"
	case MonteCarlo:
		roots, err := ratio.Simulate(ctx, theta, empirical.Exponential, p.resampling())
		if err != nil {
			return nil, err
		}
		return p.ranked(s.Value, s.DF, values, roots, ExponentialOrdinates.String()), nil
	}
	if err != nil {
		return nil, err
	}
	r := p.chiSquared(s.Value/factor, s.DF, values)
	r.Source = source
	return r, nil
}

// resampling returns the options of a bootstrap in package empirical.
func (o *Options) resampling() *empirical.Resampling {
	return &empirical.Resampling{Draws: o.replicates().Len(), Seed: o.Seed, Workers: o.Workers, Progress: o.Progress}
}
