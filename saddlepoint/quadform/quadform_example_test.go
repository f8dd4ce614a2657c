package quadform_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
)

// How often does a weighted sum of chi-squares pass 50?
func ExampleDiagonal() {
	form, err := quadform.Diagonal([]float64{3, 2, 1, -0.5, -1.5}, nil, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, how := range []quadform.Inversion{quadform.LugannaniRice, quadform.Exact} {
		tails, err := form.Tails(50, how)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: %.2e\n", how, tails.Survival)
	}
	// Output:
	// Lugannani-Rice: 7.92e-05
	// exact: 7.72e-05
}

// A portfolio's loss is quadratic in two returns. Heavy tails with the same
// covariance make a large loss far more likely.
func ExampleNew() {
	loss := quadform.Quadratic{A: mat.NewDiagDense(2, []float64{0.5, -0.2}), B: []float64{1, 2}}
	returns := quadform.Normal{Cov: mat.NewSymDense(2, []float64{1, 0.3, 0.3, 1})}
	for _, y := range []quadform.Data{returns, quadform.Laplace(returns)} {
		law, err := quadform.New(loss, y)
		if err != nil {
			log.Fatal(err)
		}
		tails, err := law.Tails(10, quadform.Exact)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%T: %.4f\n", y, tails.Survival)
	}
	// Output:
	// quadform.Normal: 0.0011
	// quadform.GammaMixture: 0.0063
}
