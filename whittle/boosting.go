package whittle

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/spectral"
)

// Boosting is a path of estimates, from a flat spectrum at step 0. Treat it as
// read-only.
type Boosting struct {
	// Names holds c0, and then the model's parameters.
	Names []string

	// Step i+1 adds Changes[i] to the coefficient Names[Picks[i]].
	Picks   []int
	Changes []float64

	// Deviance holds D = 2 Σ (ln 2πf_j + I_j/f_j) at each step from 0, and DF the
	// effective number of parameters. Holdout holds the deviance of the hold-out
	// periodogram, and is nil without one.
	Deviance, DF, Holdout []float64

	model  string  // its name
	n      int     // the length of the series
	kappa  float64 // the taper's
	linear linear  // empty in a decoded path
	start  float64 // c0 at step 0
}

// Stop returns the step at which a criterion is least: D/κ + 2·DF for [AIC],
// D/κ + DF·ln n for [BIC], and the hold-out deviance for [Validation].
func (b *Boosting) Stop(rule Criterion) (int, error) {
	var penalty float64
	switch {
	case b == nil || len(b.Deviance) == 0 || b.n == 0 && rule != Validation:
		return 0, errNoPath
	case rule == AIC:
		penalty = 2
	case rule == BIC:
		penalty = math.Log(float64(b.n))
	case rule != Validation:
		return 0, fault.Errorf(ErrOption, "whittle: unknown %v: use AIC, BIC or Validation", rule)
	case b.Holdout == nil:
		return 0, fault.Errorf(ErrOption, "whittle: to stop by validation, give Boost a hold-out periodogram")
	default:
		return floats.MinIdx(b.Holdout), nil
	}
	return floats.MinIdx(floats.AddScaledTo(make([]float64, len(b.DF)), b.Deviance, penalty*b.kappa, b.DF)), nil
}

var errNoPath = fault.Errorf(ErrOption,
	"whittle: the path is nil, incomplete or decoded from JSON without what this needs: make it with whittle.Boost")

// At returns the estimate after a number of steps. At the last it warns that a
// longer path may be better.
func (b *Boosting) At(step int) (*LogLinear, error) {
	if b == nil || b.linear.problem == nil {
		return nil, errNoPath
	}
	if step < 0 || step > len(b.Picks) {
		return nil, fault.Errorf(ErrOption, "whittle: the step is %d and must be from 0 to %d", step, len(b.Picks))
	}
	theta := make([]float64, len(b.Names))
	theta[0] = b.start
	for i, term := range b.Picks[:step] {
		theta[term] += b.Changes[i]
	}
	r := b.linear.result(fmt.Sprintf("Boosting, step %d", step), theta, b.DF[step])
	if step == len(b.Picks) {
		warning.Add(&r.Warnings, &r.WarningCodes, warning.LastBoostingStep())
	}
	if d, _ := b.linear.memory(theta[1:]); d != 0 {
		warning.Add(&r.Warnings, &r.WarningCodes, warning.BoostedMemory())
	}
	return r, nil
}

// Path returns the value of the named coefficient at each step from 0. The error
// is [ErrParameter] for an unknown name.
func (b *Boosting) Path(name string) ([]float64, error) {
	if b == nil || len(b.Deviance) == 0 {
		return nil, errNoPath
	}
	a, err := spectral.Space{Names: b.Names}.Index(name)
	if err != nil {
		return nil, err
	}
	path := make([]float64, len(b.Picks)+1)
	if a == 0 {
		path[0] = b.start
	}
	for i, term := range b.Picks {
		if term == a {
			path[i+1] = b.Changes[i]
		}
	}
	return floats.CumSum(path, path), nil
}

// String lists where each rule stops.
func (b *Boosting) String() string {
	if b == nil || len(b.Deviance) == 0 {
		return errNoPath.Error()
	}
	rows := [][]string{{"rule", "step", "terms", "df", "deviance"}}
	for rule := AIC; rule <= Validation; rule++ {
		if step, err := b.Stop(rule); err == nil {
			terms := slices.Compact(slices.Sorted(slices.Values(append([]int{0}, b.Picks[:step]...))))
			rows = append(rows, []string{rule.String(), fmt.Sprint(step), fmt.Sprint(len(terms)), fmt.Sprintf("%.2f",
				b.DF[step]), fmt.Sprintf("%.2f", b.Deviance[step])})
		}
	}
	return fmt.Sprintf("Boosting, %v, %d steps\n%s", b.model, len(b.Picks), report.Table(rows))
}

// storedBoosting is the JSON of a [Boosting].
type storedBoosting struct {
	Model    string         `json:"model,omitempty"`
	N        int            `json:"n,omitempty"`
	Kappa    float64        `json:"kappa,omitempty"`
	Names    []string       `json:"names"`
	Start    float64        `json:"start"`
	Picks    []int          `json:"picks"`
	Changes  []float64      `json:"changes"`
	Deviance []float64      `json:"deviance"`
	DF       []float64      `json:"df"`
	Holdout  []report.Float `json:"holdout,omitempty"`
}

// MarshalJSON implements [json.Marshaler].
func (b Boosting) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedBoosting{
		b.model, b.n, b.kappa, b.Names, b.start, b.Picks, b.Changes, b.Deviance, b.DF, report.Floats(b.Holdout),
	})
}

// UnmarshalJSON implements [json.Unmarshaler]. The JSON holds no data, so [Boosting.At]
// then gives [ErrOption].
func (b *Boosting) UnmarshalJSON(data []byte) error {
	return report.Decode(data, b, "boosting path", []string{"picks", "changes", "deviance"}, func(s storedBoosting) string {
		steps := len(s.Picks)
		if len(s.Changes) != steps || len(s.Deviance) != steps+1 || len(s.DF) != steps+1 || len(s.Holdout) > steps+1 {
			return report.UnequalLists
		}
		*b = Boosting{
			Names: s.Names, Picks: s.Picks, Changes: s.Changes, Deviance: s.Deviance, DF: s.DF, Holdout: report.Plain(s.Holdout),
			model: s.Model, n: s.N, kappa: s.Kappa, start: s.Start,
		}
		return ""
	})
}
