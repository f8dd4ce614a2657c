package whittle

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// Score evaluates the m rows ψ_j(θ) of k estimating equations, Σ_j ψ_j(θ) = 0.
// At the true θ the rows should have mean zero, and be close to independent. Its
// methods are the inner loop of the tests, and should not allocate.
type Score interface {
	// Rows sets dst[a*m+j] to component a of ψ_j(θ). It returns false if θ is
	// not admissible or a row is not finite.
	Rows(dst, theta []float64) bool

	// Jacobian sets dst[a*k+b] = Σ_j weights[j] ∂ψ_ja/∂θ_b, at the θ of the last
	// call of Rows, which returned true.
	Jacobian(dst, weights []float64)
}

// Estimator is an estimate that solves estimating equations. A [Result] is one,
// and so are [Equations].
type Estimator interface {
	// Equations returns the equations and their root.
	Equations() (Equations, error)
}

// Equations is a score together with its root.
type Equations struct {
	// Names holds the name of each parameter, and Root its estimate.
	Names []string
	Root  []float64

	// Bounds holds the range of each parameter. The default is no bounds.
	Bounds []spectral.Range

	// Len is the number of rows, m.
	Len int

	// NewScore returns a score with work space of its own. It may be called from
	// several goroutines at once.
	NewScore func() Score

	// Kappa is the factor by which a taper inflates the variance of the sum of
	// the rows: the Kappa of the periodogram. The default is 1.
	Kappa float64
	// Traits says what else sets the rows apart from independent ones, so that a method
	// can refuse what it cannot bear. A Kappa other than 1 implies [Tapered].
	Traits Traits

	// Periodogram and Row say how each row depends on its ordinate. [SolveOrdinates] sets
	// them, and they are otherwise nil. If you set them, they must give the rows of NewScore.
	Periodogram *periodogram.Periodogram
	Row         OrdinateFunc
}

// EquationsOf returns the checked equations of an estimator, for a method that bears
// the given traits. The errors are those of [Equations.Equations] and [Traits.Check].
func EquationsOf(estimator Estimator, method string, borne Traits) (Equations, error) {
	if fault.IsNil(estimator) {
		return Equations{}, fault.Errorf(ErrOption,
			"whittle: the estimator is nil: give a fit from whittle.Fit, or equations")
	}
	e, err := estimator.Equations()
	if err != nil {
		return Equations{}, err
	}
	if e, err = e.Equations(); err != nil {
		return Equations{}, err
	}
	if err := e.Traits.Check(method, borne); err != nil {
		return Equations{}, err
	}
	return e, nil
}

// Equations implements [Estimator]. It returns e with its defaults filled in,
// or [ErrModel] or [ErrShort] if e is ill-formed.
func (e Equations) Equations() (Equations, error) {
	k := len(e.Names)
	if e.Bounds == nil {
		e.Bounds = slices.Repeat([]spectral.Range{{Lower: math.Inf(-1), Upper: math.Inf(1)}}, k)
	}
	if e.Kappa = cmp.Or(e.Kappa, 1); e.Kappa != 1 {
		e.Traits |= Tapered
	}
	switch {
	case k == 0 || len(e.Root) != k || len(e.Bounds) != k || e.NewScore == nil:
		return Equations{}, fault.Errorf(ErrModel,
			"whittle: equations need a score, at least one name, and for each name one value of the root")
	case len(slices.Compact(slices.Sorted(slices.Values(e.Names)))) != k:
		return Equations{}, fault.Errorf(ErrModel, "whittle: the names %q must be distinct", e.Names)
	case !(e.Kappa > 0) || !fault.Finite(e.Kappa):
		return Equations{}, fault.Errorf(ErrModel, "whittle: Kappa is %v and must be positive and finite", e.Kappa)
	case e.Len <= k:
		return Equations{}, fault.Errorf(ErrShort, "whittle: there are %d rows, and %d equations need at least %d",
			e.Len, k, k+1)
	}
	for a, r := range e.Bounds {
		if !r.Contains(e.Root[a]) {
			return Equations{}, fault.Errorf(ErrModel, "whittle: %s is %v, and must be finite and within its bounds %v",
				e.Names[a], e.Root[a], r)
		}
	}
	return e, nil
}

// Sandwich returns the sandwich covariance of the root; see [Sandwich].
//
// The error is [ErrSingular] if the Jacobian or the covariance of the rows has
// no inverse, and [ErrModel] if Root is not a root or the rows are [Leaky].
func (e Equations) Sandwich() (*mat.SymDense, error) {
	e, err := EquationsOf(e, "the sandwich of the rows", Tapered|Partial|Filtered|Regressed)
	if err != nil {
		return nil, err
	}
	return sandwich(e.NewScore(), e.Root, e.Len, e.Kappa)
}

func sandwich(s Score, root []float64, m int, kappa float64) (*mat.SymDense, error) {
	k := len(root)
	rows, ones := make([]float64, k*m), slices.Repeat([]float64{1}, m)
	if !s.Rows(rows, root) {
		return nil, fault.Errorf(ErrModel, "whittle: the score is not defined at its root, %v", root)
	}
	sum, meat, jacobian := make([]float64, k), make([]float64, k*k), make([]float64, k*k)
	vec.Moments(sum, meat, ones, rows)
	s.Jacobian(jacobian, ones)
	inverse, lost := invert(meat, k)
	if slices.Contains(lost, true) || fault.FirstNonFinite(jacobian) >= 0 {
		return nil, errSingular
	}
	if v := mat.NewVecDense(k, sum); mat.Inner(v, inverse, v) > 1e-4 {
		return nil, fault.Errorf(ErrModel,
			"whittle: the rows sum to %.3g at %v, which is not a root: solve the equations first", sum, root)
	}
	// The covariance is the inverse of M' (Σ ψψ')⁻¹ M, which is symmetric.
	bread := mat.NewDense(k, k, jacobian)
	var information mat.Dense
	information.Product(bread.T(), inverse, bread)
	cov, lost := invert(information.RawMatrix().Data, k)
	if slices.Contains(lost, true) {
		return nil, errSingular
	}
	floats.Scale(kappa, cov.RawSymmetric().Data)
	return cov, nil
}

// Equations implements [Estimator], with the Whittle score in the free
// parameters. Root is the estimate, which is not a root if it is on a bound.
// The error is [ErrParameter] if no parameter is free, and [ErrConstant] for a series that
// is constant but for one value.
func (r *Result) Equations() (Equations, error) {
	if err := r.check(); err != nil {
		return Equations{}, err
	}
	p := r.problem
	if len(p.free) == 0 {
		return Equations{}, fault.Errorf(ErrParameter,
			"whittle: the fit of %v has no free parameter: fit a model that has one", p.model)
	}
	if p.isFlat() {
		return Equations{}, errFlat
	}
	return Equations{
		Names: pick(p, r.Names), Root: pick(p, r.Estimate), Bounds: pick(p, p.space.Bounds),
		Len: len(p.y), Kappa: p.pg.Kappa, Traits: r.Traits(),
		NewScore: func() Score { return p.newScore(p.freeSurface(p.bind())) },
	}, nil
}
