package spectral

import (
	"reflect"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Equal reports whether two models are the same: they print alike, have the same
// parameters and bounds, and give the same shape at a trial point. So a model equals a
// pointer to it, and two [BasisFEXP] models differ if their functions do. An ill-formed
// model equals only one that is deeply equal to it.
func Equal(a, b Model) bool {
	if reflect.DeepEqual(a, b) {
		return true
	}
	space, errA := SpaceOf(a)
	other, errB := SpaceOf(b)
	if errA != nil || errB != nil || a.String() != b.String() {
		return false
	}
	if !slices.Equal(space.Names, other.Names) || !slices.Equal(space.Bounds, other.Bounds) {
		return false
	}
	theta, freq := space.trialPoint(0), probeFrequencies()
	return floats.Same(uncheckedLogShape(a, theta, freq), uncheckedLogShape(b, theta, freq))
}

// trialPoint returns an admissible θ near the first start at which, unlike at most
// starts, no free parameter is zero or otherwise special. Each trial gives another.
func (s Space) trialPoint(trial int) []float64 {
	start := slices.Clone(s.Starts[0])
	for a, r := range s.Bounds {
		start[a] = max(r.Lower, min(start[a], r.Upper))
	}
	const firstShare, leastShare = 0.0731, 1e-4 // of a parameter's natural unit
	theta := make([]float64, len(start))
	for share := firstShare * (1 + 0.618*float64(trial)); share > leastShare; share /= 2 {
		for a, r := range s.Bounds {
			step := share * r.unit(start[a])
			if theta[a] = start[a] + step; !r.Contains(theta[a]) {
				theta[a] = start[a] - step
			}
		}
		if s.Contains(theta) {
			return theta
		}
	}
	return start
}
