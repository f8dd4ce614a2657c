package quadform

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// diagonalJoint is the CGF of (Σ u_i z_i², Σ v_i z_i²).
type diagonalJoint struct{ u, v []float64 }

func (diagonalJoint) Dim() int { return 2 }

func (j diagonalJoint) Eval(grad, hess, s []float64) float64 {
	det := logProduct{product: 1}
	var k1, k2, k11, k12, k22 float64
	for i, u := range j.u {
		v := j.v[i]
		d := 1 - 2*(s[0]*u+s[1]*v)
		if !(d > 0) {
			return math.Inf(1)
		}
		det.times(d)
		u, v = u/d, v/d
		k1, k2 = k1+u, k2+v
		k11, k12, k22 = k11+u*u, k12+u*v, k22+v*v
	}
	grad[0], grad[1] = k1, k2
	hess[0], hess[1], hess[2], hess[3] = 2*k11, 2*k12, 2*k12, 2*k22
	return -det.total() / 2
}

// markovJoint is the CGF of (y'Uy, y'Vy) for tridiagonal matrices.
type markovJoint struct {
	u pencil
	v Tridiagonal
}

func (markovJoint) Dim() int { return 2 }

// Eval gets the mixed derivative from the second derivative along U + V.
func (j markovJoint) Eval(grad, hess, s []float64) float64 {
	along := j.u
	along.base = j.u.base.plus(-2*s[0], j.u.a).plus(-2*s[1], j.v)
	var k, both float64
	k, grad[0], hess[0] = scalar(along, 0)
	along.a = j.v
	_, grad[1], hess[3] = scalar(along, 0)
	along.a = j.v.plus(1, j.u.a)
	_, _, both = scalar(along, 0)
	hess[1] = (both - hess[0] - hess[3]) / 2
	hess[2] = hess[1]
	return k
}

// denseJoint is the CGF of two quadratics in a standard normal vector.
type denseJoint [2]whitened

// newDenseJoint also returns the powers of two that it takes out of U and V.
func newDenseJoint(r rotated) (denseJoint, [2]int) {
	n := len(r.v.b)
	u := whitened{a: mat.NewSymDense(n, nil), b: make([]float64, n), c: -r.u.toUnit(0)}
	copy(u.b, r.u.unit.beta)
	for i, l := range r.u.unit.lambda {
		u.a.SetSym(i, i, l)
	}
	entries := r.v.a.RawSymmetric().Data
	_, exponent := math.Frexp(max(largest(entries), largest(r.v.b)))
	v := whitened{mat.NewSymDense(n, timesPower(entries, -exponent)), timesPower(r.v.b, -exponent), math.Ldexp(r.v.c, -exponent)}
	return denseJoint{u, v}, [2]int{r.u.exponent, exponent}
}

func (denseJoint) Dim() int { return 2 }

// Eval uses that the tilted z is normal, with covariance G = (I - 2Σ s_i A_i)⁻¹
// and mean m = G Σ s_i b_i. The derivatives are the moments of the quadratics
// under that law.
func (j denseJoint) Eval(grad, hess, s []float64) float64 {
	n := len(j[0].b)
	precision, linear := mat.NewSymDense(n, nil), make([]float64, n)
	for i, q := range j {
		floats.AddScaled(precision.RawSymmetric().Data, -2*s[i], q.a.RawSymmetric().Data)
		floats.AddScaled(linear, s[i], q.b)
	}
	for i := range n {
		precision.SetSym(i, i, precision.At(i, i)+1)
	}
	var chol mat.Cholesky
	var cov mat.SymDense
	if !chol.Factorize(precision) || chol.InverseTo(&cov) != nil {
		return math.Inf(1)
	}
	mean := mat.NewVecDense(n, nil)
	mean.MulVec(&cov, mat.NewVecDense(n, linear))
	m := mean.RawVector().Data

	k := (floats.Dot(linear, m) - chol.LogDet()) / 2
	var product [2]mat.Dense
	var slope [2]mat.VecDense
	for i, q := range j {
		k += s[i] * q.c
		product[i].Mul(&cov, q.a)
		grad[i] = q.c + floats.Dot(q.b, m) + q.square(m) + product[i].Trace()
		slope[i].MulVec(q.a, mean)
		slope[i].AddScaledVec(mat.NewVecDense(n, q.b), 2, &slope[i])
		for l := 0; l <= i; l++ {
			var trace float64
			for r := range n {
				trace += mat.Dot(product[i].RowView(r), product[l].ColView(r))
			}
			hess[2*i+l] = 2*trace + mat.Inner(&slope[i], &cov, &slope[l])
			hess[2*l+i] = hess[2*i+l]
		}
	}
	return k
}
