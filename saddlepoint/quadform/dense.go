package quadform

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// MaxDense is the longest vector that the O(n³) route takes.
const MaxDense = 2000

const epsilon = 0x1p-52

// Quadratic is the function C + B'y + y'Ay of a vector y. A nil A or B is zero.
// A is square, and only its symmetric part counts.
type Quadratic struct {
	A mat.Matrix
	B []float64
	C float64
}

// check reports whether the sizes suit a vector of length n.
func (q Quadratic) check(n int) error {
	if !fault.IsNil(q.A) {
		if r, c := q.A.Dims(); r != n || c != n {
			return fault.Errorf(ErrOption, "quadform: A is %d by %d, and must be %d by %d to match the vector", r, c, n, n)
		}
	}
	return checkVector("B", q.B, n)
}

// checkVector checks that x is nil, or else finite and of length n.
func checkVector(name string, x []float64, n int) error {
	if x != nil && len(x) != n {
		return fault.Errorf(ErrOption, "quadform: %s has %d values and must have %d", name, len(x), n)
	}
	if i := fault.FirstNonFinite(x); i >= 0 {
		return fault.Errorf(ErrNonFinite, "quadform: %s is %v at index %d and must be finite", name, x[i], i)
	}
	return nil
}

// At returns the value of the quadratic at y.
//
// The error is [ErrOption] if the sizes differ, or [ErrNonFinite].
func (q Quadratic) At(y []float64) (float64, error) {
	n := len(y)
	if n == 0 {
		return 0, fault.Errorf(ErrOption, "quadform: the vector is empty and must have a value")
	}
	if err := checkVector("the vector", y, n); err != nil {
		return 0, err
	}
	if err := q.check(n); err != nil {
		return 0, err
	}
	value := q.C
	if q.B != nil {
		value += floats.Dot(q.B, y)
	}
	if v := mat.NewVecDense(n, y); !fault.IsNil(q.A) {
		value += mat.Inner(v, q.A, v)
	}
	if !fault.Finite(value) {
		return 0, errCoefficients
	}
	return value, nil
}

var errCoefficients = fault.Errorf(ErrNonFinite, "quadform: the quadratic holds a NaN or an infinity, or overflows: check or rescale its coefficients")

// Normal is the multivariate normal law. A nil Mean is zero. Cov must be
// positive definite.
type Normal struct {
	Mean []float64
	Cov  mat.Symmetric
}

// factor checks the law and returns the Cholesky factorisation of its covariance.
func (y Normal) factor() (*mat.Cholesky, error) {
	if fault.IsNil(y.Cov) || y.Cov.SymmetricDim() == 0 {
		return nil, fault.Errorf(ErrOption, "quadform: the covariance matrix is missing: set Cov")
	}
	n := y.Cov.SymmetricDim()
	if n > MaxDense {
		return nil, fault.Errorf(ErrOption, "quadform: the vector has %d values, and the dense route takes at most %d: use Diagonal or Markov", n, MaxDense)
	}
	if err := checkVector("the mean", y.Mean, n); err != nil {
		return nil, err
	}
	for i := range n {
		for j := i; j < n; j++ {
			if v := y.Cov.At(i, j); !fault.Finite(v) {
				return nil, fault.Errorf(ErrNonFinite, "quadform: the covariance is %v at (%d, %d) and must be finite", v, i, j)
			}
		}
	}
	var chol mat.Cholesky
	if !chol.Factorize(y.Cov) {
		return nil, fault.Errorf(ErrSingular, "quadform: the covariance is not positive definite: drop the components that depend on the others")
	}
	return &chol, nil
}

// whitened is the quadratic c + b'z + z'az in a standard normal vector z.
type whitened struct {
	a *mat.SymDense
	b []float64
	c float64
}

// homogeneous reports whether only the second-order part is there.
func (w whitened) homogeneous() bool { return w.c == 0 && largest(w.b) == 0 }

// whiten writes q in terms of z, where y = mean + basis·z.
func whiten(q Quadratic, mean []float64, basis *mat.Dense) (whitened, error) {
	n, _ := basis.Dims()
	if err := q.check(n); err != nil {
		return whitened{}, err
	}
	a, gradient := mat.NewDense(n, n, nil), make([]float64, n)
	if !fault.IsNil(q.A) {
		a.Add(q.A, q.A.T())
		a.Scale(0.5, a)
	}
	copy(gradient, q.B)
	w := whitened{c: q.C, b: make([]float64, n)}
	for i, mu := range mean {
		var sum, size float64
		for j, v := range a.RawRowView(i) {
			sum += v * mean[j]
			size += math.Abs(v * mean[j])
		}
		// A mean that A annihilates must leave the quadratic centred.
		if math.Abs(sum) < float64(n)*epsilon*size {
			sum = 0
		}
		w.c += mu * (gradient[i] + sum)
		gradient[i] += 2 * sum
	}
	mat.NewVecDense(n, w.b).MulVec(basis.T(), mat.NewVecDense(n, gradient))

	var half mat.Dense
	half.Mul(a, basis)
	a.Mul(basis.T(), &half)
	entries := a.RawMatrix().Data
	if fault.FirstNonFinite(entries) >= 0 || fault.FirstNonFinite(w.b) >= 0 || !fault.Finite(w.c) {
		return whitened{}, errCoefficients
	}
	w.a = mat.NewSymDense(n, entries)
	return w, nil
}

// reduce returns the canonical form of q. If asked, it also returns the matrix
// that takes the form's z to y - μ.
func (y Normal) reduce(q Quadratic, wantBasis bool) (*Form, *mat.Dense, error) {
	chol, err := y.factor()
	if err != nil {
		return nil, nil, err
	}
	lower := mat.DenseCopyOf(chol.RawU().T())
	w, err := whiten(q, y.Mean, lower)
	if err != nil {
		return nil, nil, err
	}
	var eigen mat.EigenSym
	rotate := wantBasis || largest(w.b) > 0
	if !eigen.Factorize(w.a, rotate) {
		return nil, nil, fault.Errorf(ErrNumerical, "quadform: the eigenvalues did not converge: rescale the quadratic")
	}
	lambda := eigen.Values(nil)
	n := len(lambda)
	beta := make([]float64, n)
	var basis *mat.Dense
	if rotate {
		var vectors mat.Dense
		eigen.VectorsTo(&vectors)
		mat.NewVecDense(n, beta).MulVec(vectors.T(), mat.NewVecDense(n, w.b))
		if wantBasis {
			basis = new(mat.Dense)
			basis.Mul(lower, &vectors)
		}
	}
	// Rounding error of the wrong sign would invent a tail that is not there.
	noise := float64(n) * epsilon
	leastWeight, leastLinear := noise*largest(lambda), 16*noise*largest(beta)
	for i, l := range lambda {
		if math.Abs(l) <= leastWeight {
			lambda[i] = 0
			if math.Abs(beta[i]) <= leastLinear {
				beta[i] = 0
			}
		}
	}
	form, err := Diagonal(lambda, beta, w.c)
	return form, basis, err
}

// Canonical returns the law of q for normal data, with its weights in
// increasing order. It takes O(n³) time.
//
// The error is [ErrOption] for sizes that differ or exceed [MaxDense],
// [ErrSingular] if the covariance is not positive definite, or [ErrNonFinite].
func Canonical(q Quadratic, y Normal) (*Form, error) {
	form, _, err := y.reduce(q, false)
	return form, err
}

// Data is the law of the vector y: a [Normal], a [SkewNormal], a [GammaMixture],
// an [ExponentialPower], or an [Elliptical] law with any weight.
type Data interface {
	law(q Quadratic) (Law, error)
	pair(u, v Quadratic) (*Pair, error)
}

var errNoData = fault.Errorf(ErrOption, "quadform: the law of the data is nil: give a Normal or another Data")

// New returns the law of q for any data. For [Normal] and [SkewNormal] data the
// result is also a [saddlepoint.CGF]. The errors are those of [Canonical].
func New(q Quadratic, y Data) (Law, error) {
	if fault.IsNil(y) {
		return nil, errNoData
	}
	return y.law(q)
}

func (y Normal) law(q Quadratic) (Law, error) {
	form, err := Canonical(q, y)
	if err != nil {
		return nil, err
	}
	return form, nil
}
