package dense

import "gonum.org/v1/gonum/mat"

// InverseRoots returns the r_k of 1 + Σ a_k z^k = Π (1 - r_k z), which are the eigenvalues of
// its companion matrix. It returns false if the coefficients are too extreme for that.
func InverseRoots(a []float64) (roots []complex128, ok bool) {
	if len(a) == 0 {
		return nil, true
	}
	companion := mat.NewDense(len(a), len(a), nil)
	for k, v := range a {
		companion.Set(0, k, -v)
		if k > 0 {
			companion.Set(k, k-1, 1)
		}
	}
	const largest = 1e100 // whose powers do not overflow in the factorisation
	var eigen mat.Eigen
	if mat.Norm(companion, 1) > largest || !eigen.Factorize(companion, mat.EigenNone) {
		return nil, false
	}
	return eigen.Values(nil), true
}
