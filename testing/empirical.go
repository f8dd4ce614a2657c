package testing

import (
	"context"
	"fmt"

	"github.com/fdinfer/fdinfer/empirical"
	"github.com/fdinfer/fdinfer/internal/fault"
)

// Correction chooses how [FDELBartlett] corrects its statistic.
type Correction int

const (
	// DesignFactor divides it by [empirical.Ratio.DesignFactor].
	DesignFactor Correction = iota

	// AnalyticFactor divides it by [empirical.Ratio.AnalyticFactor].
	AnalyticFactor

	// BootstrapFactor divides it by [empirical.Ratio.BootstrapFactor].
	BootstrapFactor

	// MonteCarlo ranks it among replicates from exponential ordinates. That costs
	// most, and is the most accurate at levels such as 99%.
	MonteCarlo
)

// String returns "design", "analytic", "bootstrap" or "monte-carlo".
func (c Correction) String() string {
	if c < DesignFactor || c > MonteCarlo {
		return fmt.Sprintf("Correction(%d)", int(c))
	}
	return [...]string{"design", "analytic", "bootstrap", "monte-carlo"}[c]
}

// tilting makes a ratio the statistic FDET.
var tilting = empirical.Options{Form: empirical.Score, Tilt: true}

// reference turns a statistic into a result.
type reference func(ctx context.Context, ratio *empirical.Ratio, s empirical.Statistic, values []float64) (*Result, error)

func (p *problem) prepareRatio(opts empirical.Options, refer reference) (procedure, error) {
	if opts.Form == empirical.MontiJoint && p.Alternative != TwoSided {
		return nil, fault.Errorf(ErrOption, "testing: the form %v also tests sigma2, so its alternative can have no side", opts.Form)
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
		if r.Outside = s.Outside; r.Outside {
			r.warn("zero is outside the convex hull of the estimating equations, so no weights fit the null and the statistic is infinite")
		}
		if s.Singular {
			r.warn("the equations depend on one another at the null, as when roots cancel, so the degrees of freedom fall to %d", s.DF)
		}
		return r, nil
	}, nil
}

func (p *problem) uncorrected(_ context.Context, _ *empirical.Ratio, s empirical.Statistic, values []float64) (*Result, error) {
	return p.chiSquared(s.Value, s.DF, values), nil
}

func prepareFDET(_ context.Context, p *problem) (procedure, error) {
	return p.prepareRatio(tilting, p.uncorrected)
}

func prepareFDEL(_ context.Context, p *problem) (procedure, error) {
	return p.prepareRatio(p.Empirical, p.uncorrected)
}

func prepareFDELBartlett(_ context.Context, p *problem) (procedure, error) {
	if p.Correction < DesignFactor || p.Correction > MonteCarlo {
		return nil, fault.Errorf(ErrOption, "testing: unknown correction %d: use one of the Correction constants", int(p.Correction))
	}
	return p.prepareRatio(p.Empirical, p.corrected)
}

func (p *problem) corrected(ctx context.Context, ratio *empirical.Ratio, s empirical.Statistic, values []float64) (*Result, error) {
	theta := s.Params
	if p.CorrectAtEstimate {
		theta = p.eq.Root
	}
	var (
		factor float64
		err    error
	)
	switch p.Correction {
	case DesignFactor:
		factor, err = ratio.DesignFactor(theta)
	case AnalyticFactor:
		factor, err = ratio.AnalyticFactor(ctx, theta)
	case BootstrapFactor:
		factor, err = ratio.BootstrapFactor(ctx, theta, p.resampling())
	case MonteCarlo:
		roots, err := ratio.Simulate(ctx, theta, empirical.Exponential, p.resampling())
		if err != nil {
			return nil, err
		}
		return p.ranked(s.Value, s.DF, values, roots), nil
	}
	if err != nil {
		return nil, err
	}
	return p.chiSquared(s.Value/factor, s.DF, values), nil
}
