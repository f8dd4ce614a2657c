package whittle

import (
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// PrewhitenedSpace returns the parameters of a model, with the bounds that they have in a fit
// which is prewhitened; see [Options]. The errors are those of [spectral.SpaceOf].
func PrewhitenedSpace(model spectral.Model) (spectral.Space, error) {
	space, err := spectral.SpaceOf(model)
	if err == nil && spectral.Builtin(model) != nil {
		widen(&space, new(periodogram.Filter))
	}
	return space, err
}
