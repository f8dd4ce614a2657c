package finitediff_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fdinfer/fdinfer/internal/finitediff"
	"github.com/fdinfer/fdinfer/internal/testkit"
)

// The function is steep towards x = 1, and ends abruptly at y = 2.
func TestCurvatureHoldsUpToTheEdge(t *testing.T) {
	c := finitediff.NewCurvature(2, func(p []float64) float64 {
		if x, y := p[0], p[1]; x < 1 && y <= 2 {
			return -math.Log(1-x) + x*y*y
		}
		return math.Inf(1)
	})
	for _, p := range [][]float64{{0.3, 1}, {0.3, 2}, {1 - 1e-5, 1}} {
		x, y, grad, hess := p[0], p[1], make([]float64, 2), make([]float64, 4)
		c.Value(p)
		c.Derivatives(grad, hess)
		testkit.Relative(t, fmt.Sprint("gradient at ", p), grad, []float64{1/(1-x) + y*y, 2 * x * y}, 1e-6)
		testkit.Relative(t, fmt.Sprint("Hessian at ", p), hess, []float64{1 / (1 - x) / (1 - x), 2 * y, 2 * y, 2 * x}, 1e-2)
	}
}
