package testing

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/replicate"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// QuOptions adjusts [Qu]. A nil *QuOptions means the defaults.
type QuOptions struct {
	// Bandwidth is as in [whittle.MemoryOptions]. The default is ⌊n^0.65⌋. Qu takes n^0.7,
	// at which short memory is rejected more often.
	Bandwidth int

	// Prewhiten first multiplies I_j by |1 - φ exp(-iω_j)|², with φ from a Whittle fit of
	// ARFIMA(1,d,0) to all frequencies. Short memory is then rejected less often.
	Prewhiten bool

	// Draws, Seed, Workers and Progress are as in [Options]. The default is 1,999 draws.
	Draws    int
	Seed     uint64
	Workers  int
	Progress func(done, total int)
}

// Qu returns the test of Qu (2011) that the m lowest ordinates follow one power law, as they do
// under long memory. With d from [whittle.LocalWhittle], r_j = ω_j^2d I_j scaled to mean 1, and
// ν_j = ln ω_j less its mean, the statistic is
//
//	W = max_k |Σ_{j≤k} ν_j (r_j - 1)| / √Σ ν_j²,  k = ⌊εm⌋, ..., m,
//
// where ε is 0.05, or 0.02 beyond 500 values. The p-value ranks W among those of independent
// exponential ordinates, each with its own estimate of d. Qu's limiting law rejects half as often as
// it should at usual bandwidths. Beyond 10,000 ordinates the law is that of the lowest 10,000.
//
// A shift in level makes the test reject, and so do a trend, added noise, a cycle and short
// memory. At a p-value of 0.05 or less the result warns of the likely cause: with the code
// "level_shift" if the lowest ordinates are too strong, and otherwise with "not_power_law".
//
// The errors are those of [whittle.LocalWhittle] and of ctx. A taper is [ErrOption].
func Qu(ctx context.Context, pg *periodogram.Periodogram, opts *QuOptions) (*Result, error) {
	opts = cmp.Or(opts, new(QuOptions))
	draws := replicate.Options{Draws: opts.Draws, Seed: opts.Seed, Workers: opts.Workers, Progress: opts.Progress}
	if err := draws.Check("testing"); err != nil {
		return nil, err
	}
	local, err := whittle.LocalWhittle(pg, &whittle.MemoryOptions{Bandwidth: opts.Bandwidth})
	if err != nil {
		return nil, err
	}
	if err := whittle.TraitsOf(pg).Check("Qu's test", whittle.Partial|whittle.Filtered|whittle.Regressed); err != nil {
		return nil, err
	}
	pg, _ = pg.AsAnomalies()
	freq, ordinates := lowestOrdinates(pg, local.Bandwidth)
	r := &Result{Method: "qu", Alternative: Greater}
	if opts.Prewhiten {
		r.Method = "qu-prewhitened"
		if err := removeShortMemory(ctx, pg, freq, ordinates); err != nil {
			return nil, err
		}
	}
	trim := quTrim(pg.Len())
	sum, d := newQuSums(freq, trim).extreme(ordinates)
	r.Statistic, r.Estimate = math.Abs(sum), map[string]float64{"d": d}
	if err := r.rankInQuLaw(ctx, freq, trim, draws); err != nil {
		return nil, err
	}
	r.warn(quWarnings(pg, local, r.PValue, sum)...)
	return r, nil
}

// quTrim returns ε, the share of the band at which the search for the largest sum starts.
func quTrim(n int) float64 {
	const shortSeries = 500
	if n <= shortSeries {
		return 0.05
	}
	return 0.02
}

// lowestOrdinates returns copies of the lowest m that no regression has emptied.
func lowestOrdinates(pg *periodogram.Periodogram, m int) (freq, ordinates []float64) {
	emptied := pg.Emptied()
	for j := 0; len(freq) < m; j++ {
		if _, isEmptied := slices.BinarySearch(emptied, j); !isEmptied {
			freq, ordinates = append(freq, pg.Freq[j]), append(ordinates, pg.Ordinates[j])
		}
	}
	return freq, ordinates
}

// removeShortMemory divides the ordinates by the autoregressive part of a fit of ARFIMA(1,d,0).
func removeShortMemory(ctx context.Context, pg *periodogram.Periodogram, freq, ordinates []float64) error {
	fit, err := whittle.FitContext(ctx, pg, spectral.ARFIMA{P: 1}, nil)
	if err != nil {
		return err
	}
	phi := fit.Estimate[0]
	for j, w := range freq {
		gain := cmplx.Abs(1 - cmplx.Rect(phi, -w))
		ordinates[j] *= gain * gain
	}
	return nil
}

// quWarnings says what a rejection is likely to mean, given the signed statistic. That is negative
// if the spectrum is convex on logarithmic axes, as it is with a shift in level or added noise.
// Short memory makes it concave, unless it also makes d negative.
func quWarnings(pg *periodogram.Periodogram, local *whittle.Memory, pValue, sum float64) []warning.Warning {
	const (
		level           = 0.05
		lowest, highest = -0.5, 0.9 // the d between which leakage leaves the p-value sound
	)
	switch {
	case pValue > level && local.D > highest:
		return []warning.Warning{warning.QuBeyondRange(local.D)}
	case pValue > level:
		return nil
	case local.D <= lowest:
		return []warning.Warning{warning.QuBelowRange(local.D)}
	case slices.Contains(local.WarningCodes, warning.CycleInBand(0, 0).Code):
		return []warning.Warning{warning.NotPowerLawAtCycle(local.Bandwidth)}
	case sum < 0 && local.D > 0:
		lost := len(pg.Given()) - pg.Len()
		return []warning.Warning{warning.LevelShift(local.Bandwidth, lost+bestSplit(pg.Detrended()))}
	}
	return []warning.Warning{warning.NotPowerLaw(local.Bandwidth)}
}

// bestSplit returns the number of values before the one shift in level that fits x best, by least squares.
func bestSplit(x []float64) int {
	sums := floats.CumSum(make([]float64, len(x)), x)
	n := float64(len(x))
	mean := sums[len(x)-1] / n
	gains := sums[:len(x)-1]
	for i, sum := range gains {
		k := float64(i + 1)
		gains[i] = math.Abs(sum-k*mean) / math.Sqrt(k*(n-k))
	}
	return floats.MaxIdx(gains) + 1
}
