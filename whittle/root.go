package whittle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// The limits of the search for a root. The sums of the rows are measured in their own
// standard deviations.
const (
	solved       = 1e-11 // near the rounding error of a long sum
	nearlySolved = 1e-7  // accepted once no step gains, as with rows that are themselves rounded
	shortestStep = 1e-12 // as a share of Newton's
	mostSteps    = 200
)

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
	for range mostSteps {
		now := size(theta, true)
		if math.IsInf(now, 1) {
			return fault.Errorf(ErrRegion, "whittle: the rows are not finite at %v: start where they are", theta)
		}
		if now < solved {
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
		for ; t > shortestStep; t /= 2 {
			floats.AddScaledTo(trial, theta, -t, step.RawVector().Data)
			if size(trial, false) < now {
				break
			}
		}
		if t <= shortestStep {
			if now < nearlySolved {
				return nil // as closely as the rounding of the rows allows
			}
			break
		}
		copy(theta, trial)
	}
	return fault.Errorf(ErrNumerical, "whittle: no root was found, and the search stopped at %v: "+
		"try another start, and check that each parameter enters the rows", theta)
}
