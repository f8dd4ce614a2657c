package testing

import (
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/whittle"
)

// check is a row of the table of tests that have a function of their own.
type check struct {
	name  string
	bears whittle.Traits
}

// The tests of a fit.
var (
	linkCheck        = check{"link", nearIndependent}
	shapiroWilkCheck = check{"shapiro-wilk", nearIndependent}
	// A fit to a band does not whiten the rest of the series, so its residuals are correlated.
	clusteringCheck = check{"clustering", whittle.Tapered | whittle.Regressed | remedied | byExactLikelihood}
	adequacyCheck   = check{"adequacy", anyTraits &^ whittle.Partial}
	wildGLSCheck    = check{WildGLSName, anyTraits &^ whittle.Partial}

	fitChecks = []check{linkCheck, shapiroWilkCheck, clusteringCheck, adequacyCheck, wildGLSCheck}
)

// The tests of a series. An orthogonal sample needs the plain transform at every frequency.
var (
	meanCheck         = check{name: "mean"}
	weightedCheck     = check{name: "weighted"}
	sumOfSquaresCheck = check{name: "sum-of-squares"}
	whittleScoreCheck = check{name: "whittle-score"}
	equalSpectraCheck = check{"equal-spectra", whittle.Regressed}
)

func (c check) String() string { return c.name }

// admitFit returns nil if the test takes the fit.
func (c check) admitFit(fit *whittle.Result) error {
	if err := checkFit(fit); err != nil {
		return err
	}
	refuse := func(c check) error { return fit.Traits().Check(c.name, c.bears) }
	return withOthers(refuse(c), fitChecks, refuse)
}

// admitSeries returns nil if the test takes the periodogram.
func (c check) admitSeries(pg *periodogram.Periodogram) error {
	if err := checkPeriodogram(pg); err != nil {
		return err
	}
	traits := whittle.TraitsOf(pg)
	err := traits.Check(c.name, c.bears)
	switch {
	case err == nil:
		return nil
	case traits&^c.bears&(whittle.Regressed|whittle.Gapped) != 0:
		return fault.Errorf(err, "testing: %s, or fit a model, whose parameters wild-lr tests, and whose mean %s does",
			reason(err), WildGLSName)
	}
	return fault.Errorf(err, "testing: %s", reason(err))
}
