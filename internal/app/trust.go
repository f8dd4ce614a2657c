package app

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/testing"
	"github.com/fdinfer/fdinfer/whittle"
)

// The methods whose level is closest to the nominal one, with independent noise and
// without; see docs/which-test.md.
const (
	trusted            = testing.BootstrapLR
	trustedIfDependent = testing.OrthogonalScore
)

// judgedFit fits the model, and says which of the methods to trust with its noise. If
// that is not independent, the fit gains a warning.
func (i *inferring) judgedFit(ctx context.Context, s input.Series) (*whittle.Result, testing.Method, error) {
	fit, err := i.fit(ctx, s)
	if err != nil {
		return nil, 0, err
	}
	// A model whose residuals cannot be found leaves the question open.
	if clusters, err := testing.Clustering(ctx, fit, nil); err == nil && clusters.PValue < 0.001 {
		fit.Warnings = append(fit.Warnings, fmt.Sprintf("large residuals come in runs (p = %s), so the noise is not independent or the model misses something, and all but the orthogonal methods may over-reject: compare --method %v",
			report.Number(clusters.PValue, 4), trustedIfDependent))
		if slices.Contains(i.methods, trustedIfDependent) {
			return fit, trustedIfDependent, nil
		}
	}
	return fit, trusted, nil
}

// toTrust returns the name of the best method if it ran beside others.
func toTrust[R json.Marshaler](attempts []attempt[R], best testing.Method) string {
	ran := slices.ContainsFunc(attempts, func(a attempt[R]) bool { return a.method == best.String() && a.err == nil })
	if ran && slices.ContainsFunc(attempts, func(a attempt[R]) bool { return a.method != best.String() }) {
		return best.String()
	}
	return ""
}

// mark returns what a table adds to the row of the method to trust.
func mark(method, best string) string {
	if method == best {
		return "<- trust this one"
	}
	return ""
}
