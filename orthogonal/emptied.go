package orthogonal

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/periodogram"
)

// This file allows for the frequencies that seasonal means or regressors have emptied.

// emptiedOf returns the k ≤ n/2 of those frequencies. The periodogram must be whole.
func emptiedOf(pg *periodogram.Periodogram) (emptied []int) {
	for _, position := range pg.Emptied() {
		emptied = append(emptied, position+1)
	}
	if period := pg.Prepared().Period; period > 0 && period%2 == 0 && pg.Len()%2 == 0 {
		emptied = append(emptied, pg.Len()/2)
	}
	return emptied
}

// multiplicity returns how often frequency k ≤ n/2 occurs round the circle.
func (x series) multiplicity(k int) float64 {
	if 2*k == x.n {
		return 1
	}
	return 2
}

// lostShare returns the share of the circle that is emptied.
func (x series) lostShare() (share float64) {
	for _, k := range x.emptied {
		share += x.multiplicity(k) / float64(x.n)
	}
	return share
}

// copyInflation returns the variance of a statistic over that of its copy at a shift. The statistic
// lacks a term for each emptied frequency. The copy, whose terms each join two frequencies, lacks two,
// unless the shift takes one emptied frequency to another.
func (x series) copyInflation(shift int) float64 {
	if x.emptied == nil {
		return 1
	}
	lost, paired := map[int]bool{}, 0
	for _, k := range x.emptied {
		lost[k], lost[x.n-k] = true, true
	}
	for k := range lost {
		if lost[(k+shift)%x.n] {
			paired++
		}
	}
	return float64(x.n-len(lost)) / float64(max(1, x.n-2*len(lost)+paired))
}

// restoreCopies gives the copies of a sample the variance of its statistics.
func (x series) restoreCopies(s *Sample) {
	if x.emptied == nil {
		return
	}
	for i := range s.DF() {
		factor := math.Sqrt(x.copyInflation(i/2 + 1))
		for _, copies := range s.Copies {
			copies[i] *= factor
		}
	}
}

// restoreLagged allows for the emptied frequencies in a sample of the autocovariances of values that
// should be white. Each estimate gets the terms that it lacks, at the mean of the other ordinates.
func (x series) restoreLagged(s *Sample, left, right []float64) {
	if x.emptied == nil {
		return
	}
	n := float64(x.n)
	level := floats.Dot(left, right) / (2 * math.Pi * n * (1 - x.lostShare()))
	for j := range s.Estimate {
		for _, k := range x.emptied {
			s.Estimate[j] += level * x.multiplicity(k) * math.Cos(float64(j+1)*frequency(k, x.n)) / n
		}
	}
	x.restoreCopies(s)
}
