package testing

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/whittle"
)

// beran is the test [Beran] of a checked fit.
func beran(fit *whittle.Result) (*Result, error) {
	if fit.Periodogram.Kappa != 1 {
		return nil, fault.Errorf(ErrModel, "testing: Beran's test needs uncorrelated ordinates: fit without the taper")
	}
	n := float64(fit.Periodogram.Len() - 2*len(fit.Dropped))
	spread := floats.Norm(fit.Standardized, 2) / floats.Sum(fit.Standardized)
	r := &Result{Method: "beran", Alternative: Greater, Statistic: n / (4 * math.Pi) * spread * spread}
	r.PValue = tail.Normal(math.Sqrt(n/2) * (math.Pi*r.Statistic - 1))
	if r.PValue < 0.01 && n < 1000 {
		r.warn("the statistic is skewed in a series this short, so a p-value this small is understated")
	}
	return r, nil
}
