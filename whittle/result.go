package whittle

import (
	"fmt"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// Result is a fitted model. Treat it as read-only.
type Result struct {
	// Model is the one that was given. If that takes whole differences, it is the model of those,
	// under the same name; see [spectral.Differenced].
	Model spectral.Model

	// Periodogram is that of the series which the Model describes. If it has gaps, each holds a
	// draw from the fitted process, given the observed values. No estimate depends on those: they
	// let the ordinates and residuals serve for checks and figures.
	Periodogram *periodogram.Periodogram

	// Names, Estimate, StdErr and Fixed have an entry for each parameter of the
	// model. A standard error is 0 for a fixed parameter, and +Inf for one that
	// the data cannot identify.
	Names    []string
	Estimate []float64
	StdErr   []float64
	Fixed    []bool

	// Covariance is the source of the standard errors.
	Covariance Covariance

	// Sigma2 is the innovation variance, and KnownSigma2 says whether it was given.
	Sigma2      float64
	KnownSigma2 bool

	// LogLik is ℓ at the estimate. With k fitted parameters, σ² among them,
	//
	//	AIC = -2ℓ/κ + 2k,  BIC = -2ℓ/κ + k ln m.
	//
	// For an exact fit k also counts the columns of the regression, and m is the number of observed
	// values that the differences leave, less those columns under REML.
	LogLik, AIC, BIC float64

	// Freq and Ordinates are those of the periodogram, less any on a pole of the
	// model, and with that at π if the fit lets it in. Standardized holds I_j/f_j, which are close to independent standard
	// exponential variables if the model is right.
	Freq, Ordinates, Standardized []float64

	// Dropped holds the positions, in the periodogram, of the ordinates left out.
	Dropped []int

	// Debiased says that f_j is the expected periodogram; see [Options].
	Debiased bool

	// Exact says that the likelihood is the exact one, and REML that it is restricted.
	Exact, REML bool

	// Missing is the number of gaps in the series.
	Missing int

	// Converged says that the search ended at a maximum.
	Converged bool

	// Boundary says that the estimate is within 1e-6 of a bound.
	Boundary bool

	// Singular says that the information matrix has no inverse.
	Singular bool

	// Nonstationary says that the model's memory d is 1/2 or more in size.
	Nonstationary bool

	// Warnings explains each flag, and any other reason for doubt. WarningCodes holds a
	// stable code for each.
	Warnings, WarningCodes []string

	problem      *problem // nil in a decoded fit
	covariance   keptCovariance
	fitted, size float64 // the k and the m of the criteria
	drifts       bool    // forecasts continue a line that the filter hid
	n            int     // the length of the series of a decoded fit
}

var errIncomplete = fault.Errorf(ErrOption,
	"whittle: the fit is nil, incomplete or decoded from JSON, and so has no data: make it with whittle.Fit")

// check returns an error unless the fit has its data.
func (r *Result) check() error {
	if r == nil || r.problem == nil {
		return errIncomplete
	}
	return nil
}

// checkSummary returns an error unless the fit has what it prints.
func (r *Result) checkSummary() error {
	if r == nil || fault.IsNil(r.Model) {
		return errIncomplete
	}
	if k := len(r.Names); len(r.Estimate) != k || len(r.StdErr) != k || len(r.Fixed) != k {
		return errIncomplete
	}
	return nil
}

// Len returns the length of the series, with its gaps, before any differences of the model.
func (r *Result) Len() int {
	if r.Periodogram == nil {
		return r.n
	}
	prepared := r.Periodogram.Prepared()
	return r.Periodogram.Len() + prepared.Lost() - prepared.Preparation.Differences
}

// Process returns the fitted model with its estimates.
func (r *Result) Process() spectral.Process {
	// A variance that has underflowed must not pass for the default of 1.
	return spectral.Process{
		Model: r.Model, Params: slices.Clone(r.Estimate), Sigma2: max(r.Sigma2, math.SmallestNonzeroFloat64),
	}
}

// String formats the fit as a table. It shows no intervals, since those that follow from the
// standard errors cover too seldom: package testing gives better ones.
func (r *Result) String() string {
	if err := r.checkSummary(); err != nil {
		return err.Error()
	}
	rows := [][]string{{"", "estimate", "std. err."}}
	for a, name := range r.Names {
		row := []string{name, report.Number(r.Estimate[a], 4), "fixed"}
		if !r.Fixed[a] {
			row[2] = report.Number(r.StdErr[a], 4)
		}
		rows = append(rows, row)
	}
	variance := []string{"sigma2", fmt.Sprintf("%.5g", r.Sigma2)}
	if r.KnownSigma2 {
		variance = append(variance, "fixed")
	}
	title := "Whittle fit"
	switch {
	case r.REML:
		title = "Restricted exact fit (REML)"
	case r.Exact:
		title = "Exact Gaussian fit"
	case r.Debiased:
		title = "Debiased Whittle fit"
	}
	length := fmt.Sprint(r.Len())
	if r.Missing > 0 {
		length += fmt.Sprintf(", with %d missing", r.Missing)
	}
	return fmt.Sprintf("%s, %v, n = %s\n%sloglik %.2f, AIC %.2f, BIC %.2f; standard errors from the %v covariance\n%s",
		title, r.Model, length, report.Table(append(rows, variance)),
		r.LogLik, r.AIC, r.BIC, r.Covariance, report.Warnings(r.Warnings))
}
