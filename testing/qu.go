package testing

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/fdinfer/fdinfer/internal/replicate"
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
// "level_shift" if the lowest ordinates are too strong, and otherwise with "not_power_law". A
// large shift can escape the test, since its periodogram is close to the power law of d = 1. So
// the result has the first warning also if [whittle.HouPerron] is far below local Whittle,
// or if one abrupt shift explains most of the variance.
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
	r.warn(quWarnings(pg, opts.Bandwidth, local, r.PValue, sum)...)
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
