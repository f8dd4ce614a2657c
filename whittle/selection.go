package whittle

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/spectral"
)

// Candidate is one model of a [Selection].
type Candidate struct {
	Model spectral.Model

	// Fit is nil if the model could not be fitted, and Err then says why.
	Fit *Result
	Err error

	// LogLik, AIC and BIC are those of the fit, on the ordinates that every fit
	// uses. Value is that of the criterion. A failure has the worst, infinite, values.
	LogLik, AIC, BIC, Value float64
}

// Selection is a comparison of models. Treat it as read-only.
type Selection struct {
	// Candidates are in the order given.
	Candidates []Candidate

	// Best is the fit with the lowest value of the criterion, the first in a tie, unless
	// [Select] has passed that one over.
	Best *Result

	// Criterion names the criterion, and Penalty is its charge for each parameter.
	Criterion string
	Penalty   float64

	// Warnings concerns the comparison. Each fit has its own. WarningCodes holds a stable
	// code for each.
	Warnings, WarningCodes []string
}

// flag names the gravest doubt about a fit, if any.
func (r *Result) flag() string {
	switch {
	case !r.Converged:
		return "not converged"
	case r.Singular:
		return "singular"
	case r.Boundary:
		return "boundary"
	case r.Nonstationary:
		return "|d| >= 0.5"
	}
	return ""
}

// String formats the comparison as a table, with a star at the best model.
func (s *Selection) String() string {
	rows := [][]string{{"model", "loglik", "AIC", "BIC"}}
	var failure string
	for _, c := range s.Candidates {
		if c.Fit == nil {
			rows = append(rows, []string{nameOf(c.Model), "failed"})
			failure = cmp.Or(failure, fmt.Sprintf("first failure: %v\n", c.Err))
			continue
		}
		name := nameOf(c.Model)
		if c.Fit == s.Best {
			name += " *"
		}
		rows = append(rows, []string{name, fmt.Sprintf("%.2f",
			c.LogLik), fmt.Sprintf("%.2f", c.AIC), fmt.Sprintf("%.2f", c.BIC), c.Fit.flag()})
	}
	return fmt.Sprintf("Selection by %s\n%s%s%s", s.Criterion, report.Table(rows), report.Warnings(s.Warnings), failure)
}

// storedCandidate is the JSON of a [Candidate] that was fitted.
type storedCandidate struct {
	Model         string       `json:"model"`
	LogLik        report.Float `json:"loglik"`
	AIC           report.Float `json:"aic"`
	BIC           report.Float `json:"bic"`
	Value         report.Float `json:"value"`
	Converged     bool         `json:"converged"`
	Boundary      bool         `json:"boundary"`
	Singular      bool         `json:"singular,omitempty"`
	Nonstationary bool         `json:"nonstationary,omitempty"`
	Error         *string      `json:"error,omitempty"` // only ever read
}

// MarshalJSON implements [json.Marshaler].
func (c Candidate) MarshalJSON() ([]byte, error) {
	if c.Fit == nil {
		return json.Marshal(map[string]string{"model": nameOf(c.Model), "error": fmt.Sprint(c.Err)})
	}
	return json.Marshal(storedCandidate{
		Model:  nameOf(c.Model),
		LogLik: report.Float(c.LogLik), AIC: report.Float(c.AIC), BIC: report.Float(c.BIC), Value: report.Float(c.Value),
		Converged: c.Fit.Converged, Boundary: c.Fit.Boundary, Singular: c.Fit.Singular, Nonstationary: c.Fit.Nonstationary,
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The JSON holds no estimates, so the Fit has
// only its criteria and its flags. An Err has only its text.
func (c *Candidate) UnmarshalJSON(data []byte) error {
	return report.Decode(data, c, "candidate", []string{"model"}, func(s storedCandidate) string {
		model := modelName(s.Model)
		if s.Error != nil {
			*c = failedCandidate(model, errors.New(*s.Error))
			return ""
		}
		*c = Candidate{
			Model: model, LogLik: float64(s.LogLik), AIC: float64(s.AIC), BIC: float64(s.BIC), Value: float64(s.Value),
		}
		c.Fit = &Result{
			Model: model, Sigma2: math.NaN(), LogLik: c.LogLik, AIC: c.AIC, BIC: c.BIC,
			Converged: s.Converged, Boundary: s.Boundary, Singular: s.Singular, Nonstationary: s.Nonstationary,
		}
		return ""
	})
}

// failedCandidate returns one with the worst values.
func failedCandidate(model spectral.Model, err error) Candidate {
	inf := math.Inf(1)
	return Candidate{Model: model, Err: err, LogLik: -inf, AIC: inf, BIC: inf, Value: inf}
}

// storedSelection is the JSON of a [Selection].
type storedSelection struct {
	Criterion  string      `json:"criterion"`
	Penalty    float64     `json:"penalty"`
	Best       *Result     `json:"best"`
	Candidates []Candidate `json:"candidates"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler].
func (s Selection) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedSelection{
		s.Criterion, s.Penalty, s.Best, s.Candidates, warning.Encode(s.Warnings, s.WarningCodes),
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. Best is decoded as [Result.UnmarshalJSON]
// says, and is again the Fit of its candidate.
func (s *Selection) UnmarshalJSON(data []byte) error {
	return report.Decode(data, s, "selection", []string{"criterion", "best", "candidates"}, func(j storedSelection) string {
		if j.Best == nil {
			return "its best fit is null"
		}
		var chosen *Candidate
		for i, c := range j.Candidates {
			if c.Fit != nil && nameOf(c.Model) == nameOf(j.Best.Model) && (chosen == nil || c.Value < chosen.Value) {
				chosen = &j.Candidates[i]
			}
		}
		if chosen != nil {
			chosen.Fit = j.Best
		}
		*s = Selection{Criterion: j.Criterion, Penalty: j.Penalty, Best: j.Best, Candidates: j.Candidates}
		s.Warnings, s.WarningCodes = j.Decode()
		return ""
	})
}
