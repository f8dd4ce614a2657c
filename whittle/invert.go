package whittle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/dense"
	"github.com/fdinfer/fdinfer/internal/fault"
)

// The thresholds of singularity, for a matrix scaled to a unit diagonal.
const (
	leastEigenvalue = 1e-11 // smaller ones are the rounding error of sums over the ordinates
	leastShare      = 1e-3  // of a variable in a lost direction, for it to be lost too
	largestInverse  = 1e7   // a diagonal entry of the inverse, below which no eigenvalue is near the least
)

// invert returns the inverse of a symmetric matrix on the directions in which it
// is positive, and marks the variables that have a part in any other direction.
// The verdict does not depend on the units of the variables.
func invert(a []float64, k int) (inverse *mat.SymDense, lost []bool) {
	inverse, lost = mat.NewSymDense(k, nil), make([]bool, k)
	scale, scaled := make([]float64, k), mat.NewSymDense(k, nil)
	for i := range k {
		if v := a[i*k+i]; v > 0 {
			scale[i] = 1 / math.Sqrt(v)
		}
		for j := range i + 1 {
			scaled.SetSym(i, j, a[i*k+j]*scale[i]*scale[j])
		}
	}
	if invertDefinite(inverse, scaled, scale) {
		return inverse, lost
	}
	var eigen mat.EigenSym
	if fault.FirstNonFinite(scaled.RawSymmetric().Data) >= 0 || !eigen.Factorize(scaled, true) {
		return inverse, slices.Repeat([]bool{true}, k)
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for c, value := range eigen.Values(nil) {
		for i := range k {
			if value < leastEigenvalue {
				lost[i] = lost[i] || math.Abs(vectors.At(i, c)) > leastShare
				continue
			}
			for j := range i + 1 {
				inverse.SetSym(i, j, inverse.At(i, j)+vectors.At(i, c)*vectors.At(j, c)*scale[i]*scale[j]/value)
			}
		}
	}
	return inverse, lost
}

// invertDefinite is the fast path of invert, for a scaled matrix whose eigenvalues
// are all far from zero. Otherwise it returns false, with inverse left at zero.
func invertDefinite(inverse, scaled *mat.SymDense, scale []float64) bool {
	k := len(scale)
	factors, column := mat.DenseCopyOf(scaled).RawMatrix().Data, make([]float64, k)
	if !dense.Factor(factors, k) {
		return false
	}
	for i := range k {
		clear(column)
		column[i] = 1
		if !(dense.Solve(factors, column) < largestInverse) {
			inverse.Zero()
			return false
		}
		for j := range i + 1 {
			inverse.SetSym(i, j, column[j]*scale[i]*scale[j])
		}
	}
	return true
}
