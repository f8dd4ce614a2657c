package periodogram

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// DPSS is the first discrete prolate spheroidal sequence of Slepian (1978):
// of all tapers, the one that keeps most of its energy within NW Fourier
// frequencies of the centre. Its weights have unit sum of squares, and cost O(n).
type DPSS struct {
	// NW is the product of length and half-bandwidth, strictly between 0 and
	// n/2. Usual values are 2 to 4.
	NW float64
}

// Weights implements [Taper].
func (d DPSS) Weights(n int) ([]float64, error) {
	if !(d.NW > 0 && fault.Finite(d.NW)) {
		return nil, fault.Errorf(ErrOption, "periodogram: the DPSS taper's NW is %v and must be above 0 and below half the length", d.NW)
	}
	if err := checkTaperLen(n); err != nil {
		return nil, err
	}
	if 2*d.NW >= float64(n) {
		return nil, fault.Errorf(ErrOption, "periodogram: the DPSS taper's NW is %v and must be below n/2 = %v: lower it, or give at least %.0f values",
			d.NW, float64(n)/2, math.Floor(2*d.NW)+1)
	}
	h := slepianMatrix(n, d.NW).eigenvector(0)
	if floats.Sum(h) < 0 {
		floats.Scale(-1, h)
	}
	return h, nil
}

// tridiagonal is a symmetric matrix; off[t] joins rows t-1 and t, and off[0] is 0.
type tridiagonal struct{ diag, off []float64 }

// slepianMatrix returns a matrix whose eigenvectors, by increasing eigenvalue,
// are the Slepian sequences. It is (n²-1)/4 times the identity less the usual
// one (Percival and Walden, 1993), which puts the wanted eigenvalues near zero.
func slepianMatrix(n int, nw float64) tridiagonal {
	m := tridiagonal{diag: make([]float64, n), off: make([]float64, n)}
	sin := math.Sin(math.Pi * nw / float64(n))
	for t := range n {
		m.off[t] = -float64(t) * float64(n-t) / 2
	}
	for t := range n {
		centred := float64(n-1-2*t) / 2
		m.diag[t] = 2*sin*sin*centred*centred - m.off[t] - m.off[(t+1)%n]
	}
	return m
}

// pivots stores the pivots of m - shift·I, and returns how many are negative,
// which is the number of eigenvalues below shift.
func (m tridiagonal) pivots(dst []float64, shift float64) (below int) {
	pivot := 1.0
	for t, d := range m.diag {
		pivot = d - shift - m.off[t]*m.off[t]/pivot
		if pivot == 0 {
			pivot = 0x1p-52 * (1 + math.Abs(d))
		}
		if pivot < 0 {
			below++
		}
		dst[t] = pivot
	}
	return below
}

// eigenvector returns the unit eigenvector for the eigenvalue of the given rank,
// counted from the lowest, by bisection and inverse iteration. m must be
// positive semidefinite.
func (m tridiagonal) eigenvector(rank int) []float64 {
	n := len(m.diag)
	pivots := make([]float64, n)
	low, high := -1.0, 1.0
	for m.pivots(pivots, high) <= rank {
		low, high = high, 4*high
	}
	for high-low > 1e-7*max(1, high) {
		if middle := (low + high) / 2; m.pivots(pivots, middle) <= rank {
			low = middle
		} else {
			high = middle
		}
	}
	m.pivots(pivots, low)
	// The sequences are even and odd in turn, and a ramp has a part of each kind.
	v := floats.Span(make([]float64, n), 0, 1)
	for range 4 {
		for t := 1; t < n; t++ {
			v[t] -= m.off[t] / pivots[t-1] * v[t-1]
		}
		v[n-1] /= pivots[n-1]
		for t := n - 2; t >= 0; t-- {
			v[t] = (v[t] - m.off[t+1]*v[t+1]) / pivots[t]
		}
		floats.Scale(1/floats.Norm(v, 2), v)
	}
	return v
}
