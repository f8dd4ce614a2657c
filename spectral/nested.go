package spectral

// Nested is a model that belongs to a family indexed by orders.
type Nested interface {
	Model

	// Lower returns the models in which one order is less by one. Each is this
	// model with the parameters that it does not name at zero.
	Lower() []Model
}

// UpTo returns the candidates for a choice of order: each of the given models,
// preceded by all those [Nested] in it that are not yet listed. UpTo(EXP{K: 2})
// is EXP(0), EXP(1) and EXP(2), and UpTo(ARFIMA{P: 2, Q: 2}) has nine models.
// An ill-formed model is listed alone, so that its fit reports the error.
func UpTo(largest ...Model) []Model {
	var all []Model
	listed := make(map[string]bool)
	var addLower func(model Model)
	addLower = func(model Model) {
		listed[model.String()] = true
		nested, ok := model.(Nested)
		if !ok {
			return
		}
		for _, lower := range nested.Lower() {
			if !listed[lower.String()] {
				addLower(lower)
				all = append(all, lower)
			}
		}
	}
	for _, model := range largest {
		if _, err := SpaceOf(model); err == nil {
			addLower(model)
		}
		all = append(all, model)
	}
	return all
}

func lowerIf(exists bool, lower Model) []Model {
	if !exists {
		return nil
	}
	return []Model{lower}
}
