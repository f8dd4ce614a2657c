package testing_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
	"github.com/fdinfer/fdinfer/saddlepoint/spbb"
	"github.com/fdinfer/fdinfer/spectral"
	fdtest "github.com/fdinfer/fdinfer/testing"
)

// The ratio of two means solves Σ (a_i - t·b_i) = 0. The second mean and the common
// variance are nuisance parameters, replaced by their estimates given the ratio.
func ExamplePivotInterval() {
	a, b := []float64{7.9, 9.4, 6.8, 8.6, 10.1, 7.5}, []float64{4.2, 5.9, 3.6, 5.1, 4.4, 6.0}
	y, n := append(append([]float64{}, a...), b...), len(a)
	blocks := func(first, second float64) []float64 {
		v := make([]float64, 2*n)
		floats.AddConst(first, v[:n])
		floats.AddConst(second, v[n:])
		return v
	}
	estimator, err := spbb.New(spbb.Equation{
		Psi: func(t float64) quadform.Quadratic { return quadform.Quadratic{B: blocks(1, -t)} },
		Data: func(ratio float64) (quadform.Data, error) {
			level := (ratio*floats.Sum(a) + floats.Sum(b)) / (1 + ratio*ratio) / float64(n)
			mean := blocks(ratio*level, level)
			gap := floats.Distance(y, mean, 2)
			variance := gap * gap / float64(2*n)
			return quadform.Normal{Mean: mean, Cov: mat.NewDiagDense(2*n, blocks(variance, variance))}, nil
		},
		Range: spectral.Range{Lower: 0, Upper: 5},
	})
	if err != nil {
		log.Fatal(err)
	}
	pivot, err := estimator.Pivot(y, nil)
	if err != nil {
		log.Fatal(err)
	}
	interval, err := fdtest.PivotInterval(context.Background(), pivot, "ratio", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("ratio %.2f, from %.2f to %.2f\n", interval.Estimate, interval.Lower, interval.Upper)
	// Output: ratio 1.72, from 1.38 to 2.22
}
