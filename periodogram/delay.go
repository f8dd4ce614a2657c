package periodogram

import (
	"math"
	"math/cmplx"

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

func findDelay(pair [2]*member) (Delay, error) {
	const tapered = 0.2 // enough for a random walk, whose ends would otherwise set every phase
	var pgs [2]*Periodogram
	for i, member := range pair {
		var err error
		if pgs[i], err = New(member.values, &Options{Taper: Tukey{Share: tapered}}); err != nil {
			return Delay{}, err
		}
	}
	n := pgs[0].Len()
	phases := make([]complex128, n)
	for j := 1; 2*j < n; j++ {
		phases[j] = cmplx.Rect(1, cmplx.Phase(pgs[0].DFT[j]*cmplx.Conj(pgs[1].DFT[j])))
	}
	for _, member := range pair {
		for _, position := range member.pg.Emptied() {
			j, _ := fourierIndex(member.pg.Freq[position], n)
			phases[j] = 0
		}
	}
	// In independent series each cosine has the variance 1/2, and the taper correlates neighbours.
	stdErr := math.Sqrt(pgs[0].Kappa * float64(len(pgs[0].Freq)) / 2)
	sums, reach := fft.NewComplex(n).Transform(phases), n/4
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

	// A rival lag must itself stand out, or some far one would always come near a low peak by chance.
	const nearly, standsOut, adjacent = 2.5, 3.5, 1
	d.Lower, d.Upper = d.Steps, d.Steps
	for _, side := range []struct {
		end  *int
		step int
	}{{&d.Lower, -1}, {&d.Upper, 1}} {
		for lag := d.Steps + side.step; -reach <= lag && lag <= reach; lag += side.step {
			isNext := (lag-*side.end)*side.step == adjacent
			if h := height(lag); h > peak-nearly && (isNext || h > max(standsOut, peak-nearly/2)) {
				*side.end = lag
			}
		}
	}
	return d, nil
}
