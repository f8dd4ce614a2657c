package quadform

import (
	"math"

	"github.com/fdinfer/fdinfer/internal/root"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// terms is the CGF of Σ (λ_i z_i² + β_i z_i). beta is nil if it is all zero.
type terms struct{ lambda, beta []float64 }

func (t terms) linear(i int) float64 {
	if t.beta == nil {
		return 0
	}
	return t.beta[i]
}

// vertex returns the value at which the terms with a square are stationary.
func (t terms) vertex() (x float64) {
	for i, b := range t.beta {
		if l := t.lambda[i]; l != 0 {
			x -= b * b / (4 * l)
		}
	}
	return x
}

func (t terms) support() support {
	x := t.vertex()
	s := support{x, x}
	for i, l := range t.lambda {
		switch {
		case l > 0:
			s.upper = wholeLine.upper
		case l < 0:
			s.lower = wholeLine.lower
		case t.linear(i) != 0:
			return wholeLine
		}
	}
	return s
}

func (t terms) Dim() int { return 1 }

func (t terms) Eval(grad, hess, v []float64) float64 {
	s, det := v[0], logProduct{product: 1}
	var k, k1, k2 float64
	for _, l := range t.lambda {
		d := 1 - 2*s*l
		if !(d > 0) {
			return math.Inf(1)
		}
		det.times(d)
		l /= d
		k1 += l
		k2 += 2 * l * l
	}
	for i, b := range t.beta {
		d := 1 - 2*s*t.lambda[i]
		slope := b / d
		mean := s * slope
		k += s * b * mean / 2
		k1 += mean * (b + slope) / 2
		k2 += slope * slope / d
	}
	grad[0], hess[0] = k1, k2
	return k - det.total()/2
}

// tilt returns the law whose density is proportional to exp(sx) times this
// one's. It is again a form, with the constant c.
func (t terms) tilt(s float64) (tilted terms, c float64) {
	tilted.lambda = make([]float64, len(t.lambda))
	for i, l := range t.lambda {
		tilted.lambda[i] = l / (1 - 2*s*l)
	}
	for i, b := range t.beta {
		d := 1 - 2*s*t.lambda[i]
		tilted.beta = append(tilted.beta, b/d/math.Sqrt(d))
		c += s * b / d * (b + b/d) / 2
	}
	return tilted, c
}

// saddlepoint solves K′(s) = x inside the support. The answer is infinite if x
// is within rounding error of an end.
func (t terms) saddlepoint(x float64) float64 {
	if s, _, err := solve(t, x); err == nil {
		return s
	}
	// Newton's method gives up where s is astronomical, or so close to an edge
	// of the strip that no floating-point number solves the equation well.
	gap := func(s float64) float64 {
		k, k1, _ := scalar(t, s)
		if math.IsInf(k, 1) {
			return math.Copysign(k, s)
		}
		return k1 - x
	}
	start := root.At(gap, 0)
	limit := math.Copysign(math.Inf(1), -start.F)
	if near, far, ok := root.Bracket(gap, start, 1, limit); ok {
		if s, ok := root.Between(gap, near, far, 0); ok && !math.IsInf(gap(s), 0) {
			return s
		}
	}
	return limit
}

// width returns K″(s)^(-1/2). It scales by s first, since K″ underflows near a
// finite end of the support.
func (t terms) width(s float64) float64 {
	scale := max(1, math.Abs(s))
	var sum float64
	for i, l := range t.lambda {
		d := 1 - 2*s*l
		a, b := scale*l/d, scale*t.linear(i)/d
		sum += 2*a*a + b*b/d
	}
	return scale / math.Sqrt(sum)
}

// approximate returns the Lugannani-Rice tails and the log saddlepoint density
// at x, whose saddlepoint is s.
func (t terms) approximate(x, s float64) (_ saddlepoint.Tails, logDensity float64) {
	k, _, _ := scalar(t, s)
	legendre, width := s*x-k, t.width(s)
	w, u := math.Copysign(math.Sqrt2*math.Sqrt(legendre), s), s/width
	c := 1/w - 1/u
	if math.IsNaN(legendre) || math.IsInf(legendre, 0) {
		return beyond(s > 0), math.Inf(-1)
	}
	if legendre < 2 {
		// With w = sW and u = sU, W² - U² = sD, and s cancels from 1/w - 1/u.
		square, defect := t.centralSums(s)
		sd, root := 1/width, math.Sqrt(square)
		w, c = s*root, -defect/(sd*root*(sd+root))
	}
	tails, _ := tail.LugannaniRice(w, u, c)
	return saddlepoint.Tails(tails), math.Log(width) - w/2*w - tail.LogRoot2Pi
}

// centralSums returns W² = 2(sK′ - K)/s² and D = (W² - K″)/s at s, term by
// term, so that neither cancels as s goes to zero.
func (t terms) centralSums(s float64) (square, defect float64) {
	for i, l := range t.lambda {
		d := 1 - 2*s*l
		v, b := 2*l/d, t.linear(i)/d
		g, h := logRemainders(s*v, d)
		square += v*v*g + b*b
		defect += v * (v*v*h - b*b)
	}
	return square, defect
}

// logRemainders returns g = (a - ln(1+a))/a² and h = (g - 1/2)/a, given d = 1/(1+a).
func logRemainders(a, d float64) (g, h float64) {
	last := 28
	switch size := math.Abs(a); {
	case size >= 0.25:
		g = (a + math.Log(d)) / (a * a)
		return g, (g - 0.5) / a
	case size < 0x1p-6:
		last = 11
	}
	for k := last; k >= 3; k-- {
		h = -a*h - 1/float64(k)
	}
	return 0.5 + a*h, h
}

func (t terms) continuation(s float64) func(complex128) complex128 {
	tilted, c := t.tilt(s)
	return func(z complex128) complex128 {
		k, det := z*complex(c, 0), winding{product: 1}
		for _, l := range tilted.lambda {
			det.times(complex(1-2*l*real(z), -2*l*imag(z)))
		}
		for i, b := range tilted.beta {
			zb := z * complex(b, 0)
			k += zb * zb / (2 - z*complex(4*tilted.lambda[i], 0))
		}
		return k - det.total()/2
	}
}
