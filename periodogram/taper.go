package periodogram

import (
	"math"
	"slices"

	"github.com/mjibson/go-dsp/window"
	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// Taper gives the weights by which a series is multiplied before it is
// transformed. Their scale does not matter.
type Taper interface {
	// Weights returns the weights for a series of length n.
	Weights(n int) ([]float64, error)
}

// Tukey is the split cosine bell, symmetric and zero at both ends. It is the
// window of SciPy, and differs from R's spec.taper.
type Tukey struct {
	// Share is the tapered share of the series, both ends together, from 0 (no
	// taper) to 1 ([Hann]). 0.2 suits most spectra with a wide range.
	Share float64
}

// Weights implements [Taper].
func (t Tukey) Weights(n int) ([]float64, error) {
	if !(0 <= t.Share && t.Share <= 1) {
		return nil, fault.Errorf(ErrOption, "periodogram: the Tukey taper's share is %v and must be from 0 to 1", t.Share)
	}
	if err := checkTaperLen(n); err != nil {
		return nil, err
	}
	h := slices.Repeat([]float64{1}, n)
	ramp := t.Share * float64(n-1) / 2
	for i := 0; float64(i) < ramp; i++ {
		sin := math.Sin(math.Pi / 2 * float64(i) / ramp)
		h[i], h[n-1-i] = sin*sin, sin*sin
	}
	return h, nil
}

// Hann is the full cosine bell, h_t = sin²(πt/(n-1)).
type Hann struct{}

// Weights implements [Taper].
func (Hann) Weights(n int) ([]float64, error) { return Tukey{Share: 1}.Weights(n) }

// Hamming is the raised cosine h_t = 0.54 - 0.46 cos(2πt/(n-1)). It is not zero at the
// ends, so it leaks less than [Hann] to near frequencies and more to distant ones.
type Hamming struct{}

// Weights implements [Taper].
func (Hamming) Weights(n int) ([]float64, error) { return Window(window.Hamming).Weights(n) }

// Blackman is h_t = 0.42 - 0.5 cos(2πt/(n-1)) + 0.08 cos(4πt/(n-1)). It leaks less than
// [Hann], and inflates variances more.
type Blackman struct{}

// Weights implements [Taper].
func (Blackman) Weights(n int) ([]float64, error) { return Window(window.Blackman).Weights(n) }

// Bartlett is the triangle h_t = 1 - |2t/(n-1) - 1|, which is zero at both ends.
type Bartlett struct{}

// Weights implements [Taper].
func (Bartlett) Weights(n int) ([]float64, error) { return Window(window.Bartlett).Weights(n) }

// FlatTop is the sum of five cosines that gives a sinusoid the same height wherever it lies
// between two Fourier frequencies. Some of its weights are negative. It is for measuring
// peaks, and suits a fit badly, since it multiplies variances by more than 4.
type FlatTop struct{}

// Weights implements [Taper].
func (FlatTop) Weights(n int) ([]float64, error) { return Window(window.FlatTop).Weights(n) }

// Window makes a taper of the user's own function that returns n weights.
type Window func(n int) []float64

// Weights implements [Taper].
func (w Window) Weights(n int) ([]float64, error) {
	if w == nil {
		return nil, fault.Errorf(ErrOption, "periodogram: the window function is nil: leave Taper unset for no taper")
	}
	if err := checkTaperLen(n); err != nil {
		return nil, err
	}
	return w(n), nil
}

func checkTaperLen(n int) error {
	if n < MinLen {
		return fault.Errorf(ErrShort, "periodogram: a taper of length %d has no middle, and needs at least %d", n, MinLen)
	}
	return nil
}

// unitTaper returns a checked copy of t's weights, with unit sum of squares.
func unitTaper(t Taper, n int) ([]float64, error) {
	if fault.IsNil(t) {
		return nil, fault.Errorf(ErrOption, "periodogram: the taper is a nil %T: leave Taper unset for no taper", t)
	}
	h, err := t.Weights(n)
	if err != nil {
		return nil, err
	}
	if len(h) != n {
		return nil, fault.Errorf(ErrOption, "periodogram: the taper has %d weights and must have %d", len(h), n)
	}
	if i := fault.FirstNonFinite(h); i >= 0 {
		return nil, fault.Errorf(ErrOption, "periodogram: the taper's weight at index %d is %v and must be finite", i, h[i])
	}
	size := floats.Norm(h, math.Inf(1))
	if size == 0 {
		return nil, fault.Errorf(ErrOption, "periodogram: the taper's weights are all zero")
	}
	unit := make([]float64, n)
	for i, v := range h {
		unit[i] = v / size
	}
	floats.Scale(1/floats.Norm(unit, 2), unit)
	return unit, nil
}
