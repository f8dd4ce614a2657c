package whittle

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
)

// TaperedLocalWhittle returns the estimate of Hurvich and Chen (2000), which holds for d
// from -1/2 to 3/2, and which no linear trend affects. It does not withstand a shift in level.
// It is 1 more than the local Whittle estimate from the N = n - 1 first differences y_t, with
//
//	I_j = |Σ_t (1 - exp(-2πi(t - 1/2)/N)) y_t exp(-2πijt/N)|²,  t = 1, ..., N,
//
// at the frequency 2π(j + 1/2)/N. The standard error is that of [LocalWhittle] at those
// frequencies, with κ = 3/2. Each I_j joins two neighbouring ordinates, and is left out if a
// regression has emptied either.
//
// The errors are those of [LocalWhittle], but it needs 9 values and one ordinate above the
// band. A periodogram that has a taper or a filter already, or is cut to a band, is [ErrOption].
func TaperedLocalWhittle(pg *periodogram.Periodogram, opts *MemoryOptions) (*Memory, error) {
	const (
		kappa   = 1.5 // the factor by which this taper inflates variances
		highest = 1.5 // the end of the range in which the estimate holds
	)
	plain, err := taperedRule.band(pg, opts)
	if err != nil {
		return nil, err
	}
	if err := TraitsOf(pg).Check("tapered local Whittle", Regressed); err != nil {
		return nil, err
	}
	pg, _ = pg.AsAnomalies()
	m, err := opts.bandwidth(pg, taperedRule)
	if err != nil {
		return nil, err
	}
	freq, ordinates := taperedDifferences(pg.Detrended(), m)
	var mixed []int
	for _, j := range pg.Emptied() {
		mixed = append(mixed, j-1, j)
	}
	mixed = slices.DeleteFunc(slices.Compact(mixed), func(j int) bool { return j < 0 || j >= len(freq) })
	freq, ordinates = without(freq, mixed), without(ordinates, mixed)
	if err := taperedRule.checkLeft(len(freq), m); err != nil {
		return nil, err
	}
	centred, _ := centredLogs(freq)
	d := powerLaw(centred, ordinates)
	r := newMemory("tapered-local-whittle", d, powerLawStdErr(centred, kappa), len(freq), plain.period)
	if d >= highest {
		r.warn(warning.TaperedBeyondRange())
	}
	r.warn(plain.doubts(d)...)
	return r, nil
}

// taperedDifferences returns up to m ordinates of the first differences of x under the taper
// 1 - exp(-2πi(t - 1/2)/N), which joins each two neighbouring coefficients into one at the
// frequency between them. The frequencies are in units of 2π/N. Each ordinate is divided by the
// square of its frequency, which undoes the difference.
func taperedDifferences(x []float64, m int) (freq, ordinates []float64) {
	n := len(x) - 1
	dft := fft.NewReal(n).Coefficients(nil, floats.SubTo(make([]float64, n), x[1:], x[:n]))
	m = min(m, len(dft)-2)
	freq, ordinates = make([]float64, m), make([]float64, m)
	turn := cmplx.Rect(1, -math.Pi/float64(n))
	for j := range freq {
		freq[j] = float64(j) + 1.5
		ordinates[j] = math.Pow(cmplx.Abs(dft[j+1]-turn*dft[j+2])/freq[j], 2)
	}
	return freq, ordinates
}
