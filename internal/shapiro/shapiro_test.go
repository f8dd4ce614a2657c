package shapiro

import (
	"fmt"
	"math"
	"testing"

	"github.com/fdinfer/fdinfer/internal/testkit"
)

// The values are those of shapiro.test(tan(1.2 * sin((1:n)^2))) in R 4.2.2.
func TestAgainstR(t *testing.T) {
	for _, c := range []struct {
		n    int
		w, p float64
	}{
		{3, 0.976697308147, 0.707311453034},
		{4, 0.994732957577, 0.980272468084},
		{5, 0.983199476745, 0.950977619562},
		{6, 0.989750609581, 0.988557350643},
		{11, 0.957327539591, 0.737965766635},
		{12, 0.95189158264, 0.664783575289},
		{50, 0.940842599385, 0.0145492857583},
		{989, 0.963572753371, 5.22808097697e-15},
		{5000, 0.961191953099, 1.29012534918e-34},
	} {
		x := make([]float64, c.n)
		for i := range x {
			x[i] = math.Tan(1.2 * math.Sin(float64((i+1)*(i+1))))
		}
		w, p := Test(x)
		testkit.Close(t, fmt.Sprint("W at n = ", c.n), w, c.w, 1e-10)
		testkit.Close(t, fmt.Sprint("relative p at n = ", c.n), p/c.p, 1, 1e-8)
	}
}
