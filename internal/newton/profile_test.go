package newton_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fdinfer/fdinfer/internal/newton"
	"github.com/fdinfer/fdinfer/internal/testkit"
)

// With x_0 held, the chain Σ cosh(x_i - x_{i-1}) is least when it is level, or
// when it falls in equal steps to a bound on its last link.
func TestProfile(t *testing.T) {
	chain := func(x []float64) (sum float64) {
		for i := 1; i < len(x); i++ {
			sum += math.Cosh(x[i] - x[i-1])
		}
		return sum
	}
	for _, k := range []int{1, 3, 12} {
		for _, upper := range []float64{math.Inf(1), 1} {
			variables, x := make([]newton.Variable, k), make([]float64, k+1)
			for i := range variables {
				variables[i] = newton.Variable{Index: i + 1, Lower: math.Inf(-1), Upper: math.Inf(1), Scale: 0.7}
			}
			x[0], variables[k-1].Upper = 2, upper
			got := newton.NewProfile(variables, nil).Minimize(chain, x)
			testkit.Close(t, fmt.Sprint(k, " variables below ", upper), got, float64(k)*math.Cosh(max(0, 2-upper)/float64(k)), 1e-9)
			testkit.CloseAll(t, "ends", []float64{x[0], x[k]}, []float64{2, min(2, upper)}, 1e-4)
		}
	}
}
