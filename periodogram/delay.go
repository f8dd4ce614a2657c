package periodogram

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/fdinfer/fdinfer/internal/fft"
	"github.com/fdinfer/fdinfer/internal/tail"
)

// Delay is the one lag that best explains the phase of two series at all frequencies. It maximises
//
//	|Σ_j cos(φ_j - ω_j L)|
//
// over the whole numbers L up to n/4 in size, where φ_j is the phase of their cross-periodogram
// under a Tukey taper. That is the phase transform of Knapp and Carter (1976). It is the peak of
// the cross-correlation once both spectra are made flat, so autocorrelation does not mislead it.
// Wild values of the flattened series are left out.
type Delay struct {
	// Steps is the number of observations by which the second series follows the first. It is
	// negative if the second leads.
	Steps int `json:"steps"`

	// Lower and Upper are the least and the greatest lag that explain the phase nearly as well.
	Lower int `json:"lower"`
	Upper int `json:"upper"`

	// Opposite says that one series falls where the other rises.
	Opposite bool `json:"opposite"`

	// PValue is that of so high a peak in independent series. It allows for the search.
	PValue float64 `json:"p_value"`
}

// Found reports whether the delay stands out from chance, at the 1% level.
func (d Delay) Found() bool { return d.PValue < 0.01 }

// unitPhases returns the transform of a series under the taper, with every modulus set to 1. It is 0 at
// the emptied ordinates, and at the frequencies from π on.
func (m *member) unitPhases(plan *fft.Complex, taper []float64) []complex128 {
	n := len(m.values)
	z := make([]complex128, n)
	flatten := func() {
		plan.Transform(z)
		for j, c := range z {
			z[j] = 0
			if c != 0 && 0 < j && 2*j < n {
				z[j] = c / complex(cmplx.Abs(c), 0)
			}
		}
		for _, position := range m.pg.Emptied() {
			j, _ := fourierIndex(m.pg.Freq[position], n)
			z[j] = 0
		}
	}
	// Differences keep a trend from leaking.
	for t := 1; t < n; t++ {
		z[t] = complex(taper[t]*(m.values[t]-m.values[t-1]), 0)
	}
	flatten()

	// A wild value in each series would pass for a delay, so those of the flattened series become 0.
	const mostMedians = 6 // about 4 standard deviations of normal noise
	for j, c := range z[:n/2+1] {
		// Undoing the turn of the differences, (π - ω)/2, gathers a wild value at its own time again.
		turn := math.Pi * (0.5 - float64(j)/float64(n))
		z[j] = cmplx.Conj(c) * cmplx.Rect(1, turn)
	}
	sizes := make([]float64, n)
	for t, c := range plan.Transform(z) {
		sizes[t] = math.Abs(real(c))
	}
	slices.Sort(sizes)
	limit := mostMedians * sizes[n/2]
	for t, c := range z {
		z[t] = 0
		if math.Abs(real(c)) <= limit {
			z[t] = complex(real(c), 0)
		}
	}
	flatten()
	return z
}

func findDelay(pair [2]*member) (Delay, error) {
	n := len(pair[0].values)
	const tapered = 0.2 // enough for the differences of a series that has been summed twice
	tapering, err := NewPlan(n, &Options{Taper: Tukey{Share: tapered}})
	if err != nil {
		return Delay{}, err
	}
	plan, taper := fft.NewComplex(n), tapering.Weights()
	phases := pair[0].unitPhases(plan, taper)
	cmplxs.MulConj(phases, pair[1].unitPhases(plan, taper))

	// In independent series each cosine has the variance 1/2, and the taper correlates neighbours.
	stdErr := math.Sqrt(tapering.kappa * float64(len(pair[0].power)) / 2)
	sums, reach := plan.Transform(phases), n/4
	height := func(lag int) float64 { return math.Abs(real(sums[(lag+n)%n])) / stdErr }

	var d Delay
	for lag := -reach; lag <= reach; lag++ {
		if height(lag) > height(d.Steps) {
			d.Steps = lag
		}
	}
	peak := height(d.Steps)
	d.Opposite = real(sums[(d.Steps+n)%n]) < 0
	d.PValue = -math.Expm1(float64(2*reach+1) * math.Log1p(-2*tail.Normal(peak)))
	d.Lower, d.Upper = farthestRival(height, d.Steps, -1, reach), farthestRival(height, d.Steps, 1, reach)
	return d, nil
}

// farthestRival returns the last lag, on one side of the best, that is nearly as high. Heights are in
// standard errors. A lag that adjoins no rival must stand out itself, or some far one would always come
// near a low peak by chance.
func farthestRival(height func(lag int) float64, best, step, reach int) int {
	const nearly, standsOut = 2.5, 3.5
	peak, end := height(best), best
	for lag := best + step; -reach <= lag && lag <= reach; lag += step {
		least := peak - nearly
		if lag != end+step {
			least = max(standsOut, peak-nearly/2)
		}
		if height(lag) > least {
			end = lag
		}
	}
	return end
}
