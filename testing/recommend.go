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
// is low because a warning should be rare, and the first method holds its level in any case.
const clusteringLevel = 0.001

// Recommendation says which methods to trust with a fit. Treat it as read-only.
type Recommendation struct {
	// Methods holds at least one method, the best first. Each applies to the fit.
	Methods []Method
	// Fallbacks holds the best of the others that apply, which may miss their level on this series.
	Fallbacks []Method

	// Warnings holds any reason to doubt the other methods, and WarningCodes the code of each.
	Warnings, WarningCodes []string
}

// Recommend returns the methods whose level is closest to the nominal one for this fit, as
// docs/which-test.md measures it. The best is [WildLR], and the next [BootstrapLR]. If [Clustering]
// finds that the noise is not independent, the result warns, the next is [OrthogonalScore], and
// BootstrapLR is only a fallback. Every method takes the model to be right, which [CheckFit] checks.
//
// The error is [ErrOption] for a fit that is nil or was decoded from JSON, and
// [ErrParameter] for one with no free parameter to test.
func Recommend(ctx context.Context, fit *whittle.Result) (*Recommendation, error) {
	if err := WildLR.Applies(fit); err != nil {
		return nil, err
	}
	clusters, err := Clustering(ctx, fit, nil)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	r := &Recommendation{Methods: []Method{WildLR, BootstrapLR}}
	// If the residuals cannot be tested, nothing speaks against independent noise.
	if err == nil && clusters.PValue < clusteringLevel {
		r.Methods, r.Fallbacks = []Method{WildLR, OrthogonalScore}, []Method{BootstrapLR}
		warning.Add(&r.Warnings, &r.WarningCodes, warning.ClusteredResiduals(clusters.PValue, WildLR.String()))
	}
	r.Methods = slices.DeleteFunc(r.Methods, func(m Method) bool { return m.Applies(fit) != nil })
	return r, nil
}

// TrustedPortmanteaus returns the portmanteau tests that hold their level whether or not the
// noise is independent, the best first. The first applies only to a series with a period.
func TrustedPortmanteaus() []Portmanteau {
	return []Portmanteau{SeasonalPortmanteau, RobustPortmanteau, OrthogonalPortmanteau}
}

// String lists the methods, and then any warnings.
func (r Recommendation) String() string {
	return "methods to trust, best first: " + joinNames(r.Methods) + "\n" + report.Warnings(r.Warnings)
}

type storedRecommendation struct {
	Methods   []Method `json:"methods"`
	Fallbacks []Method `json:"fallbacks,omitempty"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler].
func (r Recommendation) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedRecommendation{report.List(r.Methods), r.Fallbacks, warning.Encode(r.Warnings, r.WarningCodes)})
}

// UnmarshalJSON implements [json.Unmarshaler]. The error is [ErrOption].
func (r *Recommendation) UnmarshalJSON(data []byte) error {
	return report.Decode(data, r, "recommendation", []string{"methods"}, func(s storedRecommendation) string {
		if len(s.Methods) == 0 {
			return "it names no method"
		}
		r.Methods, r.Fallbacks = s.Methods, s.Fallbacks
		r.Warnings, r.WarningCodes = s.Decode()
		return ""
	})
}
