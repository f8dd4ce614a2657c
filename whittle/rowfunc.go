package whittle

import (
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/finitediff"
	"github.com/fdinfer/fdinfer/internal/vec"
)

// RowFunc sets psi to row j of a set of estimating equations at theta. Where
// theta is not admissible it sets a NaN. It is called from several goroutines at
// once, and must not modify or keep theta.
type RowFunc func(psi []float64, j int, theta []float64)

// differenced is the score of a RowFunc.
type differenced struct {
	row                      RowFunc
	m                        int
	theta, psi, slopes, work []float64
}

// A difference steps by rowStep times the size of a parameter, which is near the third root
// of the rounding error. A parameter counts as at least leastSize.
const rowStep, leastSize = 0x1p-18, 1e-2

func newDifferenced(row RowFunc, m, k int) *differenced {
	return &differenced{
		row: row, m: m, theta: make([]float64, k), psi: make([]float64, k),
		slopes: make([]float64, k*m), work: make([]float64, k*m),
	}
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
		at := func(rows []float64, value float64) bool {
			d.theta[b] = value
			return d.fill(rows)
		}
		finitediff.Vector(d.slopes, d.work, at, x, rowStep*max(leastSize, math.Abs(x)), finitediff.TwoPoint)
		d.theta[b] = x
		for a := range k {
			dst[a*k+b] = vec.Dot(weights, d.slopes[a*d.m:])
		}
	}
}
