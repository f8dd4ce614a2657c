package tail

import (
	"math"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

func TestFarTails(t *testing.T) {
	testkit.Close(t, "normal tail at 9, over its tabled value", Normal(9)/1.1285884e-19, 1, 1e-7)
	testkit.Close(t, "chi-square(1) tail at 81, over its tabled value", ChiSquared(81, 1)/(2*1.1285884e-19), 1, 1e-7)
	testkit.Close(t, "chi-square(2) tail at 1000, over exp(-500)", ChiSquared(1000, 2)/math.Exp(-500), 1, 1e-10)
	testkit.CloseAll(t, "ends", []float64{ChiSquared(0, 3), ChiSquared(math.Inf(1), 3), Normal(math.Inf(-1))}, []float64{1, 0, 1}, 0)
}
