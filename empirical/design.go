package empirical

import (
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/gramschmidt"
	"github.com/fdinfer/fdinfer/internal/newton"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// design holds the two factors of the rows of a fit at one θ: the standardised
// ordinates y, and the whitened gradients q of ln g.
type design struct {
	fit        *whittle.Result
	likelihood *whittle.Likelihood
	eval       spectral.Evaluator
	centred    bool

	logG, z, y []float64

	// basis holds the constant, if the gradients are centred, then the nuisance
	// directions, and from position tested what the tested parameters add to those.
	basis  gramschmidt.Basis
	tested int
}

func newDesign(fit *whittle.Result, k int, form Form) *design {
	m := len(fit.Freq)
	d := &design{
		fit: fit, likelihood: fit.Likelihood(), eval: fit.Evaluator(), centred: form != Monti,
		logG: vec.Make(m), z: vec.Make((k + 1) * m), y: vec.Make(m),
	}
	vec.Affine(d.z[k*m:], d.y, 0, 1)
	return d
}

// move sets the design to theta, and reports whether that is admissible.
func (d *design) move(theta []float64, nuisance, tested []int) bool {
	if !d.likelihood.Contains(theta) {
		return false
	}
	m, k := len(d.y), len(theta)
	d.eval.LogShape(d.logG, d.z[:k*m], theta)
	sum, sumLogG := vec.Ratio(d.y, d.fit.Ordinates, d.logG, 0)
	if !(sum > 0) || !fault.Finite(sum+sumLogG+vec.Sum(d.z)) {
		return false
	}
	norm := float64(m) / sum
	if scale := d.fit.Periodogram.Scale; d.fit.KnownSigma2 {
		norm = 2 * math.Pi / (d.fit.Sigma2 / scale / scale)
	}
	vec.Affine(d.y, d.y, norm, 0)

	d.basis.Reset(m, k+1, dependent)
	if d.centred {
		d.basis.Add(d.z[k*m:], k)
	}
	for _, a := range nuisance {
		d.basis.Add(d.z[a*m:][:m], a)
	}
	d.tested = d.basis.Rank()
	for _, a := range tested {
		d.basis.Add(d.z[a*m:][:m], a)
	}
	return true
}

// directions returns the whitened gradients: all of them, or the tested ones.
func (d *design) directions(all bool) []float64 {
	switch {
	case !all:
		return d.basis.Columns(d.tested)
	case d.centred:
		return d.basis.Columns(1)
	}
	return d.basis.Columns(0)
}

// former makes and solves the rows of a form. It holds work space.
type former struct {
	Options
	solver Solver
	rows   []float64
	scale  *newton.Profile
}

// solve returns the solution for rows of length m, of which there may be no column.
func (f *former) solve(rows []float64, m int) (Solution, error) {
	switch k := len(rows) / m; {
	case k == 0:
		return Solution{}, nil
	case f.Tilt:
		return f.solver.Tilt(rows, k)
	case f.Adjusted:
		return f.solver.Adjusted(rows, k)
	default:
		return f.solver.Solve(rows, k)
	}
}

// build returns the rows (norm·y_j - offset) q_j, after a column without q_j if
// the form has an equation for σ².
func (f *former) build(y, q []float64, norm, offset float64) []float64 {
	m, first := len(y), 0
	if f.Form == MontiJoint || f.Form == MontiProfiled {
		first = m
	}
	f.rows = vec.Resize(f.rows, first+len(q))
	vec.Affine(f.rows[:first], y, norm, -offset)
	for i := 0; i < len(q); i += m {
		vec.Product(f.rows[first+i:][:m], y, q[i:], norm, -offset, 0, 0)
	}
	return f.rows
}

// statistic returns the statistic of the form for ordinates y and directions q.
// It also says whether the last equation asks for a larger parameter.
func (f *former) statistic(y, q []float64) (value float64, above bool, err error) {
	m := len(y)
	norm, offset, multiplier := float64(m)/vec.Sum(y), 1.0, 2.0
	switch f.Form {
	case Profiled:
		offset, multiplier = 0, 4
	case Monti, MontiJoint:
		norm = 1
	case MontiProfiled:
		norm = f.bestNorm(y, q, norm)
	default:
	}
	rows := f.build(y, q, norm, offset)
	s, err := f.solve(rows, m)
	return multiplier * s.L, len(rows) > 0 && vec.Sum(rows[len(rows)-m:]) > 0, err
}

// bestNorm returns the multiple of y, near norm, that minimises the statistic.
func (f *former) bestNorm(y, q []float64, norm float64) float64 {
	if f.scale == nil {
		f.scale = newton.NewProfile([]newton.Variable{{Lower: math.Inf(-1), Upper: math.Inf(1), Scale: 1 / math.Sqrt(float64(len(y)))}}, nil)
	}
	log := []float64{math.Log(norm)}
	f.scale.Minimize(func(log []float64) float64 {
		s, err := f.solve(f.build(y, q, math.Exp(log[0]), 1), len(y))
		if err != nil {
			return math.Inf(1)
		}
		return s.L
	}, log)
	return math.Exp(log[0])
}

// withConstant returns q after a column of ones.
func withConstant(q []float64, m int) []float64 { return append(slices.Repeat([]float64{1}, m), q...) }
