package whittle

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/finitediff"
	"github.com/fdinfer/fdinfer/internal/newton"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/internal/warning"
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

	// Up to this length the two likelihoods differ enough for every start to be worth a search.
	longestThorough = 400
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

func (l *exact) pilot(_ context.Context, p *problem, _ Options) {
	p.thorough = p.pg.Len() <= longestThorough && !p.space.Linear
}

// guide returns the Whittle likelihood itself.
func (l *exact) guide(p *problem) *pool {
	if p.ownStarts {
		return nil
	}
	m := len(p.y)
	h := p.newPlainSearch(p.newSurface(p.bind(), vec.Make(m), len(p.space.Names)))
	h.slack = startGap / p.count()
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

func (l *exact) covariance(ctx context.Context, p *problem, s *surface, _ Covariance) (*mat.SymDense, error) {
	o, k := l.newObjective(p), len(p.space.Names)
	o.heed(ctx)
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

// diagnose warns of gaps, of a rival maximum, and of a memory that the likelihood cannot reach.
func (l *exact) diagnose(ctx context.Context, r *Result, h *search) {
	p := r.problem
	r.Exact, r.REML = true, l.restricted
	if prepared := p.pg.Prepared(); len(prepared.Gaps) > 0 {
		r.Missing = len(prepared.Gaps)
		r.warn(warning.FitWithGaps(r.Missing, len(prepared.Given.Values), prepared.Gaps[0]+1))
	}
	if theta, gap := h.rival(rivalGap / p.count()); theta != nil {
		r.warn(warning.RivalMaximum(report.Named{Names: pick(p, r.Names), Values: pick(p, theta)}.String(), gap*p.count()))
	}
	if slices.Equal(l.wideBounds, p.space.Bounds) {
		return // no memory is free
	}
	// The bias of d is about -7/N, and by this length it is under a third of a standard error.
	const longEnough = 600
	if !l.restricted && l.size < longEnough {
		r.warn(warning.ShortForExactML())
	}
	// The estimate stops short of the limit whatever the series, so Whittle's has to show the need.
	d, pole := p.memory(r.Estimate)
	const near = 0.15
	if pole != 0 || d < l.reach-near {
		return
	}
	other := *p
	other.likelihood, other.thorough, other.space.Bounds = plain{}, false, l.wideBounds
	plainFit, err := other.solve(ctx)
	if err != nil {
		return
	}
	best := remedy[solution]{other.solveOn}.prewhiten(ctx, plainFit, p.pg)
	if d, _ := best.memory(best.search.best); d >= l.reach || r.Boundary {
		r.Nonstationary = true
		r.warn(warning.MemoryBeyondReach(l.reach, d, l.beyondReach()))
	}
}

// exactObjective is -ℓ for each ordinate, for the series over its scale.
type exactObjective struct {
	*finitediff.Curvature
	likelihood *exact
	problem    *problem
	squares    *leastSquares
	series     []float64
	ctx        context.Context

	// variance is σ² at the last point that was given to Value, and latest that at any last point.
	variance, latest float64
}

func (l *exact) objective(p *problem, _ *surface) newton.Objective { return l.newObjective(p) }

func (l *exact) newObjective(p *problem) *exactObjective {
	o := &exactObjective{likelihood: l, problem: p, series: slices.Clone(p.pg.Series), ctx: context.Background()}
	o.squares, _ = p.newLeastSquares(p.pg.Prepared(), 0, "") // narrow has made one like it
	o.Curvature = finitediff.NewCurvature(len(p.space.Names), o.at)
	return o
}

// Value implements [newton.Objective].
func (o *exactObjective) Value(theta []float64) float64 {
	value := o.Curvature.Value(theta)
	o.variance = o.latest
	return value
}

func (o *exactObjective) at(theta []float64) float64 {
	l, p := o.likelihood, o.problem
	if o.ctx.Err() != nil {
		return math.Inf(1)
	}
	s, err := o.squares.factor(o.ctx, theta)
	if err != nil {
		return math.Inf(1)
	}
	size, logDet := s.observed(), s.solver.LogDet()
	if l.restricted {
		size, logDet = size-len(s.names), logDet+s.LogDet
	}
	// Differences give the same likelihood only if each takes the place of a column.
	if float64(size) != l.size {
		return math.Inf(1)
	}
	s.fit(o.series, l.scale)
	if o.latest = s.SumOfSquares / l.size; p.known {
		o.latest = p.sigma2 / l.scale / l.scale
	}
	value := (l.size*math.Log(2*math.Pi*o.latest) + s.SumOfSquares/o.latest + logDet) / (2 * p.count())
	if !fault.Finite(value) {
		return math.Inf(1)
	}
	return value
}

func (o *exactObjective) heed(ctx context.Context) (before context.Context) {
	before, o.ctx = o.ctx, ctx
	return before
}

func (o *exactObjective) setSeries(x []float64) { copy(o.series, x) }

// hold skips the derivatives in what the bounds fix. A coefficient of a longer polynomial keeps
// its own, since the search moves it with the others.
func (o *exactObjective) hold(bounds []spectral.Range) {
	for a, r := range bounds {
		o.Skip[a] = r.Lower == r.Upper
	}
	for _, p := range o.problem.space.Polynomials {
		if run := o.Skip[p.First:][:p.Order]; slices.Contains(run, false) {
			clear(run)
		}
	}
}
