package whittle

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/dense"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/newton"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// ShrinkOptions sets the penalty ρ k^(2r) on the cepstral coefficient c_k, which
// measures the roughness of the log spectrum. A nil *ShrinkOptions means the defaults.
type ShrinkOptions struct {
	// Rho is ρ. By default it is chosen from the data. For no penalty use [Fit]
	// or [LogRegression].
	Rho float64

	// Derivative is r, the derivative of the log spectrum that is penalised, from
	// 1 to 10. The default, 2, is that of a cubic spline.
	Derivative int
}

// penalties returns the values of ρ to try, from the heaviest, and k^(2r) for
// each lag. A penalty of unit/k^(2r) halves c_k, and those tried do so at lags
// from 1/2 to twice the order.
func (o *ShrinkOptions) penalties(order int, unit float64) (rhos, roughness []float64, err error) {
	if o == nil {
		o = new(ShrinkOptions)
	}
	switch {
	case !(0 <= o.Rho && o.Rho <= 1e100):
		return nil, nil, fault.Errorf(ErrOption,
			"whittle: rho is %v and must be from 0, for a choice from the data, to 1e100", o.Rho)
	case o.Derivative < 0 || o.Derivative > 10:
		return nil, nil, fault.Errorf(ErrOption, "whittle: the penalised derivative is %d and must be from 1 to 10",
			o.Derivative)
	}
	power := 2 * float64(cmp.Or(o.Derivative, 2))
	for k := 1; k <= order; k++ {
		roughness = append(roughness, math.Pow(float64(k), power))
	}
	if o.Rho > 0 {
		return []float64{o.Rho}, roughness, nil
	}
	for lag := 0.5; lag <= 2*float64(max(order, 1)); lag *= 1.2 {
		rhos = append(rhos, unit/math.Pow(lag, power))
	}
	return rhos, roughness, nil
}

// choose returns the estimate with the least risk among those for each ρ.
func choose(rhos []float64, estimate func(rho float64) (l *LogLinear, risk float64)) *LogLinear {
	var best *LogLinear
	var least float64
	for _, rho := range rhos {
		if l, risk := estimate(rho); best == nil || risk < least {
			l.Method, l.Rho = fmt.Sprintf("%s, rho = %.4g", l.Method, rho), rho
			best, least = l, risk
		}
	}
	if len(rhos) > 1 && best.Rho == rhos[len(rhos)-1] {
		warning.Add(&best.Warnings, &best.WarningCodes, warning.LightestPenalty())
	}
	return best
}

// Wahba smooths the log periodogram by shrinking the coefficients of
// [LogRegression] (Wahba, 1980):
//
//	c_k / (1 + ρ k^(2r)).
//
// The order should be generous, since the penalty does the smoothing. By default ρ
// minimises an unbiased estimate of the squared error of the log spectrum.
func Wahba(pg *periodogram.Periodogram, model spectral.EXP, opts *ShrinkOptions) (*LogLinear, error) {
	l, err := newLinear(pg, model)
	if err != nil {
		return nil, err
	}
	rhos, roughness, err := opts.penalties(model.K, 1)
	if err != nil {
		return nil, err
	}
	logs, err := l.logOrdinates(len(l.y))
	if err != nil {
		return nil, err
	}
	raw, _, err := regress(l.cols, logs)
	if err != nil {
		return nil, err
	}
	residuals := make([]float64, len(logs))
	return choose(rhos, func(rho float64) (*LogLinear, float64) {
		theta, df := slices.Clone(raw), 1.0
		for k, rough := range roughness {
			theta[k+1] /= 1 + rho*rough
			df += 1 / (1 + rho*rough)
		}
		vec.Combine(residuals, l.cols, theta[1:])
		floats.AddConst(theta[0], residuals)
		floats.Sub(residuals, logs)
		return l.result("Wahba's shrinkage", theta, df), vec.Dot(residuals, residuals)/(logVariance*pg.Kappa) + 2*df
	}), nil
}

// Penalized smooths the log spectrum by maximising
//
//	ℓ - ρ Σ k^(2r) c_k²
//
// (Pawitan and O'Sullivan, 1994), which is the posterior mode if c_k has the prior
// variance 1/(2ρ k^(2r)). The model is an EXP or an FEXP, whose d is not
// penalised. Its order should be generous, since the penalty does the smoothing.
//
// With columns Z and the penalty's Hessian P, DF is the trace of (Z'Z + P)⁻¹Z'Z.
// By default ρ minimises -2ℓ/κ + 2·DF.
func Penalized(
	ctx context.Context, pg *periodogram.Periodogram, model spectral.Model, opts *ShrinkOptions,
) (*LogLinear, error) {
	var order int
	switch builtin := spectral.Builtin(model).(type) {
	case spectral.EXP:
		order = builtin.K
	case spectral.FEXP:
		order = builtin.K
	default:
		return nil, fault.Errorf(ErrModel, "whittle: %v has no cepstral coefficients to penalise: use EXP or FEXP",
			nameOf(model))
	}
	l, err := newLinear(pg, model)
	if err != nil {
		return nil, err
	}
	k, m := len(l.space.Names), float64(len(l.y))
	rhos, roughness, err := opts.penalties(order, m)
	if err != nil {
		return nil, err
	}
	f := &ridge{surface: l.newSurface(l.bind(), l.y, k), curvature: make([]float64, k)}
	theta, information, minimizer := make([]float64, k), make([]float64, k*k), newton.New(k)
	f.Value(theta)
	f.expected(information)
	minimizer.Abandon = func(float64, float64, []float64) bool { return ctx.Err() != nil }
	best := choose(rhos, func(rho float64) (*LogLinear, float64) {
		if ctx.Err() != nil {
			return new(LogLinear), math.Inf(1)
		}
		floats.ScaleTo(f.curvature[:order], 2*rho/m, roughness)
		_, status := minimizer.Minimize(f, theta) // from the estimate for the last ρ
		f.Value(theta)
		r := l.result("Penalised Whittle fit", append([]float64{l.level() + f.logScale()}, theta...), f.degrees(information))
		if status != newton.Converged {
			warning.Add(&r.Warnings, &r.WarningCodes, warning.PenalizedNotConverged())
		}
		return r, -2*r.LogLik/pg.Kappa + 2*r.DF
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return best, nil
}

// ridge is a surface plus ½ Σ curvature_a θ_a².
type ridge struct {
	*surface
	curvature []float64
}

// Value implements [newton.Objective].
func (r *ridge) Value(theta []float64) float64 {
	value := r.surface.Value(theta)
	for a, c := range r.curvature {
		value += c * theta[a] * theta[a] / 2
	}
	return value
}

// Derivatives implements [newton.Objective].
func (r *ridge) Derivatives(grad, hess []float64) {
	r.surface.Derivatives(grad, hess)
	for a, c := range r.curvature {
		grad[a] += c * r.theta[a]
		hess[a*(len(grad)+1)] += c
	}
}

// degrees returns the effective number of parameters, c0 among them.
func (r *ridge) degrees(information []float64) float64 {
	k := len(r.curvature)
	df, factors := float64(k+1), slices.Clone(information)
	for a, c := range r.curvature {
		factors[a*(k+1)] += c
	}
	if !dense.Factor(factors, k) {
		return df // the penalty is too light to tell the columns apart
	}
	unit := make([]float64, k)
	for a, c := range r.curvature {
		clear(unit)
		unit[a] = 1
		df -= c * dense.Solve(factors, unit)
	}
	return df
}
