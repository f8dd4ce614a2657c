package whittle

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// Result is a fitted model. Treat it as read-only.
type Result struct {
	Model       spectral.Model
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
	LogLik, AIC, BIC float64

	// Freq and Ordinates are those of the periodogram, less any on a pole of the
	// model. Standardized holds I_j/f_j, which are close to independent standard
	// exponential variables if the model is right.
	Freq, Ordinates, Standardized []float64

	// Dropped holds the positions, in the periodogram, of the ordinates left out.
	Dropped []int

	// Debiased says that f_j is the expected periodogram; see [Options].
	Debiased bool

	// Converged says that the search ended at a maximum.
	Converged bool

	// Boundary says that the estimate is within 1e-6 of a bound.
	Boundary bool

	// Singular says that the information matrix has no inverse.
	Singular bool

	// Nonstationary says that the model's memory d is 1/2 or more in size.
	Nonstationary bool

	// Warnings explains each flag, and any other reason for doubt.
	Warnings []string

	problem *problem
}

func (r *Result) check() error {
	if r == nil || r.problem == nil {
		return fault.Errorf(ErrOption, "whittle: the fit is nil or incomplete: make it with whittle.Fit")
	}
	return nil
}

// Process returns the fitted model with its estimates.
func (r *Result) Process() spectral.Process {
	// A variance that has underflowed must not pass for the default of 1.
	return spectral.Process{Model: r.Model, Params: slices.Clone(r.Estimate), Sigma2: max(r.Sigma2, math.SmallestNonzeroFloat64)}
}

// String formats the fit as a table, with 95% intervals from the standard errors.
func (r *Result) String() string {
	if err := r.check(); err != nil {
		return err.Error()
	}
	z := distuv.UnitNormal.Quantile(0.975)
	rows := [][]string{{"", "estimate", "std. err.", "2.5%", "97.5%"}}
	for a, name := range r.Names {
		row := []string{name, report.Number(r.Estimate[a], 4), "fixed"}
		if x, se := r.Estimate[a], r.StdErr[a]; !r.Fixed[a] {
			row = append(row[:2], report.Number(se, 4), report.Number(x-z*se, 4), report.Number(x+z*se, 4))
		}
		rows = append(rows, row)
	}
	variance := []string{"sigma2", fmt.Sprintf("%.5g", r.Sigma2)}
	if r.KnownSigma2 {
		variance = append(variance, "fixed")
	}
	title := "Whittle fit"
	if r.Debiased {
		title = "Debiased Whittle fit"
	}
	return fmt.Sprintf("%s, %v, n = %d\n%sloglik %.2f, AIC %.2f, BIC %.2f; standard errors from the %v covariance\n%s",
		title, r.Model, r.Periodogram.Len(), report.Table(append(rows, variance)), r.LogLik, r.AIC, r.BIC, r.Covariance, report.Warnings(r.Warnings))
}

// MarshalJSON implements [json.Marshaler]. Estimates and standard errors are
// objects by name, and an infinity is the string "Infinity" or "-Infinity".
func (r *Result) MarshalJSON() ([]byte, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	return json.Marshal(struct {
		N             int          `json:"n"`
		Model         string       `json:"model"`
		Estimate      report.Named `json:"estimate"`
		StdErr        report.Named `json:"std_err"`
		Covariance    string       `json:"covariance"`
		Sigma2        report.Float `json:"sigma2"`
		LogLik        report.Float `json:"loglik"`
		AIC           report.Float `json:"aic"`
		BIC           report.Float `json:"bic"`
		Debiased      bool         `json:"debiased,omitempty"`
		Converged     bool         `json:"converged"`
		Boundary      bool         `json:"boundary"`
		Singular      bool         `json:"singular"`
		Nonstationary bool         `json:"nonstationary"`
		Warnings      []string     `json:"warnings"`
	}{
		r.Periodogram.Len(), r.Model.String(),
		report.Named{Names: r.Names, Values: r.Estimate}, report.Named{Names: r.Names, Values: r.StdErr}, r.Covariance.String(),
		report.Float(r.Sigma2), report.Float(r.LogLik), report.Float(r.AIC), report.Float(r.BIC),
		r.Debiased, r.Converged, r.Boundary, r.Singular, r.Nonstationary, report.List(r.Warnings),
	})
}
