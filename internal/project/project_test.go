package project_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/project"
	"github.com/fdinfer/fdinfer/internal/testkit"
)

// The mean ordinate of white noise is the sum of squares of the residuals of the tapered cosine and sine.
func TestLeveragesAreWhatAWaveLoses(t *testing.T) {
	const n = 41
	taper := testkit.Normal(n, 1)
	floats.Scale(1/floats.Norm(taper, 2), taper)
	for _, period := range []int{0, 4, 12} {
		column := testkit.Normal(n, 2)
		p, dependent := project.New(n, period, [][]float64{column, testkit.Normal(n, 3), column})
		if len(dependent) != 1 || dependent[0] != 2 {
			t.Errorf("the dependent columns are %v, and not the last", dependent)
		}
		for j, leverage := range p.Leverages(taper) {
			var left float64
			for _, wave := range []func(float64) float64{math.Cos, math.Sin} {
				x := make([]float64, n)
				for time, h := range taper {
					x[time] = h * wave(2*math.Pi*float64(j*time)/n)
				}
				p.Remove(x)
				left += floats.Dot(x, x)
			}
			testkit.Close(t, "leverage", leverage, 1-left, 1e-12)
		}
	}
}
