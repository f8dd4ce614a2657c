package testing

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/whittle"
)

// clusteringLevel is the p-value of [Clustering] below which the noise counts as dependent. It
// is low because the method for dependent noise has less power.
const clusteringLevel = 0.001

// Recommendation says which methods to trust with a fit. Treat it as read-only.
type Recommendation struct {
	// Methods holds at least one method, the best first. Each applies to the fit.
	Methods []Method

	// Warnings holds any reason to doubt the other methods, and WarningCodes the code of each.
	Warnings, WarningCodes []string
}

// Recommend returns the methods whose level is closest to the nominal one for this fit, as
// docs/which-test.md measures it. That is [BootstrapLR]. If [Clustering] finds that the noise is
// not independent, the result warns, and [OrthogonalScore] comes first where it applies.
//
// The error is [ErrOption] for a fit that is nil or was decoded from JSON, and
// [ErrParameter] for one with no free parameter to test.
func Recommend(ctx context.Context, fit *whittle.Result) (*Recommendation, error) {
	if err := BootstrapLR.Applies(fit); err != nil {
		return nil, err
	}
	clusters, err := Clustering(ctx, fit, nil)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	r := &Recommendation{Methods: []Method{BootstrapLR}}
	// If the residuals cannot be tested, nothing speaks against independent noise.
	if err == nil && clusters.PValue < clusteringLevel {
		r.Methods = slices.Insert(r.Methods, 0, OrthogonalScore)
		warning.Add(&r.Warnings, &r.WarningCodes, warning.ClusteredResiduals(clusters.PValue, OrthogonalScore.String()))
	}
	r.Methods = slices.DeleteFunc(r.Methods, func(m Method) bool { return m.Applies(fit) != nil })
	return r, nil
}

// TrustedPortmanteaus returns the portmanteau tests that hold their level whether or not the
// noise is independent, the best first.
func TrustedPortmanteaus() []Portmanteau { return []Portmanteau{OrthogonalPortmanteau} }

// String lists the methods, and then any warnings.
func (r Recommendation) String() string {
	return "methods to trust, best first: " + joinNames(r.Methods) + "\n" + report.Warnings(r.Warnings)
}

type storedRecommendation struct {
	Methods []Method `json:"methods"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler].
func (r Recommendation) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedRecommendation{report.List(r.Methods), warning.Encode(r.Warnings, r.WarningCodes)})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (r *Recommendation) UnmarshalJSON(data []byte) error {
	return report.Decode(data, r, "recommendation", []string{"methods"}, func(s storedRecommendation) string {
		if len(s.Methods) == 0 {
			return "it names no method"
		}
		r.Methods = s.Methods
		r.Warnings, r.WarningCodes = s.Decode()
		return ""
	})
}
