package whittle

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
)

// memoryEstimators holds each estimator under the Method of its results.
var memoryEstimators = map[string]func(*periodogram.Periodogram, *MemoryOptions) (*Memory, error){
	"gph":                    GPH,
	"local-whittle":          LocalWhittle,
	"exact-local-whittle":    ExactLocalWhittle,
	"two-step-local-whittle": TwoStepLocalWhittle,
	"hou-perron":             HouPerron,
	"local-whittle-noise":    LocalWhittleNoise,
	"tapered-local-whittle":  TaperedLocalWhittle,
}

// ByBandwidth repeats the estimate, which came from pg, at rising bandwidths. Long memory gives
// about the same d at all of them. A shift in level or added noise makes d fall as the band
// widens, and short memory usually makes it rise.
//
// The bandwidths are evenly spaced in their logarithms, from n^0.4 to n^0.85, and further if that
// is needed to reach the estimate's own. There are up to 40, or 12 beyond 10,000 values.
//
// The error is [ErrOption] for an estimate of no known method, or that of the estimator or of ctx.
func (m *Memory) ByBandwidth(ctx context.Context, pg *periodogram.Periodogram) ([]*Memory, error) {
	if m == nil || memoryEstimators[m.Method] == nil {
		return nil, fault.Errorf(ErrOption,
			"whittle: the estimate is nil or of no known method: make it with a function such as LocalWhittle")
	}
	if err := checkComplete(pg); err != nil {
		return nil, err
	}
	var path []*Memory
	var refusal error
	for _, bandwidth := range pathBandwidths(pg, m.Bandwidth) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		estimate, err := memoryEstimators[m.Method](pg, &MemoryOptions{Bandwidth: bandwidth})
		switch {
		case err == nil:
			path = append(path, estimate)
		case errors.Is(err, ErrShort) || errors.Is(err, ErrOption) || errors.Is(err, ErrConstant):
			refusal = err // which may concern this bandwidth alone
		default:
			return nil, err
		}
	}
	if path == nil {
		return nil, refusal
	}
	return path, nil
}

// pathBandwidths returns the distinct bandwidths of [Memory.ByBandwidth], among which is own.
func pathBandwidths(pg *periodogram.Periodogram, own int) []int {
	const (
		lowestExponent, highestExponent = 0.4, 0.85
		usualPoints, fewerPoints        = 39, 11
		longSeries                      = 10_000
	)
	n, points := float64(pg.Len()), usualPoints
	if n > longSeries {
		points = fewerPoints
	}
	own = max(leastBand, min(own, len(pg.Freq)))
	from := max(leastBand, min(math.Pow(n, lowestExponent), float64(own)))
	to := max(float64(own), min(math.Pow(n, highestExponent), float64(len(pg.Freq))))
	bandwidths := []int{own}
	for _, m := range floats.LogSpan(make([]float64, points), from, to) {
		bandwidths = append(bandwidths, int(math.Round(m)))
	}
	slices.Sort(bandwidths)
	return slices.Compact(bandwidths)
}
