package spectral

import (
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// Builtin returns the model of this package whose shape a model has, or nil if there is
// none. It is for methods that are defined for one model alone:
//
//	if arma, ok := spectral.Builtin(model).(spectral.ARMA); ok {
//
// The result is a value, such as ARMA{P: 1}, and GCM(0,K) gives EXP(K). An [ARIMA] with
// no difference and no seasonal order gives an ARMA or an ARFIMA. It is the same for
// a pointer to that value and for a type that embeds it, unless that type overrides Bind
// to give another shape.
func Builtin(model Model) Model {
	known := knownShape(model)
	if _, isPower := known.(powered); isPower || known == nil {
		return nil
	}
	return known
}

// factorable is a model that knows its factors.
type factorable interface {
	Model
	factor(theta []float64) (factored, error)
}

// knownShape returns the factorable model whose shape a model has, or nil.
//
// Go promotes the methods of an embedded model, so a type may have the method factor and
// yet bind another shape. Only the evaluator can vouch for a shape, and only if it was
// bound to the frequencies that were asked for.
func knownShape(model Model) factorable {
	switch m := model.(type) {
	case ARIMA:
		return m.simplest()
	case differenced:
		return m.known
	case ARFIMA, ARMA, EXP, FEXP, BasisFEXP, FGN, powered:
		return model.(factorable) // these need no proof
	}
	if fault.IsNil(model) {
		return nil
	}
	if _, err := model.Space(); err != nil {
		return nil
	}
	evaluator, ok := model.Bind(probeFrequencies()).(native)
	if !ok || !slices.Equal(evaluator.bound().freq, probeFrequencies()) {
		return nil
	}
	return evaluator.bound().model
}

// probeFrequencies returns a few that span (0, π), and bear no relation to any season.
func probeFrequencies() []float64 {
	return []float64{0.0137, 0.2113, 0.5779, 0.9341, 1.3903, 1.7717, 2.1931, 2.6557, 3.0971}
}

// native is an evaluator of this package.
type native interface {
	Evaluator
	bound() *binding
}

// binding records what a native evaluator was made from. Each of them embeds one.
type binding struct {
	model factorable
	freq  []float64
}

func (b *binding) bound() *binding { return b }

// vouch records that an evaluator is that of the model at the frequencies, and returns it.
func vouch(evaluator native, model factorable, freq []float64) Evaluator {
	*evaluator.bound() = binding{model: model, freq: freq}
	return evaluator
}
