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

// F(2, d) has the tail (1 + 2x/d)^(-d/2), and t(1) is the Cauchy distribution.
func TestFAndStudentMatchClosedForms(t *testing.T) {
	for _, x := range []float64{0.01, 1, 60, 1000} {
		testkit.Close(t, "F(2, 1000) tail, over its closed form", F(x, 2, 1000)/math.Pow(1+x/500, -500), 1, 1e-10)
		testkit.Close(t, "Cauchy tail, over its closed form", StudentT(x*x*x, 1)/(math.Atan2(1, x*x*x)/math.Pi), 1, 1e-9)
		testkit.Close(t, "two tails of t(7)", StudentT(x, 7)+StudentT(-x, 7), 1, 1e-15)
	}
	inf := math.Inf(1)
	testkit.CloseAll(t, "ends", []float64{F(0, 3, 4), F(inf, 3, 4), StudentT(0, 3), StudentT(inf, 3), StudentT(-inf, 3)}, []float64{1, 0, 0.5, 0, 1}, 0)
}
