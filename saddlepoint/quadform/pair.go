package quadform

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// Pair is the joint law of two quadratics in the same vector. Think of U as an
// estimating function at some t, and of V as its derivative in t.
type Pair struct {
	daniels func() (float64, error)

	// joint is the CGF of (U/2^exponents[0], V/2^exponents[1]). If it is nil,
	// refusal says why.
	joint     saddlepoint.CGF
	exponents [2]int
	refusal   error

	// bounds is the support of U.
	bounds support
}

var errNoPair = fault.Errorf(ErrOption, "quadform: the pair is empty: make it with NewPair, DiagonalPair or MarkovPair")

// Daniels returns the saddlepoint density of U at 0 times the mean of -V under
// the law tilted to that saddlepoint. This is the density of the root at t by
// Daniels (1983), equation (6) of Paige, Trindade and Wickramasinghe, written
// so that it is not 0/0 at the mean.
//
// It assumes that U decreases in t. Where that often fails the value can be
// negative, and is returned as it is.
func (p *Pair) Daniels() (float64, error) {
	if p == nil || p.daniels == nil {
		return 0, errNoPair
	}
	return p.daniels()
}

// NewPair returns the joint law of u and v. It takes O(n³) time, and its errors
// are those of [Canonical].
func NewPair(u, v Quadratic, y Data) (*Pair, error) {
	if fault.IsNil(y) {
		return nil, errNoData
	}
	return y.pair(u, v)
}

// DiagonalPair returns the joint law of U = Σ u_i z_i² and V = Σ v_i z_i², for
// independent standard normal z_i. Its errors are those of [Diagonal].
func DiagonalPair(u, v []float64) (*Pair, error) {
	first, err := Diagonal(u, nil, 0)
	if err != nil {
		return nil, err
	}
	if err := checkVector("v", append([]float64{}, v...), len(u)); err != nil {
		return nil, err
	}
	_, exponent := math.Frexp(largest(v))
	joint := diagonalJoint{first.unit.lambda, timesPower(v, -exponent)}
	return homogeneousPair(joint, first.unit, first.bounds, [2]int{first.exponent, exponent}), nil
}

// MarkovPair returns the joint law of y'Uy and y'Vy, for y as in [Markov].
func MarkovPair(u, v, precision Tridiagonal) (*Pair, error) {
	first, err := newMarkov(u, precision)
	if err != nil {
		return nil, err
	}
	second, err := newMarkov(v, precision)
	if err != nil {
		return nil, err
	}
	joint := markovJoint{first.unit, second.unit.a}
	return homogeneousPair(joint, first.unit, first.bounds, [2]int{first.exponent, second.exponent}), nil
}

// homogeneousPair builds a pair whose joint CGF is cheap, from that and the
// CGF and support of U.
func homogeneousPair(joint, first saddlepoint.CGF, bounds support, exponents [2]int) *Pair {
	daniels := func() (float64, error) {
		if _, done, err := bounds.settle(0, LugannaniRice); done {
			return 0, err
		}
		s, density, err := solve(first, 0)
		if err != nil {
			return 0, err
		}
		var grad [2]float64
		joint.Eval(grad[:], make([]float64, 4), []float64{s, 0})
		return math.Ldexp(-density*grad[1], exponents[1]-exponents[0]), nil
	}
	return &Pair{daniels: daniels, joint: joint, exponents: exponents, bounds: bounds}
}

// rotated holds U in its canonical form, and V in the same coordinates.
type rotated struct {
	u *Form
	v whitened
}

func (y Normal) rotate(u, v Quadratic) (rotated, error) {
	form, basis, err := y.reduce(u, true)
	if err != nil {
		return rotated{}, err
	}
	second, err := whiten(v, y.Mean, basis)
	return rotated{form, second}, err
}

// homogeneous reports whether the roots ignore the length and the sign of z.
func (r rotated) homogeneous() bool {
	return r.u.shift == 0 && r.u.unit.beta == nil && r.v.homogeneous()
}

// tiltedMoments returns the mean of z under the tilt s, and its variances.
func (t terms) tiltedMoments(s float64) (mean, variance []float64) {
	for i, l := range t.lambda {
		d := 1 - 2*s*l
		mean, variance = append(mean, s*t.linear(i)/d), append(variance, 1/d)
	}
	return mean, variance
}

// square returns z'az.
func (w whitened) square(z []float64) float64 {
	v := mat.NewVecDense(len(z), z)
	return mat.Inner(v, w.a, v)
}

// expect returns the mean of the quadratic in sd·z, for uncorrelated z.
func (w whitened) expect(mean, variance []float64, sd float64) float64 {
	second := w.square(mean)
	for i, v := range variance {
		second += v * w.a.At(i, i)
	}
	return w.c + sd*(floats.Dot(w.b, mean)+sd*second)
}

// daniels returns the density of the root when z is multiplied by sd.
func (r rotated) daniels(sd float64) (float64, error) {
	u, err := r.u.stretch(sd)
	if err != nil {
		return 0, err
	}
	density, err := u.Density(0)
	if density == 0 {
		return 0, err
	}
	mean, variance := u.unit.tiltedMoments(u.unit.saddlepoint(u.toUnit(0)))
	return -density * r.v.expect(mean, variance, sd), nil
}

// diagonal returns the weights of V if both quadratics are sums of the same squares.
// Each step along the conditional law then takes O(n) time.
func (r rotated) diagonal() (v []float64, ok bool) {
	// The joint CGF changes with the square of what is dropped.
	const negligible = 1e-8
	var rest float64
	for i := range r.v.b {
		v = append(v, r.v.a.At(i, i))
		for j := range i {
			rest = max(rest, math.Abs(r.v.a.At(i, j)))
		}
	}
	return v, r.homogeneous() && rest <= negligible*largest(v)
}

func (r rotated) pair() *Pair {
	p := &Pair{daniels: func() (float64, error) { return r.daniels(1) }}
	p.bounds.lower, p.bounds.upper = r.u.Support()
	if v, ok := r.diagonal(); ok {
		_, exponent := math.Frexp(largest(v))
		p.joint, p.exponents = diagonalJoint{r.u.unit.lambda, timesPower(v, -exponent)}, [2]int{r.u.exponent, exponent}
		return p
	}
	if n := len(r.v.b); n > MaxConditional {
		p.refusal = fault.Errorf(ErrOption, "quadform: the vector has %d values, and the conditional law of a dense pair takes at most %d: use Daniels' density", n, MaxConditional)
		return p
	}
	p.joint, p.exponents = newDenseJoint(r)
	return p
}

func (y Normal) pair(u, v Quadratic) (*Pair, error) {
	r, err := y.rotate(u, v)
	if err != nil {
		return nil, err
	}
	return r.pair(), nil
}

var errNotNormal = fault.Errorf(ErrOption, "quadform: the conditional law needs normal data, unless both quadratics are centred and homogeneous: use Daniels' density")

func mixedPair(u, v Quadratic, y Normal, variance func() (*mixing, error)) (*Pair, error) {
	mixing, err := variance()
	if err != nil {
		return nil, err
	}
	r, err := y.rotate(u, v)
	switch {
	case err != nil:
		return nil, err
	case r.homogeneous():
		return r.pair(), nil
	case mixing == nil:
		return nil, errNoMixture
	}
	return &Pair{daniels: func() (float64, error) { return mixing.mean(r.daniels) }, refusal: errNotNormal}, nil
}

func (y SkewNormal) pair(u, v Quadratic) (*Pair, error) {
	law, basis, err := y.reduce(u)
	if err != nil {
		return nil, err
	}
	second, err := whiten(v, y.Mean, basis)
	if err != nil {
		return nil, err
	}
	if r := (rotated{law.normal, second}); law.unit.beta == nil && largest(second.b) == 0 {
		return r.pair(), nil
	}
	daniels := func() (float64, error) {
		x := law.normal.toUnit(0)
		if _, done, err := law.normal.bounds.settle(x, LugannaniRice); done {
			return 0, err
		}
		s, density, err := solve(law.unit, x)
		if err != nil {
			return 0, err
		}
		// The tilted z is a normal vector selected on one more variable. That
		// moves its mean, and changes its variance, along one direction.
		mean, variance := law.unit.tiltedMoments(s)
		g, _, _, scale := law.unit.argument(s)
		move, change := logPhiSlopes(g)
		direction := floats.MulTo(make([]float64, len(mean)), variance, law.unit.gamma)
		floats.Scale(1/scale, direction)
		floats.AddScaled(mean, move, direction)
		slope := second.expect(mean, variance, 1) + change*second.square(direction)
		return math.Ldexp(-density*slope, -law.normal.exponent), nil
	}
	return &Pair{daniels: daniels, refusal: errNotNormal}, nil
}
