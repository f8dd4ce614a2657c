package whittle

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// Criterion chooses among fits. The lowest value wins.
type Criterion int

const (
	// AIC charges 2 for each parameter. It aims at the closest spectrum.
	AIC Criterion = iota

	// BIC charges the logarithm of the size of the sample. It aims at the true order.
	BIC

	// Validation is the deviance of a second series. It is for [Boost] alone.
	Validation
)

// String returns "AIC", "BIC" or "validation".
func (c Criterion) String() string {
	if c < AIC || c > Validation {
		return fmt.Sprintf("Criterion(%d)", int(c))
	}
	return [...]string{"AIC", "BIC", "validation"}[c]
}

// SelectOptions adjusts [Select]. A nil *SelectOptions means the defaults.
type SelectOptions struct {
	// Criterion is [AIC], the default, or [BIC].
	Criterion Criterion

	// Penalty, if positive, replaces the criterion's charge for each parameter:
	// ln n, say, for a BIC that counts observations and not ordinates.
	Penalty float64

	// Fit holds the options of every fit. A candidate that lacks a parameter
	// named in them fails.
	Fit *Options

	// Progress, unless nil, is called after each fit.
	Progress func(done, total int)
}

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

	// Best is the fit with the lowest value of the criterion: the first, in a tie.
	Best *Result

	// Criterion names the criterion, and Penalty is its charge for each parameter.
	Criterion string
	Penalty   float64

	// Warnings concerns the comparison. Each fit has its own.
	Warnings []string
}

// Select fits each model and finds the best by an information criterion. The
// models may be of any families, and [spectral.UpTo] lists the orders of one:
//
//	Select(ctx, pg, spectral.UpTo(spectral.FEXP{K: 30}), nil)
//
// A fit also starts from those of the earlier models that are nested in it, so
// the likelihood does not fall as an order rises, unless bounds exclude the
// lower fit. With a taper the likelihood is divided by κ. Standard errors of the
// best fit take no account of the choice.
//
// A model that cannot be fitted is recorded and passed over. If none can be, the
// error is that of the first.
func Select(ctx context.Context, pg *periodogram.Periodogram, models []spectral.Model, opts *SelectOptions) (*Selection, error) {
	if opts == nil {
		opts = new(SelectOptions)
	}
	switch {
	case len(models) == 0:
		return nil, fault.Errorf(ErrModel, "whittle: there are no models to select from: list them, or use spectral.UpTo")
	case opts.Criterion != AIC && opts.Criterion != BIC:
		return nil, fault.Errorf(ErrOption, "whittle: models cannot be selected by %v: use AIC or BIC", opts.Criterion)
	case opts.Penalty < 0 || !fault.Finite(opts.Penalty):
		return nil, fault.Errorf(ErrOption, "whittle: the penalty is %v and must be positive and finite", opts.Penalty)
	}
	s := &Selection{Candidates: make([]Candidate, len(models))}
	earlier := make(map[string]*Result)
	for i, model := range models {
		fit, err := fitAfter(ctx, pg, model, cmp.Or(opts.Fit, new(Options)), earlier)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err == nil {
			earlier[model.String()] = fit
		}
		inf := math.Inf(1)
		s.Candidates[i] = Candidate{Model: model, Fit: fit, Err: err, LogLik: -inf, AIC: inf, BIC: inf, Value: inf}
		if opts.Progress != nil {
			opts.Progress(i+1, len(models))
		}
	}
	if len(earlier) == 0 {
		return nil, s.Candidates[0].Err
	}
	s.compare(pg, opts)
	s.diagnose(earlier)
	return s, nil
}

// lowerOf returns the models that are nested in this one by a single order.
func lowerOf(model spectral.Model) []spectral.Model {
	if nested, ok := model.(spectral.Nested); ok {
		return nested.Lower()
	}
	return nil
}

// fitAfter is [FitContext] with the earlier fits of lower order as further starts.
func fitAfter(ctx context.Context, pg *periodogram.Periodogram, model spectral.Model, opts *Options, earlier map[string]*Result) (*Result, error) {
	p, err := newProblem(pg, model, opts)
	if err != nil {
		return nil, err
	}
	for _, lower := range lowerOf(model) {
		fit := earlier[lower.String()]
		if fit == nil {
			continue
		}
		start := make([]float64, len(p.space.Names))
		for a, name := range p.space.Names {
			if b := slices.Index(fit.Names, name); b >= 0 {
				start[a] = fit.Estimate[b]
			}
		}
		p.lower = append(p.lower, start)
	}
	p.climb(ctx)
	return p.fit(ctx, opts)
}

// compare sets the criteria. Likelihoods of different data cannot be compared,
// so an ordinate that one fit drops is taken out of the sum for all.
func (s *Selection) compare(pg *periodogram.Periodogram, opts *SelectOptions) {
	var dropped []int
	for _, c := range s.Candidates {
		if c.Fit != nil {
			dropped = append(dropped, c.Fit.Dropped...)
		}
	}
	slices.Sort(dropped)
	dropped = slices.Compact(dropped)

	logM := math.Log(float64(len(pg.Freq) - len(dropped)))
	s.Criterion, s.Penalty = opts.Criterion.String(), 2
	if opts.Penalty > 0 {
		s.Criterion, s.Penalty = fmt.Sprintf("a penalty of %.4g", opts.Penalty), opts.Penalty
	} else if opts.Criterion == BIC {
		s.Penalty = logM
	}
	var lowest float64
	var uneven bool
	for i := range s.Candidates {
		c := &s.Candidates[i]
		if c.Fit == nil {
			continue
		}
		c.LogLik = c.Fit.logLikWithout(dropped)
		uneven = uneven || len(c.Fit.Dropped) < len(dropped)
		deviance, fitted := -2*c.LogLik/pg.Kappa, float64(len(c.Fit.problem.free))
		if !c.Fit.KnownSigma2 {
			fitted++
		}
		c.AIC, c.BIC, c.Value = deviance+2*fitted, deviance+logM*fitted, deviance+s.Penalty*fitted
		if s.Best == nil || c.Value < lowest-1e-7 {
			s.Best, lowest = c.Fit, c.Value
		}
	}
	if uneven {
		s.Warnings = append(s.Warnings, "some models leave out an ordinate on their pole, so the criteria of all leave it out")
	}
}

// logLikWithout returns the log-likelihood less the terms of some ordinates.
func (r *Result) logLikWithout(ordinates []int) float64 {
	if len(ordinates) == len(r.Dropped) {
		return r.LogLik
	}
	logLik, spectrum := r.LogLik, make([]float64, len(r.Freq))
	r.Likelihood().At(spectrum, pick(r.problem, r.Estimate))
	for _, index := range ordinates {
		if j, used := slices.BinarySearch(r.Freq, r.Periodogram.Freq[index]); used {
			logLik += math.Log(spectrum[j]) + 2*math.Log(r.Periodogram.Scale) + r.Standardized[j]
		}
	}
	return logLik
}

func (s *Selection) diagnose(fits map[string]*Result) {
	var failed int
	largest := slices.ContainsFunc(lowerOf(s.Best.Model), func(lower spectral.Model) bool { return fits[lower.String()] != nil })
	for _, c := range s.Candidates {
		if c.Fit == nil {
			failed++
		} else if slices.ContainsFunc(lowerOf(c.Model), func(lower spectral.Model) bool { return fits[lower.String()] == s.Best }) {
			largest = false
		}
	}
	if failed > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%d of the %d models could not be fitted", failed, len(s.Candidates)))
	}
	// A GCM reaches long memory by a unit root. Other models use one to fit a dip by chance.
	if _, gcm := s.Best.Model.(spectral.GCM); s.Best.Boundary && !gcm {
		s.Warnings = append(s.Warnings, "the best fit is on a bound, where the criteria flatter it: consider the best of those that are not")
	}
	if largest {
		s.Warnings = append(s.Warnings, "the best model has the highest order that was fitted, so a higher one may be better")
	}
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
			rows = append(rows, []string{fmt.Sprint(c.Model), "failed"})
			failure = cmp.Or(failure, fmt.Sprintf("first failure: %v\n", c.Err))
			continue
		}
		name := c.Model.String()
		if c.Fit == s.Best {
			name += " *"
		}
		rows = append(rows, []string{name, fmt.Sprintf("%.2f", c.LogLik), fmt.Sprintf("%.2f", c.AIC), fmt.Sprintf("%.2f", c.BIC), c.Fit.flag()})
	}
	return fmt.Sprintf("Selection by %s\n%s%s%s", s.Criterion, report.Table(rows), report.Warnings(s.Warnings), failure)
}

// MarshalJSON implements [json.Marshaler].
func (c Candidate) MarshalJSON() ([]byte, error) {
	if c.Fit == nil {
		return json.Marshal(map[string]string{"model": fmt.Sprint(c.Model), "error": fmt.Sprint(c.Err)})
	}
	return json.Marshal(struct {
		Model     string       `json:"model"`
		LogLik    report.Float `json:"loglik"`
		AIC       report.Float `json:"aic"`
		BIC       report.Float `json:"bic"`
		Value     report.Float `json:"value"`
		Converged bool         `json:"converged"`
		Boundary  bool         `json:"boundary"`
	}{c.Model.String(), report.Float(c.LogLik), report.Float(c.AIC), report.Float(c.BIC), report.Float(c.Value), c.Fit.Converged, c.Fit.Boundary})
}

// MarshalJSON implements [json.Marshaler].
func (s *Selection) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Criterion  string      `json:"criterion"`
		Penalty    float64     `json:"penalty"`
		Best       *Result     `json:"best"`
		Candidates []Candidate `json:"candidates"`
		Warnings   []string    `json:"warnings"`
	}{s.Criterion, s.Penalty, s.Best, s.Candidates, report.List(s.Warnings)})
}
