package whittle

import (
	"encoding/json"
	"fmt"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/spectral"
)

// modelName stands for the model of a decoded result, whose JSON has only its name.
type modelName string

func (m modelName) String() string { return string(m) }

func (m modelName) Space() (spectral.Space, error) {
	return spectral.Space{}, fault.Errorf(ErrModel,
		"whittle: the model %s was decoded from JSON, which holds only its name: make it again, as fdinfer.ParseModel does",
		m)
}

func (modelName) Bind([]float64) spectral.Evaluator { return undefinedShape{} }

// nameOf returns the name of a model, which may be nil.
func nameOf(model spectral.Model) string {
	if fault.IsNil(model) {
		return "<nil>"
	}
	return model.String()
}

// storedResult is the JSON of a [Result].
type storedResult struct {
	N             int          `json:"n"`
	Missing       int          `json:"missing,omitempty"`
	Model         string       `json:"model"`
	Estimate      report.Named `json:"estimate"`
	StdErr        report.Named `json:"std_err"`
	Covariance    string       `json:"covariance"`
	Sigma2        report.Float `json:"sigma2"`
	KnownSigma2   bool         `json:"sigma2_known,omitempty"`
	LogLik        report.Float `json:"loglik"`
	AIC           report.Float `json:"aic"`
	BIC           report.Float `json:"bic"`
	Debiased      bool         `json:"debiased,omitempty"`
	Exact         bool         `json:"exact,omitempty"`
	REML          bool         `json:"reml,omitempty"`
	Converged     bool         `json:"converged"`
	Boundary      bool         `json:"boundary"`
	Singular      bool         `json:"singular"`
	Nonstationary bool         `json:"nonstationary"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler]. Estimates and standard errors are
// objects by name, and an infinity is the string "Infinity" or "-Infinity".
func (r Result) MarshalJSON() ([]byte, error) {
	if err := r.checkSummary(); err != nil {
		return nil, err
	}
	return json.Marshal(storedResult{
		N: r.Len(), Model: r.Model.String(), Covariance: r.Covariance.String(),
		Estimate: report.Named{Names: r.Names, Values: r.Estimate},
		StdErr:   report.Named{Names: r.Names, Values: r.StdErr},
		Sigma2:   report.Float(r.Sigma2), KnownSigma2: r.KnownSigma2,
		LogLik: report.Float(r.LogLik), AIC: report.Float(r.AIC), BIC: report.Float(r.BIC),
		Debiased: r.Debiased, Converged: r.Converged, Boundary: r.Boundary, Singular: r.Singular,
		Nonstationary: r.Nonstationary, Exact: r.Exact, REML: r.REML, Missing: r.Missing,
		Members: warning.Encode(r.Warnings, r.WarningCodes),
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The JSON holds no data, and only the name of
// the model. So the result prints and marshals, but gives [ErrOption] for any further work.
func (r *Result) UnmarshalJSON(data []byte) error {
	return report.Decode(data, r, "fit", []string{"model", "estimate", "std_err", "sigma2"}, func(s storedResult) string {
		stdErr, ok := s.StdErr.In(s.Estimate.Names)
		if !ok {
			return namesDiffer
		}
		kind, ok := covarianceNamed(s.Covariance)
		if !ok {
			return fmt.Sprintf("it has the unknown covariance %q", s.Covariance)
		}
		*r = Result{
			n: s.N, Model: modelName(s.Model), Names: s.Estimate.Names, Estimate: s.Estimate.Values, StdErr: stdErr,
			Covariance: kind, Sigma2: float64(s.Sigma2), KnownSigma2: s.KnownSigma2,
			LogLik: float64(s.LogLik), AIC: float64(s.AIC), BIC: float64(s.BIC),
			Debiased: s.Debiased, Converged: s.Converged, Boundary: s.Boundary, Singular: s.Singular,
			Nonstationary: s.Nonstationary, Exact: s.Exact, REML: s.REML, Missing: s.Missing,
		}
		for _, se := range stdErr {
			r.Fixed = append(r.Fixed, se == 0)
		}
		r.Warnings, r.WarningCodes = s.Decode()
		return ""
	})
}

const namesDiffer = "its estimates and standard errors have different names"
