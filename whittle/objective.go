package whittle

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/newton"
	"github.com/fdinfer/fdinfer/spectral"
)

// likelihood holds all that sets one likelihood apart from another. The search, the
// results and the tests ask it, and do not know which one they have. [Likelihood] is
// its exported face. Its methods may be called from several goroutines at once.
type likelihood interface {
	// traits returns what it adds to those of the periodogram.
	traits() Traits

	// narrow restricts the problem's space to where the likelihood is defined.
	narrow(ctx context.Context, p *problem) error

	// pilot may replace the starts of the problem, which was made from opts, by better ones.
	pilot(ctx context.Context, p *problem, opts Options)

	// bind returns the logarithm of the mean of each ordinate, over σ²/2π, as a
	// function of all the parameters.
	bind(p *problem) spectral.Evaluator

	// objective returns -ℓ for each ordinate, up to a constant, given the surface of the ordinates.
	objective(p *problem, s *surface) newton.Objective

	// guide returns a cheaper likelihood with the same basins, or nil.
	guide(p *problem) *pool

	// logLik converts a value of the objective to a log-likelihood, in the units of the series.
	logLik(p *problem, value float64) float64

	// criteria returns the estimate of σ² at the point of the search's last value, the number of
	// fitted parameters beside σ², and the size of the sample for BIC.
	criteria(p *problem, h *search) (sigma2, fitted, size float64)

	// diagnose adds its own flags and warnings to a fit.
	diagnose(ctx context.Context, r *Result, h *search)

	// covarianceKind returns the covariance that it gives when asked for one.
	covarianceKind(asked Covariance) Covariance

	// covariance returns that of the free parameters. s is a surface in those, at the estimate,
	// and kind comes from covarianceKind. It may use the objective, which is one of its own.
	covariance(ctx context.Context, p *problem, s *surface, o newton.Objective, kind Covariance) (*mat.SymDense, error)
}

// interruptible is an evaluator or an objective that is so slow that it must heed a context. Once that is
// done, its shape is undefined.
type interruptible interface {
	// heed sets the context, and returns the one before.
	heed(ctx context.Context) context.Context
}

// seriesObjective is an objective that takes the series itself, and not its ordinates.
type seriesObjective interface {
	newton.Objective
	interruptible
	// setSeries replaces the data by a copy of x.
	setSeries(x []float64)
	// hold tells it the bounds of the next search.
	hold(bounds []spectral.Range)
}

// plain is the likelihood of Whittle (1953), in which the mean of an ordinate is the
// spectral density.
type plain struct{}

func (plain) traits() Traits                             { return 0 }
func (plain) narrow(context.Context, *problem) error     { return nil }
func (plain) pilot(context.Context, *problem, Options)   {}
func (plain) bind(p *problem) spectral.Evaluator         { return p.model.Bind(p.freq) }
func (plain) covarianceKind(asked Covariance) Covariance { return asked }

func (plain) objective(_ *problem, s *surface) newton.Objective { return s }
func (plain) guide(p *problem) *pool                            { return p.newPool() }
func (plain) diagnose(context.Context, *Result, *search)        {}

func (plain) logLik(p *problem, value float64) float64 {
	if !p.known {
		value++
	}
	return -p.count() * (value + math.Log(p.unit) + 2*math.Log(p.pg.Scale))
}

func (plain) criteria(p *problem, h *search) (sigma2, fitted, size float64) {
	sigma2 = 2 * math.Pi * p.unit * math.Exp(h.surface.logScale()) * p.pg.Scale * p.pg.Scale
	return sigma2, float64(len(p.free)), p.count()
}

func (plain) covariance(
	_ context.Context, p *problem, s *surface, _ newton.Objective, kind Covariance,
) (*mat.SymDense, error) {
	k := len(s.theta)
	if kind == Sandwich {
		if err := p.checkRows(); err != nil {
			return nil, err
		}
		return sandwich(p.newScore(s), slices.Clone(s.theta), len(p.y), p.pg.Kappa)
	}
	information := make([]float64, k*k)
	if kind == Expected {
		s.expected(information)
	} else {
		s.Derivatives(make([]float64, k), information)
	}
	cov, lost := p.invertInformation(information)
	if slices.Contains(lost, true) {
		return nil, errSingular
	}
	return cov, nil
}
