package whittle

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// LambdaGrid returns the usual powers of a [spectral.GCM]: -2.5 to 1 in steps of 0.5.
func LambdaGrid() []float64 { return []float64{-2.5, -2, -1.5, -1, -0.5, 0, 0.5, 1} }

// LambdaOptions adjusts [ProfileLambda]. A nil *LambdaOptions means the defaults.
type LambdaOptions struct {
	// Grid holds the powers to try. The default is [LambdaGrid].
	Grid []float64

	// Refine also searches between the neighbours of the best power, to within 1e-4.
	Refine bool
}

// LambdaProfile is the likelihood of GCM(λ,K), maximised over all but λ.
type LambdaProfile struct {
	// Grid holds the powers in rising order, and LogLik and Fits an entry for each.
	Grid, LogLik []float64
	Fits         []*Result

	// Lambda is the best power, and Best the fit there. Its criteria and standard
	// errors take λ as known.
	Lambda float64
	Best   *Result

	// Warnings concerns the profile. Each fit has its own. WarningCodes holds a stable
	// code for each.
	Warnings, WarningCodes []string
}

// ProfileLambda fits the [spectral.GCM] of one order at each power λ, and so lets
// the data choose between an autoregression (-1), EXP (0), a moving average (1)
// and what lies between and beyond. To choose the order too, pass [Select] the
// models of every power.
func ProfileLambda(
	ctx context.Context, pg *periodogram.Periodogram, order int, opts *LambdaOptions,
) (*LambdaProfile, error) {
	if opts == nil {
		opts = new(LambdaOptions)
	}
	p := &LambdaProfile{Grid: slices.Compact(slices.Sorted(slices.Values(opts.Grid)))}
	if len(p.Grid) == 0 {
		p.Grid = LambdaGrid()
	}
	try := func(lambda float64) (*Result, error) {
		fit, err := FitContext(ctx, pg, spectral.GCM{Lambda: lambda, K: order}, nil)
		if err == nil && (p.Best == nil || fit.LogLik > p.Best.LogLik) {
			p.Lambda, p.Best = lambda, fit
		}
		return fit, err
	}
	for _, lambda := range p.Grid {
		fit, err := try(lambda)
		if err != nil {
			return nil, err
		}
		p.LogLik, p.Fits = append(p.LogLik, fit.LogLik), append(p.Fits, fit)
	}
	if order == 0 {
		warning.Add(&p.Warnings, &p.WarningCodes, warning.FlatProfile())
		return p, nil
	}
	best, last := floats.MaxIdx(p.LogLik), len(p.Grid)-1
	if opts.Refine {
		if err := refine(try, p.Grid[max(best-1, 0)], p.Grid[best], p.Grid[min(best+1, last)], p.LogLik[best]); err != nil {
			return nil, err
		}
	}
	if last > 0 && (p.Lambda == p.Grid[0] || p.Lambda == p.Grid[last]) {
		warning.Add(&p.Warnings, &p.WarningCodes, warning.BestPowerAtEnd())
	}
	return p, nil
}

// refine closes in on a maximum between low and high by golden section, given
// the log-likelihood at a centre that is no lower than at either.
func refine(try func(lambda float64) (*Result, error), low, centre, high, logLik float64) error {
	for near, far := low, high; math.Abs(far-near) > 1e-4; {
		if math.Abs(near-centre) > math.Abs(far-centre) {
			near, far = far, near
		}
		probe := centre + (far-centre)*(2-math.Phi)
		lambda := probe
		if math.Abs(lambda) < 1e-4 {
			lambda = 0 // the limit stands in for the powers too small to use
		}
		fit, err := try(lambda)
		switch {
		case err != nil:
			return err
		case fit.LogLik > logLik:
			near, centre, logLik = centre, probe, fit.LogLik
		default:
			far = probe
		}
	}
	return nil
}

// String formats the profile as a table.
func (p *LambdaProfile) String() string {
	if err := p.Best.checkSummary(); err != nil {
		return err.Error()
	}
	rows := [][]string{{"lambda", "loglik", "sigma2"}}
	for i, lambda := range p.Grid {
		row := []string{fmt.Sprint(lambda), fmt.Sprintf("%.3f", p.LogLik[i])}
		if i < len(p.Fits) {
			row = append(row, fmt.Sprintf("%.5g", p.Fits[i].Sigma2), p.Fits[i].flag())
		}
		rows = append(rows, row)
	}
	return fmt.Sprintf("Profile likelihood in lambda\n%sbest: %v, loglik %.3f\n%s",
		report.Table(rows), p.Best.Model, p.Best.LogLik, report.Warnings(p.Warnings))
}

// storedProfile is the JSON of a [LambdaProfile].
type storedProfile struct {
	Grid   []float64 `json:"grid"`
	LogLik []float64 `json:"loglik"`
	Lambda float64   `json:"lambda"`
	Best   *Result   `json:"best"`
	Fits   []*Result `json:"fits,omitempty"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler].
func (p LambdaProfile) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedProfile{p.Grid, p.LogLik, p.Lambda, p.Best, p.Fits, warning.Encode(p.Warnings, p.WarningCodes)})
}

// UnmarshalJSON implements [json.Unmarshaler]. Its fits are decoded as [Result.UnmarshalJSON] says.
func (p *LambdaProfile) UnmarshalJSON(data []byte) error {
	return report.Decode(data, p, "profile", []string{"grid", "loglik", "best"}, func(s storedProfile) string {
		switch {
		case len(s.Grid) != len(s.LogLik):
			return report.UnequalLists
		case s.Best == nil || slices.Contains(s.Fits, nil):
			return "a fit is null"
		}
		*p = LambdaProfile{Grid: s.Grid, LogLik: s.LogLik, Lambda: s.Lambda, Best: s.Best, Fits: s.Fits}
		p.Warnings, p.WarningCodes = s.Decode()
		return ""
	})
}
