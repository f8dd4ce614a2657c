package testing

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/whittle"
)

// problem holds the checked inputs of a test, all but the values of the null.
// Positions count the free parameters only.
type problem struct {
	Options
	method    Method
	estimator whittle.Estimator
	fit       *whittle.Result // nil for the user's own equations
	eq        whittle.Equations

	names            []string // of the tested parameters
	tested, nuisance []int

	// estimate holds that of each tested parameter, from which an interval grows. A
	// method with an estimator of its own may replace it.
	estimate []float64

	// pivot is that of SPBB, once it is prepared.
	pivot *spbb.Pivot

	// resolution is the p-value below which accuracy is of no use to the caller.
	resolution float64

	// likelihood is that of the fit, and last its latest constrained maximum.
	likelihood *whittle.Likelihood
	last       constrained
}

// constrained is the maximum of the likelihood under a null.
type constrained struct {
	values, theta []float64
	logLik        float64
	stalled       bool
}

func newProblem(method Method, estimator whittle.Estimator, names []string, opts *Options) (*problem, error) {
	p := &problem{method: method, estimator: estimator}
	if opts != nil {
		p.Options = *opts
	}
	switch {
	case !method.valid():
		return nil, fault.Errorf(ErrOption, "testing: unknown method %d: use one of the Method constants", int(method))
	case estimator == nil:
		return nil, fault.Errorf(ErrOption, "testing: the fit is nil: make one with whittle.Fit")
	}
	err := p.resolve()
	if err == nil {
		p.eq, err = estimator.Equations()
	}
	if err == nil {
		p.eq, err = p.eq.Equations()
	}
	if err != nil {
		return nil, err
	}
	if p.fit, _ = estimator.(*whittle.Result); p.fit != nil {
		if p.fit.Debiased && method != Wald && method != BootstrapLR {
			return nil, fault.Errorf(ErrModel, "testing: %v does not allow for the leakage that correlates the ordinates of a debiased fit: use bootstrap-lr or wald", method)
		}
		p.likelihood = p.fit.Likelihood()
	} else if methods[method].needs.fit {
		return nil, fault.Errorf(ErrModel, "testing: %v needs a Whittle fit: for your own equations use the FDES tests, wald, fdet or fdel", method)
	}
	return p, p.choose(names)
}

// choose sets the tested parameters.
func (p *problem) choose(names []string) error {
	free := strings.Join(p.eq.Names, ", ")
	if len(names) == 0 {
		return fault.Errorf(ErrParameter, "testing: the null is empty: give a value to one or more of %s", free)
	}
	if len(names) > 1 && p.Alternative != TwoSided {
		return fault.Errorf(ErrOption, "testing: the alternative %v needs one tested parameter, and there are %d", p.Alternative, len(names))
	}
	p.names = names
	for _, name := range names {
		a := slices.Index(p.eq.Names, name)
		switch {
		case a < 0 && p.fit != nil && slices.Contains(p.fit.Names, name):
			return fault.Errorf(ErrParameter, "testing: %s is fixed in the fit: free it, or test %s", name, free)
		case a < 0:
			return fault.Errorf(ErrParameter, "testing: there is no parameter %q: use %s", name, free)
		case slices.Contains(p.tested, a):
			return fault.Errorf(ErrParameter, "testing: %s is named twice: use two of %s", name, free)
		}
		p.tested, p.estimate = append(p.tested, a), append(p.estimate, p.eq.Root[a])
	}
	for a := range p.eq.Names {
		if !slices.Contains(p.tested, a) {
			p.nuisance = append(p.nuisance, a)
		}
	}
	return nil
}

// sort puts the tested parameters in the order of the model.
func (p *problem) sort() {
	slices.Sort(p.tested)
	for i, a := range p.tested {
		p.names[i], p.estimate[i] = p.eq.Names[a], p.eq.Root[a]
	}
}

// with returns the estimate of all the parameters, with values for the tested ones.
func (p *problem) with(values []float64) []float64 {
	theta := slices.Clone(p.eq.Root)
	for i, a := range p.tested {
		theta[a] = values[i]
	}
	return theta
}

// admit checks that some admissible point has these values.
func (p *problem) admit(ctx context.Context, values []float64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	for i, a := range p.tested {
		switch v := values[i]; {
		case !fault.Finite(v):
			return fault.Errorf(ErrNonFinite, "testing: the null gives %s the value %v, which must be finite", p.names[i], v)
		case !p.eq.Bounds[a].Contains(v):
			return fault.Errorf(ErrRegion, "testing: the null %s = %v is outside the bounds %v: change the value or widen the bounds", p.names[i], v, p.eq.Bounds[a])
		}
	}
	theta := p.with(values)
	switch {
	case p.method == SPBB: // it reaches the unit roots, and checks its own range
	case p.fit == nil && len(p.nuisance) == 0:
		if !p.eq.NewScore().Rows(make([]float64, p.eq.Len*len(theta)), theta) {
			return p.outsideError(values)
		}
	case p.fit != nil && !p.likelihood.Contains(theta):
		_, err := p.constrain(ctx, values)
		return err
	}
	return nil
}

func (p *problem) outsideError(values []float64) error {
	return fault.Errorf(ErrRegion, "testing: the null %v is outside the admissible region: give values at which the model is defined, stationary and invertible", report.Named{Names: p.names, Values: values})
}

// constrain maximises the fit's likelihood under the null.
func (p *problem) constrain(ctx context.Context, values []float64) (constrained, error) {
	if slices.Equal(values, p.last.values) {
		return p.last, nil
	}
	c := constrained{values: slices.Clone(values), theta: p.with(values)}
	var err error
	c.logLik, err = p.maximize(ctx, p.likelihood, c.theta)
	if c.stalled = errors.Is(err, ErrNumerical); c.stalled {
		err = nil
	}
	if errors.Is(err, ErrRegion) || errors.Is(err, ErrModel) || err == nil && !fault.Finite(c.logLik) {
		err = p.outsideError(values)
	}
	if err != nil {
		return constrained{}, err
	}
	p.last = c
	return c, nil
}

// maximize moves the nuisance parameters of theta to the maximum of a likelihood.
func (p *problem) maximize(ctx context.Context, likelihood *whittle.Likelihood, theta []float64) (float64, error) {
	if len(p.nuisance) == 0 {
		return likelihood.At(nil, theta), nil
	}
	return likelihood.Maximize(ctx, theta, p.tested)
}

// checkInterior refuses an estimate at which the score is not zero.
func (p *problem) checkInterior() error {
	if p.fit != nil && p.fit.Boundary {
		return fault.Errorf(ErrBoundary, "testing: the estimate is on a bound, where %v is not defined: bootstrap-lr, lr, fdet and fdel-bartlett still work", p.method)
	}
	return nil
}
