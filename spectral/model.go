package spectral

import (
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// Model is a parametric family of spectral shapes g(ω; θ). Implement it to give
// a model analytic derivatives; otherwise [Custom] is less work.
type Model interface {
	// String names the model, as in "ARFIMA(1,d,0)".
	String() string

	// Space describes the parameters, or says why the model is ill-formed.
	// The caller owns the result.
	Space() (Space, error)

	// Bind returns an evaluator on the given frequencies, in (0, π], which it
	// may keep and must not modify. It is called only if Space succeeds, and
	// may be called from several goroutines at once.
	Bind(freq []float64) Evaluator
}

// Evaluator is a model bound to m frequencies, with its tables and work space.
// Its methods are the inner loop of every fit and test, and should not allocate.
type Evaluator interface {
	// LogShape sets logG[j] = ln g(ω_j; θ). Unless grad is nil it also sets
	// grad[a*m+j] to the derivative of that in θ_a. Where the shape is not
	// defined, logG holds a NaN or an infinity.
	LogShape(logG, grad, theta []float64)

	// Hessian sets dst[a*k+b] = Σ_j weights[j] ∂² ln g(ω_j; θ)/∂θ_a ∂θ_b.
	Hessian(dst, theta, weights []float64)
}

// Starter is an evaluator that can choose starts from the data. A fit searches
// from these first, and then from those of the model's [Space].
type Starter interface {
	Evaluator

	// Starts returns values of θ that suit the ordinates, which are given at the
	// evaluator's frequencies and in any unit. They need last only until the next
	// call. Those outside the admissible region are skipped or moved into it.
	Starts(ordinates []float64) [][]float64
}

// LongMemory is a model that knows its memory parameter. Fits of such a model are
// flagged when |d| ≥ 1/2, as are those of one whose [Space] lists its poles.
type LongMemory interface {
	Model

	// Memory returns the d for which g grows as distance^(-2d) towards its pole.
	Memory(theta []float64) float64
}

// SpaceOf returns the parameter space of a model, after checking that it is
// consistent. The error is [ErrModel].
func SpaceOf(model Model) (Space, error) {
	if fault.IsNil(model) {
		return Space{}, fault.Errorf(ErrModel, "spectral: the model is nil: give one, such as spectral.ARFIMA{}")
	}
	space, err := model.Space()
	if err != nil {
		return Space{}, err
	}
	if problem := space.problem(); problem != "" {
		return Space{}, fault.Errorf(ErrModel, "spectral: model %v %s", model, problem)
	}
	listed := slices.ContainsFunc(space.Poles, func(p Pole) bool { return p.Frequency == space.Pole })
	if 0 < space.Pole && space.Pole <= math.Pi && !listed {
		space.Poles = append(space.Poles, Pole{Frequency: space.Pole})
	}
	return space, nil
}
