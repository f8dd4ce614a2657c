package testing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/shapiro"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/whittle"
)

// ShapiroWilk checks that the standardised ordinates r_j = I_j/f_j of a fit are
// exponential, as the likelihood and the saddlepoint methods take them to be. It
// applies the test of Shapiro and Wilk (1965) to their normal scores,
//
//	Φ⁻¹(1 - exp(-r_j)),
//
// as in section 4.1 of Moor, La Vecchia and Ronchetti. The statistic is W, and
// small values speak against the model: a missed cycle, say, or leakage. The order
// of the ordinates plays no part; [CepstralScore] tests that.
//
// The error is [ErrShort] below 7 values, and [ErrNonFinite] for a zero ordinate.
func ShapiroWilk(ctx context.Context, fit *whittle.Result) (*Result, error) {
	if err := cmp.Or(ctx.Err(), shapiroWilkCheck.admitFit(fit)); err != nil {
		return nil, err
	}
	fit, period := refitAsAnomalies(ctx, fit)
	m := len(fit.Standardized)
	if m < shapiro.MinLen {
		return nil, fault.Errorf(ErrShort, "testing: the series has %d values, and the Shapiro-Wilk test needs at least %d",
			fit.Periodogram.Len(), lengthFor(fit, shapiro.MinLen))
	}
	scores := make([]float64, m)
	for j, ratio := range fit.Standardized {
		scores[j] = normalScore(ratio)
		if !fault.Finite(scores[j]) {
			return nil, fault.Errorf(ErrNonFinite, "testing: the standardised ordinate at frequency %.6g is %v, "+
				"which no exponential variable is: the series may be exactly periodic", fit.Freq[j], ratio)
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	const rounding = 1e-10 // of a score, given that of the transform
	if slices.Max(scores)-slices.Min(scores) < rounding {
		return nil, fault.Errorf(ErrConstant, "testing: the standardised ordinates are all equal, "+
			"as those of a lone spike are: check that it is the right series")
	}
	r := &Result{Method: shapiroWilkCheck.name}
	r.Statistic, r.PValue = shapiro.Test(scores)
	if m > shapiro.MaxLen {
		r.warn(warning.ExtrapolatedPValue(shapiro.MaxLen))
	}
	if fit.Traits()&whittle.Tapered != 0 {
		r.warn(warning.TaperedShapiroWilk())
	}
	return r.ofAnomalies(period), nil
}

// normalScore returns Φ⁻¹(1 - exp(-x)), accurately in both tails.
func normalScore(x float64) float64 {
	switch {
	case math.IsNaN(x):
		return x
	case x < math.Ln2:
		return distuv.UnitNormal.Quantile(-math.Expm1(-x))
	case x < 700:
		return -distuv.UnitNormal.Quantile(math.Exp(-x))
	}
	return math.Sqrt(2*x - math.Log(4*math.Pi*x)) // exp(-x) would underflow
}
