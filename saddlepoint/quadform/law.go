package quadform

import (
	"math"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// Law is the distribution of a quadratic.
type Law interface {
	// Tails returns P(Q ≤ x) and P(Q > x). Outside the support they are 0 and 1.
	Tails(x float64, how Inversion) (saddlepoint.Tails, error)

	// Density returns the saddlepoint density at x, which is not normalised.
	// Outside the support it is 0.
	Density(x float64) (float64, error)
}

// Inversion is a way from a cumulant generating function to tail probabilities.
type Inversion int

const (
	// LugannaniRice is the saddlepoint approximation of Lugannani and Rice (1980).
	LugannaniRice Inversion = iota
	// Exact is numerical integration along a contour in the complex plane.
	Exact
)

// String names the inversion.
func (how Inversion) String() string {
	switch how {
	case LugannaniRice:
		return "Lugannani-Rice"
	case Exact:
		return "exact"
	}
	return "unknown inversion"
}

// support is the range of a variable. Equal ends make a point mass.
type support struct{ lower, upper float64 }

var wholeLine = support{math.Inf(-1), math.Inf(1)}

// settle checks the arguments of Tails, and gives the answer if x is not inside
// the support.
func (s support) settle(x float64, how Inversion) (tails saddlepoint.Tails, done bool, err error) {
	switch {
	case how != LugannaniRice && how != Exact:
		return tails, true, fault.Errorf(ErrOption, "quadform: the inversion is %d and must be LugannaniRice or Exact", how)
	case math.IsNaN(x):
		return tails, true, fault.Errorf(ErrNonFinite, "quadform: the point is NaN and must be a number")
	case x <= s.lower || x >= s.upper:
		return beyond(x >= s.upper), true, nil
	}
	return tails, false, nil
}

// beyond returns the tails past the upper or the lower end of a support.
func beyond(upper bool) saddlepoint.Tails {
	return saddlepoint.Tails(tail.FromLog(math.Inf(-1), upper))
}

// scalar returns K(s), K′(s) and K″(s) for a CGF of one dimension.
func scalar(cgf saddlepoint.CGF, s float64) (k, k1, k2 float64) {
	work := [3]float64{2: s}
	k = cgf.Eval(work[:1], work[1:2], work[2:])
	return k, work[0], work[1]
}

// solve returns the saddlepoint of a scalar CGF at x, and the density there.
func solve(cgf saddlepoint.CGF, x float64) (s, density float64, err error) {
	var solver saddlepoint.Solver
	solution, err := solver.Solve(cgf, []float64{x})
	if err != nil {
		return 0, 0, err
	}
	return solution.Point[0], math.Exp(solution.LogDensity()), nil
}

// logProduct sums the logarithms of positive factors with few calls of math.Log.
type logProduct struct{ log, product float64 }

func (p *logProduct) times(factor float64) {
	if next := p.product * factor; 1e-150 < next && next < 1e150 {
		p.product = next
		return
	}
	p.log += math.Log(p.product) + math.Log(factor)
	p.product = 1
}

func (p *logProduct) total() float64 { return p.log + math.Log(p.product) }
