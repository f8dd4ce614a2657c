package whittle

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/newton"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/spectral"
)

// exact is the Gaussian likelihood of the N observed values. For a regression on k columns X, with
// the sum of squares S, and a covariance σ²G,
//
//	ℓ = -(N/2) (ln(2πS/N) + 1) - ½ ln det G.
//
// The restricted form puts N - k for N, and subtracts ½ ln det X'G⁻¹X (Patterson and Thompson,
// 1971). It is the likelihood of what the regression leaves. So with a mean it is that of the first
// differences, and goes on past d = 1/2.
//
// The Whittle likelihood of the same problem supplies the starts.
type exact struct {
	plain
	restricted bool

	// narrow sets the rest.
	scale      float64          // by which the series is divided
	size       float64          // N, or N - k
	columns    int              // k
	wideBounds []spectral.Range // those before the memory was limited
	reach      float64          // the memory at frequency zero from which ℓ is not defined
}

const (
	// memoryMargin is how near the memory may come to where ln det G is infinite.
	memoryMargin = 1e-4

	// exactLimit is the largest partial autocorrelation of a moving average. The likelihood is level
	// at a unit root, and often has its maximum there.
	exactLimit = 1 - 2*boundMargin

	// A rival maximum is one within rivalGap of the best log-likelihood, which a test at the 5%
	// level would not reject. A maximum of the Whittle likelihood is a start if it is within startGap.
	rivalGap, startGap = 1.92, 6

	// Up to this length the two likelihoods differ enough for every start to be worth a search. They
	// differ for longer where a root near 1 can stand in for a unit of memory.
	longestThorough, longestWithMemory = 400, 2000
)

func (*exact) traits() Traits                       { return Exact }
func (*exact) covarianceKind(Covariance) Covariance { return Observed }

func (l *exact) narrow(ctx context.Context, p *problem) error {
	method := "the exact likelihood"
	if p.pg.Missing() > 0 {
		method += ", which a series with gaps needs,"
	}
	if err := TraitsOf(p.pg).Check(method, Regressed|Gapped); err != nil {
		return err
	}
	prepared := p.pg.Prepared()
	ls, err := p.newLeastSquares(prepared, 0, "")
	if err != nil {
		return err
	}
	if err := ls.checkIdentified(ctx); err != nil {
		return err
	}
	l.scale, l.columns, l.reach = p.residualScale(), len(ls.columns), 0.5
	observed := len(prepared.Values) - len(prepared.Gaps)
	if lacking := len(p.space.Names) + l.columns + 2 - observed; lacking > 0 {
		return fault.Errorf(ErrShort, "whittle: the series has %d values, and with its gaps and regressors a fit of %v "+
			"needs at least %d", len(prepared.Given.Values), p.model, len(prepared.Given.Values)+lacking)
	}
	if l.size = float64(observed); l.restricted {
		l.size -= float64(l.columns)
		// Each power of time among the columns stands for one more difference.
		if l.columns > 0 && floats.Min(ls.columns[0].Values) == floats.Max(ls.columns[0].Values) {
			l.reach++
		}
		if prepared.Line {
			l.reach++
		}
	}
	for i, polynomial := range p.space.Polynomials {
		if polynomial.Sign > 0 && p.builtin != nil {
			p.space.Polynomials[i].Limit = max(polynomial.Limit, exactLimit)
		}
	}
	l.wideBounds = slices.Clone(p.space.Bounds)
	if name, limit, ok := p.limitMemory(l.reach-memoryMargin, 0.5-memoryMargin); !ok {
		return fault.Errorf(ErrRegion, "whittle: this exact likelihood needs %s to be no further than %.4g: %s",
			name, limit, l.beyondReach())
	}
	return nil
}

// beyondReach says how to fit a memory that the likelihood does not reach.
func (l *exact) beyondReach() string {
	if l.restricted {
		return "difference the series (--difference 1)"
	}
	return "use the restricted likelihood (--reml), or difference the series (--difference 1)"
}

// pilot makes the search of a short series thorough. An autoregressive root near 1 with d - 1
// imitates d, so it adds a start there, where the Whittle likelihood is too coarse to have a basin.
func (l *exact) pilot(_ context.Context, p *problem, _ Options) {
	longest := longestThorough
	poles := p.memoryPoles()
	i := slices.IndexFunc(p.space.Polynomials, func(q spectral.Polynomial) bool { return q.Sign < 0 && q.Lag <= 1 })
	if len(poles) > 0 && i >= 0 && !p.ownStarts {
		const nearOne, lowMemory = 0.99, -0.5
		ar, twin := p.space.Polynomials[i], slices.Clone(p.space.Starts[0])
		clear(ar.Of(twin))
		twin[ar.First] = nearOne
		twin[slices.Index(p.space.Names, poles[0].Parameter)] = (lowMemory - poles[0].Offset) / poles[0].Slope
		longest, p.space.Starts = longestWithMemory, append(slices.Clip(p.space.Starts), twin)
	}
	p.thorough = p.pg.Len() <= longest && !p.space.Linear && !p.isCostly()
}

// isCostly reports whether the model has so many starts, and so dear a step, that an exact search
// must keep to the likeliest.
func (p *problem) isCostly() bool {
	const mostParameters = 3
	return len(p.space.Names) > mostParameters && !p.isARMA()
}

// guide returns the Whittle likelihood itself.
func (l *exact) guide(p *problem) *pool {
	if p.ownStarts {
		return nil
	}
	m := len(p.y)
	h := p.newPlainSearch(p.newSurface(p.bind(), vec.Make(m), len(p.space.Names)))
	if h.slack = startGap / p.count(); p.isCostly() {
		h.slack = rivalGap / p.count()
	}
	edges := make([]int, m+1)
	for j := range edges {
		edges[j] = j
	}
	return &pool{h, edges}
}

func (l *exact) logLik(p *problem, value float64) float64 {
	return -p.count()*value - l.size*math.Log(l.scale)
}

func (l *exact) criteria(p *problem, h *search) (sigma2, fitted, size float64) {
	variance := h.objective.(*exactObjective).variance
	return variance * l.scale * l.scale, float64(len(p.free) + l.columns), l.size
}

func (*exact) covariance(
	ctx context.Context, p *problem, s *surface, objective newton.Objective, _ Covariance,
) (*mat.SymDense, error) {
	o, k := objective.(*exactObjective), len(p.space.Names)
	defer o.heed(o.heed(ctx))
	o.hold(p.space.Bounds)
	theta, hessian := make([]float64, k), make([]float64, k*k)
	p.expand(theta, s.theta)
	o.Value(theta)
	o.Derivatives(make([]float64, k), hessian)
	var information []float64
	for _, a := range p.free {
		information = append(information, pick(p, hessian[a*k:][:k])...)
	}
	if fault.FirstNonFinite(information) >= 0 {
		return nil, errSingular
	}
	cov, lost := p.invertInformation(information)
	if slices.Contains(lost, true) {
		return nil, errSingular
	}
	return cov, nil
}
