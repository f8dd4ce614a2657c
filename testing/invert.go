package testing

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/spectral"
)

// inversion asks a test about one null after another.
type inversion struct {
	*problem
	test procedure

	// scales holds a natural unit of each tested parameter, and limits its range.
	scales []float64
	limits []spectral.Range

	last *Result // at the latest null, or nil if that was not admissible
	err  error   // the first that was not about admissibility
}

func newInversion(p *problem, test procedure) *inversion {
	const leastScales = 8 // in the range of a parameter, so that a walk takes several steps
	v := &inversion{problem: p, test: test}
	for _, a := range p.tested {
		limit := p.limit(a)
		v.limits = append(v.limits, limit)
		v.scales = append(v.scales, min(p.scale(a), (limit.Upper-limit.Lower)/leastScales))
	}
	return v
}

// limit returns the range in which a fit keeps a parameter.
func (p *problem) limit(a int) spectral.Range {
	r := p.eq.Bounds[a]
	if p.fit == nil || p.method.ownEstimate {
		return r
	}
	space, _ := p.fit.Model.Space() // the fit has checked it
	for _, poly := range space.Polynomials {
		// The last coefficient is a partial autocorrelation.
		if space.Names[poly.First+poly.Order-1] == p.eq.Names[a] {
			r = spectral.Range{Lower: max(r.Lower, -poly.Limit), Upper: min(r.Upper, poly.Limit)}
		}
	}
	return r
}

// scale returns a parameter's standard error, or a stand-in if it has no useful one.
func (p *problem) scale(a int) float64 {
	size, stdErr := max(1, math.Abs(p.eq.Root[a])), math.Inf(1)
	if p.fit != nil {
		stdErr = min(p.fit.StdErr[slices.Index(p.fit.Names, p.eq.Names[a])], size)
	} else if cov, err := p.eq.Sandwich(); err == nil {
		stdErr = math.Sqrt(cov.At(a, a))
	}
	if !(stdErr > 0) || !fault.Finite(stdErr) {
		return size / 10
	}
	return stdErr
}

// pValue returns that of a null, which is 0 if it is not admissible. After any
// other error it returns NaN, and sets err.
func (v *inversion) pValue(ctx context.Context, values ...float64) float64 {
	if v.err != nil {
		return math.NaN()
	}
	v.last = nil
	err := v.admit(ctx, values)
	if err == nil {
		v.last, err = v.test(ctx, values)
	}
	switch {
	case errors.Is(err, ErrRegion):
		return 0
	case err != nil:
		v.err = err
		return math.NaN()
	}
	return v.last.PValue
}

// margin is positive for a p-value that the test accepts. It is on the scale of a
// signed root, and so close to linear in the parameters.
func (v *inversion) margin(p float64) float64 {
	// In floating point 1 - 0.9 is just below 0.1, and a rank test should reject at a p-value of 0.1.
	const rounding = 1e-12
	alpha := (1 - v.Level) * (1 + rounding)
	return math.Sqrt(-2*math.Log(alpha)) - math.Sqrt(-2*math.Log(min(p, 1)))
}

// isCostly reports whether each null takes a simulation.
func (v *inversion) isCostly() bool {
	return v.method.costly != nil && v.method.costly(&v.Options)
}
