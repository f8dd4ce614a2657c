package orthogonal

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/whittle"
)

// StepUnder is [Step] for the user's own equations, from [whittle.SolveOrdinates], whose rows
// are linear in the ordinates. It returns
//
//	-M⁻¹ Σ_j ψ_j(θ),
//
// with its orthogonal sample, where M is the Jacobian of the sum at its root. θ has the values
// that the null names, and the other parameters are solved for, so that their steps are zero.
// If the null is true, the steps of those that it names have mean zero.
//
// The error is that of [whittle.Equations.Weights], [ErrParameter] for an unknown name,
// [ErrSingular] if M has no inverse, or that of [whittle.Solve] for the other parameters.
func StepUnder(estimator whittle.Estimator, null map[string]float64, opts *Options) (*Sample, error) {
	eq, err := whittle.EquationsOf(estimator, method, 0)
	if err != nil {
		return nil, err
	}
	if _, err := eq.Weights(eq.Root); err != nil {
		return nil, err
	}
	x, err := newSeries(eq.Periodogram, 0)
	if err != nil {
		return nil, err
	}
	shifts, err := opts.varianceShifts(sampleShifts, len(eq.Names), x.n)
	if err != nil {
		return nil, err
	}
	steps, err := newStepRows(eq)
	if err != nil {
		return nil, err
	}
	theta, err := steps.constrain(null)
	if err != nil {
		return nil, err
	}
	return steps.sample(x, theta, shifts, opts)
}

// stepRows is a set of equations with the matrix -M⁻¹, which turns each row into its share of
// the step. Component a then belongs to parameter a, in whatever order the equations were written.
type stepRows struct {
	eq     whittle.Equations
	toStep mat.Dense
}

func newStepRows(eq whittle.Equations) (*stepRows, error) {
	k, score := len(eq.Names), eq.NewScore()
	jacobian, scaling := mat.NewDense(k, k, nil), mat.NewDiagDense(k, nil)
	if !score.Rows(make([]float64, k*eq.Len), eq.Root) {
		return nil, fault.Errorf(ErrModel, "orthogonal: the score is not defined at its root, %v: solve the equations first", eq.Root)
	}
	score.Jacobian(jacobian.RawMatrix().Data, slices.Repeat([]float64{1}, eq.Len))
	// Each equation is scaled, so that its units do not make the matrix look singular.
	for a := range k {
		row := jacobian.RawRowView(a)
		factor := 1 / floats.Norm(row, math.Inf(1))
		floats.Scale(factor, row)
		scaling.SetDiag(a, -factor)
	}
	s := &stepRows{eq: eq}
	if fault.FirstNonFinite(jacobian.RawMatrix().Data) >= 0 || s.toStep.Solve(jacobian, scaling) != nil {
		return nil, fault.Errorf(ErrSingular,
			"orthogonal: the Jacobian of the equations is singular at their root: leave out a parameter that they do not determine")
	}
	return s, nil
}

// constrain returns the point with the null's values at which the other parameters' steps are zero.
func (s *stepRows) constrain(null map[string]float64) ([]float64, error) {
	eq, pg := s.eq, s.eq.Periodogram
	for _, name := range slices.Sorted(maps.Keys(null)) {
		if !slices.Contains(eq.Names, name) {
			return nil, fault.Errorf(ErrParameter, "orthogonal: there is no parameter %q: use those of %v", name, eq.Names)
		}
	}
	var (
		theta    = slices.Clone(eq.Root)
		nuisance []int
		names    []string
		start    []float64
	)
	for a, name := range eq.Names {
		if value, tested := null[name]; tested {
			theta[a] = value
			continue
		}
		nuisance, names, start = append(nuisance, a), append(names, name), append(start, theta[a])
	}
	if nuisance == nil {
		return theta, nil
	}
	// place puts values in theta, and reports whether they are within their bounds.
	place := func(values []float64) bool {
		within := true
		for i, a := range nuisance {
			theta[a] = values[i]
			within = within && eq.Bounds[a].Contains(values[i])
		}
		return within
	}
	// Solve calls this from one goroutine, and its score is not kept, so theta and psi may be shared.
	psi := make([]float64, len(theta))
	solved, err := whittle.Solve(names, start, eq.Len, func(step []float64, j int, values []float64) {
		if !place(values) {
			step[0] = math.NaN()
			return
		}
		eq.Row(psi, pg.Freq[j], pg.Ordinates[j], theta)
		for i, a := range nuisance {
			step[i] = floats.Dot(s.toStep.RawRowView(a), psi)
		}
	})
	if err != nil {
		return nil, fault.Errorf(err, "orthogonal: the equations give no value to %v under the null: test values nearer the estimate", names)
	}
	place(solved.Root)
	return theta, nil
}

// sample returns the steps at theta, with their copies.
func (s *stepRows) sample(x series, theta []float64, shifts int, opts *Options) (*Sample, error) {
	k, m := len(theta), s.eq.Len
	weights, err := s.eq.Weights(theta)
	if err != nil {
		return nil, err
	}
	rows := make([]float64, k*m)
	if !s.eq.NewScore().Rows(rows, theta) {
		return nil, fault.Errorf(fault.ErrRegion, "orthogonal: the score is not defined at %v: give values at which it is", theta)
	}
	var stepWeights, steps mat.Dense
	stepWeights.Mul(&s.toStep, mat.NewDense(k, m, weights))
	steps.Mul(&s.toStep, mat.NewDense(k, m, rows))
	// A weighted periodogram is a mean over the whole circle, in the scaled units of x.
	units := x.scale / x.unit
	stepWeights.Scale(float64(x.n)/2*units*units, &stepWeights)

	j, plan, u := x.transform(), fft.NewReal(x.n), new(Sample)
	if x.n%2 == 0 {
		j[x.n/2] = 0 // no row has the ordinate at π
	}
	for a, name := range s.eq.Names {
		phi := roundCircle(plan, stepWeights.RawRowView(a), x.n)
		if err := u.addShifted(opts.context(), name, times(phi, j), j, shifts); err != nil {
			return nil, err
		}
		u.Estimate[a] = floats.Sum(steps.RawRowView(a))
	}
	return u.finish()
}

// roundCircle lays a weight that is given between 0 and π round the circle, in its one-sided
// form, for the reason given at Weight. The frequencies 0 and π copy their neighbours.
func roundCircle(plan *fft.Real, half []float64, n int) []complex128 {
	whole := make([]float64, n)
	for k := range whole {
		nearest := max(1, min(k, n-k, len(half)))
		whole[k] = half[nearest-1]
	}
	return oneSided(plan, cosines(plan, whole), n)
}
