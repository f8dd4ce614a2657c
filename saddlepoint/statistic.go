package saddlepoint

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/newton"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/whittle"
)

// Statistic returns the saddlepoint test statistic of a fit: twice the Legendre
// transform of the [ExponentialCGF] at the estimate, when the free parameters are
// truly null (equation 15 of Moor, La Vecchia and Ronchetti). It is divided by the
// taper's κ.
//
// The statistic is minimised over the estimate of σ², unless that is known, and
// locally over the estimates at the positions in nuisance (equation 18). null
// should hold the constrained estimates of those.
//
// The error is [ErrRegion] if null is not admissible, [ErrSingular] if the
// information at the estimate has no inverse, and [ErrModel] for a debiased fit.
func Statistic(ctx context.Context, fit *whittle.Result, null []float64, nuisance []int) (float64, error) {
	eq, err := whittle.EquationsOf(fit, "the saddlepoint statistic", borne)
	if err != nil {
		return 0, err
	}
	c := newContrast(fit, len(eq.Root), 0)
	if err := c.setNull(null); err != nil {
		return 0, err
	}
	variables := make([]newton.Variable, len(nuisance))
	for i, a := range nuisance {
		if a < 0 || a >= c.k || slices.Index(nuisance, a) != i {
			return 0, fault.Errorf(ErrParameter, "saddlepoint: the nuisance positions %v must be distinct, and below %d", nuisance, c.k)
		}
		scale := min(fit.StdErr[slices.Index(fit.Names, eq.Names[a])], 0.25)
		variables[i] = newton.Variable{Index: a, Lower: eq.Bounds[a].Lower, Upper: eq.Bounds[a].Upper, Scale: scale}
	}
	theta := slices.Clone(eq.Root)
	var cov *mat.SymDense
	if len(nuisance) > 0 {
		cov, _ = fit.CovarianceMatrix(whittle.Expected) // it only guides the search
	}
	newton.NewProfile(variables, cov).Minimize(func(theta []float64) float64 {
		if ctx.Err() != nil {
			return math.Inf(1)
		}
		value, _ := c.statistic(theta)
		return value
	}, theta)
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	return c.statistic(theta)
}

// statistic returns the statistic for the estimate theta, which is +Inf with an error.
func (c *contrast) statistic(theta []float64) (float64, error) {
	if !c.setPoint(theta) {
		return math.Inf(1), errEstimate
	}
	var shift float64
	if m := len(c.logG); !c.fit.KnownSigma2 {
		// At the minimum over the scale, Σ v'x_j = 0. That leaves the CGF of the
		// centred gradients, whose transform does not depend on the scale.
		shift = vec.Sum(c.cgf.Rho) / float64(m)
		for column := range slices.Chunk(c.cgf.X, m) {
			vec.Affine(column, column, 1, -vec.Sum(column)/float64(m))
		}
	}
	vec.Exp(c.cgf.Rho, c.cgf.Rho, shift)
	solution, err := c.solver.Solve(c.cgf, nil)
	if errors.Is(err, ErrSingular) {
		err = errSingularStatistic
	}
	if err != nil {
		return math.Inf(1), err
	}
	return 2 * solution.Legendre / c.fit.Periodogram.Kappa, nil
}

var errEstimate = fault.Errorf(ErrRegion, "saddlepoint: the estimate is not admissible: use the fit as whittle.Fit returned it")

var errSingularStatistic = fault.Errorf(ErrSingular, "saddlepoint: the statistic has no value, since the information is singular or the null is very far from the estimate: use the likelihood ratio")
