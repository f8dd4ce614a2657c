package whittle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// RowFunc sets psi to row j of a set of estimating equations at theta. Where
// theta is not admissible it sets a NaN. It is called from several goroutines at
// once, and must not modify or keep theta.
type RowFunc func(psi []float64, j int, theta []float64)

// Solve finds a root of the m rows of the user's own estimating equations, by
// Newton's method from start. There is one equation for each name. Derivatives
// are taken by finite differences, for parameters of order 1e-3 or more.
//
// If the rows come from a tapered periodogram, set the Kappa of the result. The
// error is [ErrNumerical] if no root is found, and [ErrRegion] if the rows are
// not finite at start.
func Solve(names []string, start []float64, m int, row RowFunc) (Equations, error) {
	e := Equations{Names: slices.Clone(names), Root: slices.Clone(start), Len: m}
	k := len(names)
	if row != nil {
		e.NewScore = func() Score {
			return &differenced{row: row, m: m, theta: make([]float64, k), psi: make([]float64, k), above: make([]float64, k*m), below: make([]float64, k*m)}
		}
	}
	e, err := e.Equations()
	if err != nil {
		return Equations{}, err
	}
	if err := findRoot(e.NewScore(), e.Root, m); err != nil {
		return Equations{}, err
	}
	return e, nil
}

// findRoot moves theta to a root of the score.
func findRoot(s Score, theta []float64, m int) error {
	k := len(theta)
	rows, ones := make([]float64, k*m), slices.Repeat([]float64{1}, m)
	sum, spread, trial := make([]float64, k), make([]float64, k), make([]float64, k)
	// size measures the sums at a point against the spread of the rows.
	size := func(point []float64, rescale bool) (total float64) {
		if !s.Rows(rows, point) {
			return math.Inf(1)
		}
		for a := range k {
			column := rows[a*m:][:m]
			if sum[a] = floats.Sum(column); rescale {
				spread[a] = max(floats.Norm(column, 2), math.SmallestNonzeroFloat64)
			}
			total = math.Hypot(total, sum[a]/spread[a])
		}
		return total
	}
	jacobian := mat.NewDense(k, k, nil)
	var step mat.VecDense
	for range 200 {
		now := size(theta, true)
		if math.IsInf(now, 1) {
			return fault.Errorf(ErrRegion, "whittle: the rows are not finite at %v: start where they are", theta)
		}
		if now < 1e-11 {
			return nil
		}
		s.Jacobian(jacobian.RawMatrix().Data, ones)
		for a := range k {
			floats.Scale(1/spread[a], jacobian.RawRowView(a))
			sum[a] /= spread[a]
		}
		if fault.FirstNonFinite(jacobian.RawMatrix().Data) >= 0 || step.SolveVec(jacobian, mat.NewVecDense(k, sum)) != nil {
			break
		}
		t := 1.0
		for t > 1e-12 && !(size(floats.AddScaledTo(trial, theta, -t, step.RawVector().Data), false) < now) {
			t /= 2
		}
		if t <= 1e-12 {
			if now < 1e-7 {
				return nil // as closely as the rounding of the rows allows
			}
			break
		}
		copy(theta, trial)
	}
	return fault.Errorf(ErrNumerical, "whittle: no root was found, and the search stopped at %v: try another start, and check that each parameter enters the rows", theta)
}

// differenced is the score of a RowFunc.
type differenced struct {
	row                      RowFunc
	m                        int
	theta, psi, above, below []float64
}

func (d *differenced) fill(dst []float64) bool {
	for j := range d.m {
		d.row(d.psi, j, d.theta)
		for a, v := range d.psi {
			if !fault.Finite(v) {
				return false
			}
			dst[a*d.m+j] = v
		}
	}
	return true
}

func (d *differenced) Rows(dst, theta []float64) bool {
	copy(d.theta, theta)
	return d.fill(dst)
}

func (d *differenced) Jacobian(dst, weights []float64) {
	k := len(d.theta)
	for b, x := range d.theta {
		// Beside the edge of the admissible region, a side falls back to x itself.
		side := func(rows []float64, h float64) float64 {
			if d.theta[b] = x + h; !d.fill(rows) {
				d.theta[b] = x
				d.fill(rows)
			}
			return d.theta[b]
		}
		h := 0x1p-18 * max(1e-2, math.Abs(x))
		width := side(d.above, h) - side(d.below, -h)
		d.theta[b] = x
		floats.Sub(d.above, d.below)
		for a := range k {
			dst[a*k+b] = vec.Dot(weights, d.above[a*d.m:]) / width
		}
	}
}
