package finitediff

import (
	"fmt"
	"math"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

// The function is (x², 3x) on [0, 1]. Central and three-point differences are exact for
// it, and a two-point difference of x² is off by just the step.
func TestDerivativesInsideAndAtTheEdges(t *testing.T) {
	const h = 0x1p-10
	vector := func(dst []float64, x float64) bool {
		dst[0], dst[1] = x*x, 3*x
		return 0 <= x && x <= 1
	}
	scalar := func(x float64) float64 {
		if x < 0 || x > 1 {
			return math.Inf(1)
		}
		return x * x
	}
	dst, work := make([]float64, 2), make([]float64, 2)
	for _, c := range []struct{ x, twoPoint float64 }{{0.5, 1}, {0, h}, {1, 2 - h}} {
		what := fmt.Sprint("the slope at ", c.x)
		testkit.Close(t, what, Scalar(scalar, c.x, h), c.twoPoint, 0)
		for edge, want := range map[Edge]float64{TwoPoint: c.twoPoint, ThreePoint: 2 * c.x} {
			if !Vector(dst, work, vector, c.x, h, edge) {
				t.Errorf("%s is missing", what)
			}
			testkit.CloseAll(t, what, dst, []float64{want, 3}, 0)
		}
	}
	if Vector(dst, work, vector, 0.5, 1, TwoPoint) || !math.IsNaN(dst[1]) || !math.IsNaN(Scalar(scalar, 0.5, 1)) {
		t.Error("a step that leaves the domain on both sides gave a slope")
	}
	if Vector(dst, work, vector, 0, 0.75, ThreePoint) {
		t.Error("a second step that leaves the domain gave a slope")
	}
}
