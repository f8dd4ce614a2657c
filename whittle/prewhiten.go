package whittle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/burg"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
)

// The constants of the remedy for leakage; see [Options].
const (
	// A series is differenced while its local Whittle estimate is at least differenceFrom,
	// beyond which that estimate fails.
	differenceFrom  = 0.75
	mostDifferences = 3
	highestOrder    = 8 // of the autoregression

	// A filter is used only if it lowers the innovation variance to this share, so that an
	// ordinary series keeps its plain fit.
	worthwhileShare = 0.8

	// The ordinate at π is let in from this ratio to the fit. By chance that happens to one
	// series in 1.7 million.
	nyquistRatio = 25

	// filteredMemory is the highest d of a prewhitened fit that has a bound on it. The
	// differences then leave a stationary series.
	filteredMemory = mostDifferences + 0.5
)

// prewhitened returns the periodogram of the same series under the filter that suits it.
func prewhitened(pg *periodogram.Periodogram) (*periodogram.Periodogram, error) {
	var filter periodogram.Filter
	for current := pg; filter.Differences < mostDifferences; filter.Differences++ {
		var err error
		if filter.Differences > 0 {
			if current, err = pg.Prewhitened(filter); err != nil {
				return nil, err
			}
		}
		// The ordinates describe the series itself, whose memory is higher by the differences.
		if !memoryExceeds(current, differenceFrom+float64(filter.Differences)) {
			break
		}
	}
	x, err := series.Preparation{Differences: filter.Differences}.Transform(series.Series{Values: pg.Detrended()})
	if err != nil {
		return nil, err
	}
	series.Preparation{}.Regress(nil, x)
	floats.Scale(1/floats.Norm(x, math.Inf(1)), x)
	filter.Partials = burg.Fit(x, min(highestOrder, len(x)/4))
	return pg.Prewhitened(filter)
}

// memoryExceeds reports whether the local Whittle estimate is at least d. Its objective is
// convex, so the slope at d decides.
func memoryExceeds(pg *periodogram.Periodogram, d float64) bool {
	m, err := new(MemoryOptions).bandwidth(pg, localRule)
	if err != nil {
		return false
	}
	b, err := newLowBand(pg, unemptied(pg, m))
	return err == nil && powerLawSlope(b.centred, b.ordinates)(d) <= 0
}

// widen lets a prewhitened fit of a built-in model reach a memory beyond 1, and adds starts
// there. The bound of a plain fit is 1 because its ordinates cannot show more.
func widen(space *spectral.Space, filter *periodogram.Filter) {
	for _, pole := range space.Poles {
		a := slices.Index(space.Names, pole.Parameter)
		if pole != (spectral.Pole{Parameter: pole.Parameter}) || a < 0 || space.Bounds[a].Upper != 1 {
			continue
		}
		space.Bounds[a].Upper = filteredMemory
		for _, start := range slices.Clone(space.Starts) {
			if moved := slices.Clone(start); filter.Differences > 0 {
				moved[a] = min(start[a]+float64(filter.Differences), filteredMemory)
				space.Starts = append(space.Starts, moved)
			}
		}
	}
}
