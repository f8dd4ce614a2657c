// Package dense factors the small matrices of an inner loop, where gonum's
// set-up and allocation would cost more than the arithmetic. A k×k matrix is a
// slice of its rows. Nothing here allocates.
package dense

import "math"

// pivotFloor is the share of its diagonal entry below which a pivot is rounding error.
const pivotFloor = 1e-14

// Factor overwrites the lower triangle of the symmetric matrix a with its
// factors L D L', keeping 1/D on the diagonal, and uses the upper triangle as
// scratch. It reports whether a is positive definite to working precision.
func Factor(a []float64, k int) bool {
	return FactorRows(a, k, 0, k)
}

// FactorRows does the part of [Factor] for the rows from first to before end, once those
// above them are done. A caller can so look at its context between the rows of a large matrix.
func FactorRows(a []float64, k, first, end int) bool {
	for i := first; i < end; i++ {
		row := a[i*k:][:i+1]
		pivot := row[i]
		for j := range i {
			v := row[j]
			for l := range j {
				v -= a[j*k+l] * a[l*k+i]
			}
			a[j*k+i] = v // L_ij D_j
			row[j] = v * a[j*k+j]
			pivot -= row[j] * v
		}
		if !(pivot > pivotFloor*row[i] && pivot > 0) {
			return false
		}
		row[i] = 1 / pivot
	}
	return true
}

// Solve overwrites b with A⁻¹b, given the output of [Factor] for A, and
// returns b'A⁻¹b for the original b.
func Solve(factors, b []float64) (quadratic float64) {
	k := len(b)
	for i := range k {
		v := b[i]
		for j, l := range factors[i*k:][:i] {
			v -= l * b[j]
		}
		b[i] = v
		quadratic += v * v * factors[i*k+i]
	}
	for i := k - 1; i >= 0; i-- {
		v := b[i] * factors[i*k+i]
		for j := i + 1; j < k; j++ {
			v -= factors[j*k+i] * b[j]
		}
		b[i] = v
	}
	return quadratic
}

// LogDet returns ln det A, given the output of [Factor] for A.
func LogDet(factors []float64, k int) float64 {
	log, _ := logProduct(factors, k)
	return -log
}

// SignedLogDet returns ln|det a| and the sign of det a for a general matrix,
// which it overwrites. The sign is 0 if a is singular or holds a NaN.
func SignedLogDet(a []float64, k int) (log, sign float64) {
	swaps := 1.0
	for i := range k - 1 {
		top := i
		for r := i + 1; r < k; r++ {
			if math.Abs(a[r*k+i]) > math.Abs(a[top*k+i]) {
				top = r
			}
		}
		if top != i {
			swaps = -swaps
			for c := i; c < k; c++ {
				a[i*k+c], a[top*k+c] = a[top*k+c], a[i*k+c]
			}
		}
		for r := i + 1; r < k; r++ {
			ratio := a[r*k+i] / a[i*k+i]
			for c := i + 1; c < k; c++ {
				a[r*k+c] -= ratio * a[i*k+c]
			}
		}
	}
	log, sign = logProduct(a, k)
	return log, sign * swaps
}

// logProduct returns the logarithm of the size of the diagonal's product, and
// its sign. It takes one logarithm unless the product nears the range's end.
func logProduct(a []float64, k int) (log, sign float64) {
	product := 1.0
	for i := range k {
		product *= a[i*k+i]
		if size := math.Abs(product); size > 1e100 || size < 1e-100 && size > 0 {
			log += math.Log(size)
			product /= size
		}
	}
	switch {
	case product > 0:
		return log + math.Log(product), 1
	case product < 0:
		return log + math.Log(-product), -1
	}
	return math.Inf(-1), 0
}
