//go:build !purego

package vec

import "golang.org/x/sys/cpu"

// best is the widest instruction set that this processor runs. It never changes.
var best = detect()

func detect() isa {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return pure
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL:
		return avx512
	}
	return avx2
}

func (s isa) sum(x []float64) float64 {
	switch s {
	case avx512:
		return sumAVX512(x)
	case avx2:
		return sumAVX2(x)
	default:
		return sumGo(x)
	}
}

func (s isa) dot(x, y []float64) float64 {
	switch s {
	case avx512:
		return dotAVX512(x, y)
	case avx2:
		return dotAVX2(x, y)
	default:
		return dotGo(x, y)
	}
}

func (s isa) product(dst, x, y []float64, a, b, c, d float64) float64 {
	switch s {
	case avx512:
		return productAVX512(dst, x, y, a, b, c, d)
	case avx2:
		return productAVX2(dst, x, y, a, b, c, d)
	default:
		return productGo(dst, x, y, a, b, c, d)
	}
}

func (s isa) combine(dst, cols, coef []float64) {
	switch s {
	case avx512:
		combineAVX512(dst, cols, coef)
	case avx2:
		combineAVX2(dst, cols, coef)
	default:
		combineGo(dst, cols, coef)
	}
}

func (s isa) exp(dst, x []float64, shift float64) {
	switch s {
	case avx512:
		expAVX512(dst, x, shift)
	case avx2:
		expAVX2(dst, x, shift)
	default:
		expGo(dst, x, shift)
	}
}

func (s isa) ratio(dst, y, x []float64, shift float64) (sum, sumX float64) {
	switch s {
	case avx512:
		return ratioAVX512(dst, y, x, shift)
	case avx2:
		return ratioAVX2(dst, y, x, shift)
	default:
		return ratioGo(dst, y, x, shift)
	}
}

func (s isa) cross(dst, w, x, cols []float64, stride int) {
	switch s {
	case avx512:
		crossAVX512(dst, w, x, cols, stride)
	case avx2:
		crossAVX2(dst, w, x, cols, stride)
	default:
		crossGo(dst, w, x, cols, stride)
	}
}

func (s isa) polynomial(sum, grad, table, coef []float64, power, slope float64) {
	switch s {
	case avx512:
		polynomialAVX512(sum, grad, table, coef, power, slope)
	case avx2:
		polynomialAVX2(sum, grad, table, coef, power, slope)
	default:
		polynomialGo(sum, grad, table, coef, power, slope)
	}
}

func (s isa) curvature(dst, w, table, coef []float64) {
	switch s {
	case avx512:
		curvatureAVX512(dst, w, table, coef)
	case avx2:
		curvatureAVX2(dst, w, table, coef)
	default:
		curvatureGo(dst, w, table, coef)
	}
}

func (s isa) moments(first, second, w, cols []float64) float64 {
	switch k := len(first); {
	case s == avx512 && k == 1:
		return moments1AVX512(first, second, w, cols)
	case s == avx512 && k == 2:
		return moments2AVX512(first, second, w, cols)
	case s == avx512 && k == 3:
		return moments3AVX512(first, second, w, cols)
	case s == avx512 && k == 4:
		return moments4AVX512(first, second, w, cols)
	case s == avx512 && k == 5:
		return moments5AVX512(first, second, w, cols)
	case s == avx512 && k == 6:
		return moments6AVX512(first, second, w, cols)
	case s == avx2 && k == 1:
		return moments1AVX2(first, second, w, cols)
	case s == avx2 && k == 2:
		return moments2AVX2(first, second, w, cols)
	case s == avx2 && k == 3:
		return moments3AVX2(first, second, w, cols)
	case s == avx2 && k == 4:
		return moments4AVX2(first, second, w, cols)
	case s == avx2 && k == 5:
		return moments5AVX2(first, second, w, cols)
	case s == avx2 && k == 6:
		return moments6AVX2(first, second, w, cols)
	case k > maxFused:
		return s.wideMoments(first, second, w, cols)
	}
	return momentsGo(first, second, w, cols)
}

func (s isa) tilt(first, second, w, cols, v []float64) float64 {
	switch k := len(v); {
	case s == avx512 && k == 1:
		return tilt1AVX512(first, second, w, cols, v)
	case s == avx512 && k == 2:
		return tilt2AVX512(first, second, w, cols, v)
	case s == avx512 && k == 3:
		return tilt3AVX512(first, second, w, cols, v)
	case s == avx2 && k == 1:
		return tilt1AVX2(first, second, w, cols, v)
	case s == avx2 && k == 2:
		return tilt2AVX2(first, second, w, cols, v)
	case s == avx2 && k == 3:
		return tilt3AVX2(first, second, w, cols, v)
	}
	return s.unfusedTilt(first, second, w, cols, v)
}
