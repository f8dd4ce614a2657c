package whittle

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// jointObjective is that of [MultivariateLocalWhittle]. With z_j = ν_j + i(π - ω_j)/2 and
// v_aj = exp(d_a z_j) J_aj, it is ln det G alone, but for a constant.
//
// Its other methods describe the d that was last given to Value.
type jointObjective struct {
	transforms, v [][]complex128
	z             []complex128
	g             *mat.Dense
	inverse       mat.SymDense
}

func newJointObjective(b *jointBand) *jointObjective {
	f := &jointObjective{transforms: b.transforms}
	for j, w := range b.freq {
		f.z = append(f.z, complex(b.centred[j], (math.Pi-w)/2))
	}
	for range b.transforms {
		f.v = append(f.v, make([]complex128, len(f.z)))
	}
	return f
}

// moment returns the matrix of mean Re(weight(z_j) v_aj conj(v_bj)).
func (f *jointObjective) moment(weight func(z complex128) complex128) *mat.Dense {
	q := len(f.v)
	moment, weighted := mat.NewDense(q, q, nil), make([]complex128, len(f.z))
	for a := range q {
		for j, z := range f.z {
			weighted[j] = weight(z) * f.v[a][j]
		}
		for b := range q {
			var sum float64
			for j, v := range f.v[b] {
				sum += real(weighted[j])*real(v) + imag(weighted[j])*imag(v)
			}
			moment.Set(a, b, sum/float64(len(f.z)))
		}
	}
	return moment
}

// Value implements [newton.Objective].
func (f *jointObjective) Value(d []float64) float64 {
	for a, transform := range f.transforms {
		for j, z := range f.z {
			f.v[a][j] = cmplx.Exp(complex(d[a], 0)*z) * transform[j]
		}
	}
	f.g = f.moment(func(complex128) complex128 { return 1 })
	var factors mat.Cholesky
	if !factors.Factorize(mat.NewSymDense(len(d), f.g.RawMatrix().Data)) || factors.InverseTo(&f.inverse) != nil {
		return math.Inf(1)
	}
	return factors.LogDet()
}

// Derivatives implements [newton.Objective]. The derivative of G in d_a has row a of the first
// moment, in both its row a and its column a.
func (f *jointObjective) Derivatives(grad, hess []float64) {
	first := f.moment(func(z complex128) complex128 { return z })
	square := f.moment(func(z complex128) complex128 { return z * z })
	modulus := f.moment(func(z complex128) complex128 { return z * cmplx.Conj(z) })
	var slope, sandwich, curve mat.Dense
	slope.Mul(first, &f.inverse)
	sandwich.Mul(&slope, first.T())
	curve.Mul(square, &f.inverse)
	q := len(grad)
	for a := range q {
		grad[a] = 2 * slope.At(a, a)
		for b := range q {
			unexplained := modulus.At(a, b) - sandwich.At(a, b)
			hess[a*q+b] = 2 * (f.inverse.At(a, b)*unexplained - slope.At(a, b)*slope.At(b, a))
		}
		hess[a*q+a] += 2 * curve.At(a, a)
	}
}

// information returns 2(size (H + I) + phase (H - I)). That is the information on parameters, one for each
// series, that move the log modulus and the phase of its v_aj at rates whose squares have those sums.
func (f *jointObjective) information(size, phase float64) *mat.Dense {
	var information mat.Dense
	information.MulElem(f.g, &f.inverse)
	information.Scale(2*(size+phase), &information)
	for a := range f.v {
		information.Set(a, a, information.At(a, a)+2*(size-phase))
	}
	return &information
}

// correlations returns row a of G, scaled to a unit diagonal.
func (f *jointObjective) correlations(a int) []float64 {
	row := mat.Row(nil, a, f.g)
	for b := range row {
		row[b] /= math.Sqrt(f.g.At(a, a) * f.g.At(b, b))
	}
	return row
}

// mostExplained returns the series that the others explain best, and 1/(1 - R²) for it.
func (f *jointObjective) mostExplained() (series int, inflation float64) {
	for a := range f.v {
		if h := f.g.At(a, a) * f.inverse.At(a, a); h > inflation {
			series, inflation = a, h
		}
	}
	return series, inflation
}
