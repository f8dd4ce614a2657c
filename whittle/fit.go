package whittle

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/newton"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// Fit returns the Whittle estimate of the model's parameters.
//
// An estimate on a bound, a singular information matrix and a search that did
// not converge are results, with a flag and a warning. The error is [ErrShort]
// unless there are two more ordinates than free parameters, [ErrParameter] for an
// unknown name in the options, and [ErrRegion] if they leave no admissible value.
func Fit(pg *periodogram.Periodogram, model spectral.Model, opts *Options) (*Result, error) {
	return FitContext(context.Background(), pg, model, opts)
}

// FitContext is [Fit], but stops with the context's error if ctx ends.
func FitContext(ctx context.Context, pg *periodogram.Periodogram, model spectral.Model, opts *Options) (*Result, error) {
	if opts == nil {
		opts = new(Options)
	}
	p, err := newProblem(pg, model, opts)
	if err != nil {
		return nil, err
	}
	p.climb(ctx)
	return p.fit(ctx, opts)
}

// fit solves the problem, which was made from opts.
func (p *problem) fit(ctx context.Context, opts *Options) (*Result, error) {
	p.likelihood.pilot(ctx, p, *opts)
	k := len(p.space.Names)
	s := newSurface(p.bind(), p.y, k, p.known)
	if slow, ok := s.eval.(interruptible); ok {
		slow.heed(ctx)
	}
	h := p.newSearch(s)
	if err := p.maximize(ctx, h, p.space.Bounds); err != nil {
		return nil, err
	}
	r := &Result{
		Model: p.model, Periodogram: p.pg, Freq: p.freq, Ordinates: p.ordinates, Dropped: p.dropped,
		Names: slices.Clone(p.space.Names), Estimate: slices.Clone(h.best), Fixed: make([]bool, k),
		Sigma2: opts.Sigma2, KnownSigma2: p.known, Debiased: opts.Debiased,
		Converged: h.status == newton.Converged,
		problem:   p,
	}
	for a, b := range p.space.Bounds {
		if r.Fixed[a] = b.Lower == b.Upper; r.Fixed[a] {
			r.Estimate[a] = b.Lower
		}
	}
	r.setCriteria(s)
	if err := ctx.Err(); err != nil { // the shape may then be undefined
		return nil, err
	}
	r.diagnose(h)
	r.setErrors(ctx, s, opts.Covariance)
	r.withholdErrors(h)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return r, nil
}

// maximize runs a search within bounds, and says why if it found nothing.
func (p *problem) maximize(ctx context.Context, h *search, bounds []spectral.Range) error {
	feasible := h.run(ctx, bounds)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case !feasible:
		return fault.Errorf(ErrRegion, "whittle: no stationary and invertible %v has %s: give values further from a unit root", p.model, describe(p.space.Names, bounds))
	case math.IsInf(h.value, 1):
		return fault.Errorf(ErrModel, "whittle: the shape of %v is not positive and finite at any start, with %s: give a start at which it is", p.model, describe(p.space.Names, bounds))
	}
	return nil
}

// setCriteria moves s to the estimate, and records what follows from its value.
func (r *Result) setCriteria(s *surface) {
	p := r.problem
	r.LogLik = p.logLik(s.Value(r.Estimate))
	r.Standardized = make([]float64, len(p.y))
	floats.ScaleTo(r.Standardized, s.norm, s.ratio)
	fitted := float64(len(p.free))
	if !p.known {
		r.Sigma2 = 2 * math.Pi * p.unit * math.Exp(s.logScale()) * p.pg.Scale * p.pg.Scale
		fitted++
	}
	deviance := -2 * r.LogLik / p.pg.Kappa
	r.AIC, r.BIC = deviance+2*fitted, deviance+fitted*math.Log(float64(len(p.y)))
}
