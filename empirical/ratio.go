package empirical

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/newton"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/whittle"
)

// Statistic is the value of a [Ratio] at a null.
type Statistic struct {
	// Value tends to χ² with DF degrees of freedom if the null is true. It is
	// divided by the taper's κ, and by no Bartlett factor.
	Value float64
	DF    int

	// Params holds all the free parameters: the tested values, and those found for
	// the others.
	Params []float64

	// Outside says that zero is outside the convex hull of the rows. Value is +Inf.
	Outside bool

	// Singular says that the rows have dependent columns, and that DF is reduced.
	Singular bool
}

// Ratio evaluates the empirical likelihood ratio statistic, or that of
// exponential tilting, at hypothesised values of some parameters.
type Ratio struct {
	eq               whittle.Equations
	tested, nuisance []int
	former           former
	profile          *newton.Profile
	edges            []edge
	cov              *mat.SymDense // of the estimate, if it has one and there is a nuisance

	design *design       // for a fit
	score  whittle.Score // for the form Score
	rows   []float64
	last   Solution // for those rows
}

// borne holds the traits that the methods of this package allow for. A taper only scales a
// statistic, and the rows of a band are as independent as any others.
const borne = whittle.Tapered | whittle.Partial | whittle.Filtered | whittle.Regressed

// NewRatio returns the statistic for the named parameters of a fit, or of the
// user's own equations. The others are nuisance parameters, and no names means
// all. The error is [ErrParameter] for an unknown or repeated name, and [ErrModel] for
// a debiased fit or its equations.
func NewRatio(estimator whittle.Estimator, tested []string, opts *Options) (*Ratio, error) {
	eq, err := whittle.EquationsOf(estimator, "empirical likelihood", borne)
	if err != nil {
		return nil, err
	}
	r := &Ratio{eq: eq}
	if opts != nil {
		r.former.Options = *opts
	}
	fit, _ := estimator.(*whittle.Result)
	if err := r.former.resolve(fit); err != nil {
		return nil, err
	}
	if err := r.split(tested); err != nil {
		return nil, err
	}
	if fit != nil {
		r.design = newDesign(fit, len(eq.Root), r.designForm(fit))
		r.findEdges(fit)
	}
	if r.former.Form == Score {
		r.score, r.rows = eq.NewScore(), vec.Make(eq.Len*len(eq.Root))
		if !r.former.Adjusted {
			r.profile.Gradient = r.scoreGradient
		}
	}
	return r, nil
}

// designForm returns the form that the design serves, which is never Score.
func (r *Ratio) designForm(fit *whittle.Result) Form {
	switch {
	case r.former.Form != Score:
		return r.former.Form
	case fit.KnownSigma2:
		return Monti
	}
	return Centred
}

// split divides the parameters into the tested and the nuisance ones.
func (r *Ratio) split(tested []string) error {
	if len(tested) == 0 {
		tested = r.eq.Names
	}
	for _, name := range tested {
		a := slices.Index(r.eq.Names, name)
		if a < 0 || slices.Contains(r.tested, a) {
			return fault.Errorf(ErrParameter, "empirical: the parameter %q is unknown or repeated: name each of %s at most once", name, strings.Join(r.eq.Names, ", "))
		}
		r.tested = append(r.tested, a)
	}
	if len(tested) < len(r.eq.Names) {
		r.cov, _ = r.eq.Sandwich() // without it, the search has default scales and one start fewer
	}
	var variables []newton.Variable
	for a, b := range r.eq.Bounds {
		if slices.Contains(r.tested, a) {
			continue
		}
		v := newton.Variable{Index: a, Lower: b.Lower, Upper: b.Upper}
		if r.cov != nil {
			v.Scale = min(math.Sqrt(r.cov.At(a, a)), max(1, math.Abs(r.eq.Root[a])))
		}
		r.nuisance, variables = append(r.nuisance, a), append(variables, v)
	}
	r.profile = newton.NewProfile(variables, r.cov)
	return nil
}

// At returns the statistic when the tested parameters have the given values, in
// the order in which they were named. The error is [ErrRegion] if no admissible
// point has those values.
func (r *Ratio) At(ctx context.Context, values []float64) (Statistic, error) {
	if len(values) != len(r.tested) {
		return Statistic{}, fault.Errorf(ErrParameter, "empirical: there are %d values for %d tested parameters", len(values), len(r.tested))
	}
	if err := ctx.Err(); err != nil {
		return Statistic{}, err
	}
	r.former.solver.stop = ctx.Err
	defer func() { r.former.solver.stop = nil }()
	theta := slices.Clone(r.eq.Root)
	for i, a := range r.tested {
		theta[a] = values[i]
	}
	if len(r.nuisance) > 0 {
		if err := r.fitNuisance(ctx, theta); err != nil {
			return Statistic{}, err
		}
	}
	value, rank, err := r.evaluate(theta, r.former.Profile)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return Statistic{}, err
	}
	s := Statistic{Value: value, DF: rank, Params: theta, Outside: math.IsInf(value, 1), Singular: rank < len(r.tested)}
	if r.former.Form == MontiJoint {
		s.DF++
	}
	return s, nil
}

// evaluate returns the statistic at theta, on all the equations or on the tested
// ones, and the rank of the tested ones. With an error the value is +Inf.
func (r *Ratio) evaluate(theta []float64, all bool) (value float64, rank int, err error) {
	if r.former.Form == Score {
		if !r.fillScore(theta) {
			return math.Inf(1), 0, r.regionError(theta)
		}
		r.last, err = r.former.solve(r.rows, r.eq.Len)
		value, rank = 2*r.last.L, max(0, r.last.Rank-len(r.nuisance))
	} else {
		if !r.design.move(theta, r.nuisance, r.tested) {
			return math.Inf(1), 0, r.regionError(theta)
		}
		value, _, err = r.former.statistic(r.design.y, r.design.directions(all))
		rank = r.design.basis.Rank() - r.design.tested
	}
	if err != nil {
		return math.Inf(1), 0, err
	}
	return value / r.eq.Kappa, rank, nil
}

// scoreGradient sets the gradient of the statistic of the form Score, where it was last
// evaluated. The multiplier is at an optimum, so only the rows' own change counts.
func (r *Ratio) scoreGradient(grad []float64) {
	k, factor := len(grad), 2*float64(r.eq.Len)/r.eq.Kappa
	if r.former.Tilt {
		factor = -factor
	}
	jacobian := make([]float64, k*k)
	r.score.Jacobian(jacobian, r.last.Weights)
	for a, lambda := range r.last.Lambda {
		floats.AddScaled(grad, factor*lambda, jacobian[a*k:][:k])
	}
}

func (r *Ratio) fillScore(theta []float64) bool {
	for a, b := range r.eq.Bounds {
		if !b.Contains(theta[a]) {
			return false
		}
	}
	return r.score.Rows(r.rows, theta)
}

func (r *Ratio) regionError(theta []float64) error {
	return fault.Errorf(ErrRegion, "empirical: %v is outside the admissible region: give stationary, invertible values within the bounds", report.Named{Names: r.eq.Names, Values: theta})
}

// moveDesign sets the design to theta, for a method that needs a fit.
func (r *Ratio) moveDesign(method string, theta []float64) error {
	switch {
	case r.design == nil:
		return fault.Errorf(ErrModel, "empirical: %s needs a Whittle fit: use the design factor for your own equations", method)
	case len(theta) != len(r.eq.Root):
		return r.lengthError(theta)
	case !r.design.move(theta, r.nuisance, r.tested):
		return r.regionError(theta)
	}
	return nil
}

func (r *Ratio) lengthError(theta []float64) error {
	return fault.Errorf(ErrParameter, "empirical: there are %d values for %d free parameters: give the Params of a statistic", len(theta), len(r.eq.Root))
}
