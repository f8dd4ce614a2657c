package spbb

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
	"github.com/fdinfer/fdinfer/spectral"
)

// AR1Method is an estimator of φ in x_t = φx_{t-1} + e_t. Each divides
// Σ x_t x_{t+1} by a sum of squares.
type AR1Method int

const (
	// Burg gives the first and the last square half weight.
	Burg AR1Method = iota
	// YuleWalker takes all the squares.
	YuleWalker
	// LeastSquares leaves out the last square. Its estimate may be beyond ±1.
	LeastSquares
)

// AR1 returns an estimator of φ from n values of a stationary Gaussian AR(1)
// whose mean is known to be zero. For an unknown mean use [Whittle]. Each tail
// takes O(n) time, and φ may be up to 0.999999 in size.
//
// The error is [ErrShort] below three values, or [ErrOption].
func AR1(n int, method AR1Method) (*Estimator, error) {
	if _, err := checkSeries(n, periodogram.KeepMean, 3); err != nil {
		return nil, err
	}
	squares := slices.Repeat([]float64{1}, n)
	e := &Estimator{
		equation: autoregression{squares}, n: n, variance: oneLessSquare,
		support: unitRange, params: spectral.Range{Lower: -0.999999, Upper: 0.999999},
	}
	switch method {
	case Burg:
		e.name, squares[0], squares[n-1] = "AR(1) Burg estimate", 0.5, 0.5
	case YuleWalker:
		e.name = "AR(1) Yule-Walker estimate"
	case LeastSquares:
		e.name, squares[n-1] = "AR(1) least squares estimate", 0
		e.support = spectral.Range{Lower: math.Inf(-1), Upper: math.Inf(1)}
	default:
		return nil, fault.Errorf(ErrOption, "spbb: the method is %d and must be Burg, YuleWalker or LeastSquares", method)
	}
	return e, nil
}

func oneLessSquare(theta float64) float64 { return (1 - theta) * (1 + theta) }

// autoregression is Ψ(t) = Σ x_i x_{i+1} - t Σ squares_i x_i².
type autoregression struct{ squares []float64 }

// band returns the matrix of products·Σ x_i x_{i+1} - t Σ squares_i x_i².
func (a autoregression) band(products, t float64) quadform.Tridiagonal {
	n := len(a.squares)
	return quadform.Tridiagonal{Diag: floats.ScaleTo(make([]float64, n), -t, a.squares), Off: slices.Repeat([]float64{products / 2}, n-1)}
}

func (a autoregression) precision(phi float64) quadform.Tridiagonal {
	n := len(a.squares)
	diag := slices.Repeat([]float64{1 + phi*phi}, n)
	diag[0], diag[n-1] = 1, 1
	return quadform.Tridiagonal{Diag: diag, Off: slices.Repeat([]float64{-phi}, n-1)}
}

func (a autoregression) law(t, phi float64) (quadform.Law, error) {
	return quadform.Markov(a.band(1, t), a.precision(phi))
}

func (a autoregression) pair(t, phi float64) (*quadform.Pair, error) {
	return quadform.MarkovPair(a.band(1, t), a.band(0, 1), a.precision(phi))
}

func (a autoregression) solve(_ context.Context, x []float64) (float64, error) {
	x, err := residuals(x, periodogram.KeepMean)
	if err != nil {
		return 0, err
	}
	var sum float64
	for i, v := range x {
		sum += a.squares[i] * v * v
	}
	if sum == 0 {
		return 0, fault.Errorf(ErrConstant, "spbb: every value but the last is zero: least squares needs one that is not")
	}
	return floats.Dot(x[1:], x[:len(x)-1]) / sum, nil
}
