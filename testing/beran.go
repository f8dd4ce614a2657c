package testing

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/whittle"
)

// Beran tests the goodness of a fit as Beran (1992) does. With the standardised
// ordinates r_j, the statistic is
//
//	T = n/(4π) · Σ r_j² / (Σ r_j)²,
//
// which sums the squared autocorrelations of the residuals over all lags, so that
// none need be chosen. The p-value is the upper normal tail of √(n/2)·(πT - 1), as
// in R's longmemo. It holds under long memory, but has less power than
// [Portmanteau.GoodnessOfFit] against a departure at a few low lags. For a test of
// white noise, fit spectral.ARMA{}.
//
// The error is [ErrModel] for a fit with a taper.
func Beran(fit *whittle.Result) (*Result, error) {
	if err := checkFit(fit); err != nil {
		return nil, err
	}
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
