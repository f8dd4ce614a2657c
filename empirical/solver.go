package empirical

import (
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/dense"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/gramschmidt"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// Solution holds the weights under which a set of rows has mean zero. Its slices
// belong to the solver, and last until its next use.
type Solution struct {
	// L is the distance of the weights from equal ones, which is -ln R for
	// empirical likelihood. For independent rows of mean zero, 2L tends to χ² with
	// Rank degrees of freedom.
	L float64

	// Weights holds the probability of each row, and Lambda the Lagrange multiplier
	// of each column, which is 0 for one that depends on those before it.
	Weights, Lambda []float64

	// Rank is the number of independent columns.
	Rank int

	// Outside says that no such weights exist. L is then +Inf, and the slices nil.
	Outside bool
}

// Solver solves empirical likelihood and tilting problems. The zero value is
// ready for use, and it allocates only when it meets a problem of a new size.
//
// Each method takes m rows of k columns, with column a of row j at rows[a*m+j],
// as a [whittle.Score] gives them. The units of the columns do not matter. The
// error is [ErrOption] if the length is not a positive multiple of k,
// [ErrNonFinite] for a NaN or an infinity, and [ErrNumerical] if the iteration
// fails.
type Solver struct {
	basis gramschmidt.Basis

	u, trial, change, inverse, weights []float64 // u_j = λ'G_j
	lambda, step, hess, diagonal       []float64
	extended                           []float64

	cgf    *saddlepoint.EmpiricalCGF
	saddle saddlepoint.Solver

	// stop, unless nil, is the Err of a context, which ends an iteration.
	stop func() error
}

// dependent is the share of a column's length below which its part outside the span of
// the others is taken for rounding error.
const dependent = 1e-10

func checkRows(rows []float64, k int) error {
	if k < 1 || len(rows) == 0 || len(rows)%k != 0 {
		return fault.Errorf(ErrOption, "empirical: %d values do not make %d columns of equal, positive length", len(rows), k)
	}
	if i, m := fault.FirstNonFinite(rows), len(rows)/k; i >= 0 {
		return fault.Errorf(ErrNonFinite, "empirical: row %d has %v in column %d, and must be finite", i%m, rows[i], i/m)
	}
	return nil
}

// load sets the basis from the rows, and starts from equal weights.
func (s *Solver) load(rows []float64, k int) error {
	if err := checkRows(rows, k); err != nil {
		return err
	}
	m := len(rows) / k
	s.basis.Reset(m, k, dependent)
	for a := range k {
		s.basis.Add(rows[a*m:][:m], a)
	}
	rank := s.basis.Rank()
	s.u, s.trial, s.change = vec.Resize(s.u, m), vec.Resize(s.trial, m), vec.Resize(s.change, m)
	s.inverse, s.weights = vec.Resize(s.inverse, m), vec.Resize(s.weights, m)
	s.lambda, s.step = vec.Resize(s.lambda, k), vec.Resize(s.step, rank)
	s.diagonal, s.hess = vec.Resize(s.diagonal, rank), vec.Resize(s.hess, rank*rank)
	clear(s.u)
	clear(s.lambda)
	return nil
}

var errNoSolution = fault.Errorf(ErrNumerical, "empirical: the weights did not converge: zero may lie within rounding error of the hull's edge, so try the adjusted likelihood")

// Solve returns the empirical likelihood solution, with w_j = 1/(m(1 + λ'G_j)).
// Zero on the edge of the convex hull of the rows counts as outside it.
func (s *Solver) Solve(rows []float64, k int) (Solution, error) {
	if err := s.load(rows, k); err != nil {
		return Solution{}, err
	}
	// L = max Σ ln(1 + u_j) is self-concordant, so damped Newton steps converge
	// from zero. Without a maximum, λ doubles at each step until it separates.
	const maxSteps = 200
	value, previous := 0.0, math.Inf(1)
	for range maxSteps {
		if err := s.stopped(); err != nil {
			return Solution{}, err
		}
		decrement, ok := s.direction()
		if !ok {
			break
		}
		if decrement < 1e-20 || previous < 1e-12 {
			vec.Affine(s.weights, s.inverse, 1/vec.Sum(s.inverse), 0)
			return Solution{L: max(0, value), Weights: s.weights, Lambda: s.lambda, Rank: s.basis.Rank()}, nil
		}
		previous = decrement
		if value, ok = s.climb(value, decrement); !ok {
			break
		}
		if top := slices.Max(s.u); decrement > 0.1 && top > 0 && slices.Min(s.u) >= -1e-14*top {
			return Solution{L: math.Inf(1), Rank: s.basis.Rank(), Outside: true}, nil
		}
	}
	return Solution{}, errNoSolution
}

// stopped returns the error of the caller's context. Short rows are solved in well under a
// millisecond, so their workers need not contend for the context's lock.
func (s *Solver) stopped() error {
	const longRows = 4096
	if s.stop == nil || s.basis.Len() < longRows {
		return nil
	}
	return s.stop()
}

// direction sets the Newton step, and returns its decrement.
func (s *Solver) direction() (decrement float64, ok bool) {
	for j, u := range s.u {
		v := 1 / (1 + u)
		s.inverse[j], s.weights[j] = v, v*v
	}
	if s.basis.Rank() == 0 {
		return 0, true
	}
	if !s.factor() {
		// Near an edge of the hull the weights span many orders of magnitude.
		s.basis.Reweigh(s.weights, s.change)
		if !s.factor() {
			return 0, false
		}
	}
	for a := range s.step {
		s.step[a] = vec.Dot(s.inverse, s.basis.Column(a))
	}
	return dense.Solve(s.hess, s.step), true
}

// factor factors the Hessian, and reports whether it is well conditioned.
func (s *Solver) factor() bool {
	rank := s.basis.Rank()
	vec.Moments(s.step, s.hess, s.weights, s.basis.Columns(0))
	for a := range rank {
		s.diagonal[a] = s.hess[a*rank+a]
	}
	ok := dense.Factor(s.hess, rank)
	for a, v := range s.diagonal {
		ok = ok && v*s.hess[a*rank+a] < 1e4
	}
	return ok
}

// climb takes as much of the step as gains enough, and returns the new value.
func (s *Solver) climb(value, decrement float64) (float64, bool) {
	vec.Combine(s.change, s.basis.Columns(0), s.step)
	for t := 1.0; t > 0x1p-40; t /= 2 {
		next, product := 0.0, 1.0
		for j, u := range s.u {
			u += t * s.change[j]
			s.trial[j] = u
			// One logarithm serves many terms. A term that is not positive makes it
			// NaN or -Inf at once.
			if product *= 1 + u; product < 1e-100 || product > 1e100 {
				next, product = next+math.Log(product), 1
			}
		}
		if next += math.Log(product); next >= value+1e-4*t*decrement || decrement < 0.01 && fault.Finite(next) {
			s.u, s.trial = s.trial, s.u
			s.basis.Accumulate(s.lambda, t, s.step)
			return next, true
		}
	}
	return value, false
}

// Adjusted returns the adjusted empirical likelihood of Chen, Variyath and Abraham
// (2008), which is always finite. It appends the row -a·mean(G), with
// a = max(1, ln(m)/2), so the solution has m+1 weights.
func (s *Solver) Adjusted(rows []float64, k int) (Solution, error) {
	if err := checkRows(rows, k); err != nil {
		return Solution{}, err
	}
	m := len(rows) / k
	s.extended = vec.Resize(s.extended, (m+1)*k)
	for a := range k {
		column := s.extended[a*(m+1):][:m+1]
		copy(column, rows[a*m:][:m])
		column[m] = -max(1, math.Log(float64(m))/2) / float64(m) * vec.Sum(column[:m])
	}
	return s.Solve(s.extended, k)
}

// Tilt returns the exponential tilting solution, with w_j proportional to
// exp(λ'G_j). L is m times the Legendre transform of the rows'
// [saddlepoint.EmpiricalCGF] at zero. It stays finite on the edge of the hull.
func (s *Solver) Tilt(rows []float64, k int) (Solution, error) {
	if err := s.load(rows, k); err != nil {
		return Solution{}, err
	}
	m, rank := s.basis.Len(), s.basis.Rank()
	if rank == 0 {
		return s.Solve(rows, k)
	}
	if err := s.stopped(); err != nil {
		return Solution{}, err
	}
	if s.cgf == nil || s.cgf.Dim() != rank || len(s.cgf.Rows) != m*rank {
		s.cgf = saddlepoint.NewEmpiricalCGF(m, rank)
	}
	copy(s.cgf.Rows, s.basis.Columns(0))
	tilt, err := s.saddle.Solve(s.cgf, nil)
	if err != nil {
		// The tilted covariance can collapse before the bound on K is reached. The
		// likelihood's verdict on the hull does not depend on it.
		if verdict, _ := s.Solve(rows, k); !verdict.Outside {
			return Solution{}, errNoSolution
		}
	}
	if tilt.Point == nil {
		return Solution{L: math.Inf(1), Rank: rank, Outside: true}, nil
	}
	s.basis.Accumulate(s.lambda, 1, tilt.Point)
	return Solution{L: float64(m) * tilt.Legendre, Weights: s.cgf.Weights(s.weights), Lambda: s.lambda, Rank: rank}, nil
}
