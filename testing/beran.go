package testing

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/whittle"
)

// beran is the test [Beran]. Each ordinate that the fit lacks, on a pole or outside a band,
// shortens the series by two values.
func beran(_ context.Context, fit *whittle.Result, _ PortmanteauOptions) (*Result, error) {
	n := float64(transformLen(fit.Periodogram) - 2*countLacking(fit))
	spread := floats.Norm(fit.Standardized, 2) / floats.Sum(fit.Standardized)
	r := &Result{Alternative: Greater, Statistic: n / (4 * math.Pi) * spread * spread}
	r.PValue = tail.Normal(math.Sqrt(n/2) * (math.Pi*r.Statistic - 1))
	const farTail, longEnough = 0.01, 1000 // for the normal law to be accurate there
	if r.PValue < farTail && n < longEnough {
		r.warn(warning.ShortForBeran())
	}
	return r, nil
}
