package empirical

import (
	"math"

	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/saddlepoint"
	"github.com/fdinfer/fdinfer/whittle"
)

// Density returns the density of an estimate that empirical likelihood implies,
// by equation 28 of Moor, La Vecchia and Ronchetti. It is [saddlepoint.Empirical]
// with exp(-ℓ/2) as its leading factor, where ℓ is the statistic of the form
// [Score], and ℓ is its deviance. The two agree as the series grows. The errors
// are those of [saddlepoint.Empirical].
func Density(estimator whittle.Estimator) (saddlepoint.Density, error) {
	eq, err := whittle.EquationsOf(estimator, "empirical likelihood", borne)
	if err != nil {
		return nil, err
	}
	tilted, err := saddlepoint.Empirical(estimator)
	if err != nil {
		return nil, err
	}
	return density{tilted, eq}, nil
}

type density struct {
	saddlepoint.Density
	eq whittle.Equations
}

func (d density) NewEvaluator() saddlepoint.Evaluator {
	return &evaluator{
		tilted: d.Density.NewEvaluator(), score: d.eq.NewScore(),
		rows: vec.Make(d.eq.Len * len(d.eq.Root)), kappa: d.eq.Kappa,
	}
}

type evaluator struct {
	tilted saddlepoint.Evaluator
	score  whittle.Score
	solver Solver
	rows   []float64
	kappa  float64
}

func (e *evaluator) At(theta []float64) (logDensity, deviance float64) {
	logDensity, tilting := e.tilted.At(theta)
	if math.IsInf(tilting, 1) || !e.score.Rows(e.rows, theta) {
		return math.Inf(-1), math.Inf(1)
	}
	s, err := e.solver.Solve(e.rows, len(theta))
	if err != nil {
		return math.Inf(-1), math.Inf(1)
	}
	deviance = 2 * s.L / e.kappa
	return logDensity + (tilting-deviance)/2, deviance
}
