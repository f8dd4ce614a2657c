package spbb

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/saddlepoint/quadform"
)

// Leakage correlates the coefficients of a block. Each correlation is small, but
// they have one sign over long stretches, and under strong memory their sum
// dominates the variance of the score. They vary smoothly with the two
// frequencies, except near 0 and π.
//
// So take them to be constant over groups of neighbours. A group of b
// standardised coefficients with correlation ρ has a mean direction, with
// variance 1 + (b-1)ρ, and b - 1 others with variance 1 - ρ that are
// independent of everything. Only the O(log n) means need an eigenproblem.
// Groups of one give the exact law.

// group is a run of an odd number of frequencies.
type group struct{ first, size int }

func (g group) middle() int { return g.first + g.size/2 }

// grouping is a covariance together with a partition of its frequencies.
type grouping struct {
	*fourierCovariance
	groups []group
}

// grouped partitions the frequencies: into single ones, or if coarse into groups
// whose size is about a fifth of their distance from the nearer end.
func (c *fourierCovariance) grouped(coarse bool) grouping {
	m := len(c.sine)
	var groups []group
	for first := 0; first < m; {
		size := 1
		if coarse {
			size += 2 * (min(first, m-first) / 10)
		}
		groups = append(groups, group{first, size})
		first += size
	}
	return grouping{c, groups}
}

// canonical returns the weights of Σ a_j I_j on standard normal squares.
func (g grouping) canonical(a []float64) ([]float64, error) {
	lambda := make([]float64, 0, 2*len(a))
	for _, b := range [...]block{cosines, sines} {
		cov := g.meanCovariance(b)
		means := make([]float64, len(g.groups))
		for i, run := range g.groups {
			start := len(lambda)
			for j := run.first; j < run.first+run.size; j++ {
				lambda = append(lambda, a[j]*g.at(b, j, j))
			}
			weights := lambda[start:]
			means[i] = floats.Sum(weights) / float64(run.size)
			lambda = lambda[:len(lambda)-1]
			if others := float64(run.size - 1); others > 0 {
				spreadOver(weights, means[i], (float64(run.size)-cov.At(i, i))/others)
			}
		}
		form, err := canonicalNear(means, cov)
		if err != nil {
			return nil, err
		}
		lambda = append(lambda, form.Weights()...)
	}
	return lambda, nil
}

// spreadOver overwrites all but the last of a group's weights with those of the
// directions other than its mean, which have the given variance. They lie between
// the old ones, and have the same average, so that the mean of Ψ stays exact.
func spreadOver(weights []float64, mean, variance float64) {
	others := weights[:len(weights)-1]
	for j := range others {
		others[j] = (weights[j] + weights[j+1]) / 2
	}
	floats.AddConst(mean-floats.Sum(others)/float64(len(others)), others)
	floats.Scale(variance, others)
}

// meanCovariance returns the covariance of the groups' mean directions.
func (g grouping) meanCovariance(b block) *mat.SymDense {
	scale := make([]float64, len(g.groups))
	cov := mat.NewSymDense(len(scale), nil)
	for i, run := range g.groups {
		j := run.middle()
		scale[i] = math.Sqrt(float64(run.size) / g.at(b, j, j))
		for k, other := range g.groups[:i] {
			cov.SetSym(k, i, scale[i]*scale[k]*g.at(b, j, other.middle()))
		}
		variance := 1.0
		if run.size > 1 {
			variance += float64(run.size-1) * g.at(b, j-1, j+1) / math.Sqrt(g.at(b, j-1, j-1)*g.at(b, j+1, j+1))
		}
		cov.SetSym(i, i, variance)
	}
	return cov
}

// canonicalNear returns the law of Σ weights_i y_i². Where the exact covariance
// is nearly singular, grouping can leave it slightly indefinite, and it gets the
// least ridge that mends that.
func canonicalNear(weights []float64, cov *mat.SymDense) (*quadform.Form, error) {
	for ridge := 1e-8; ; ridge *= 4 {
		form, err := quadform.Canonical(diagonal(weights), quadform.Normal{Cov: cov})
		if !errors.Is(err, ErrSingular) || ridge > 0.1 {
			return form, err
		}
		for i := range weights {
			cov.SetSym(i, i, cov.At(i, i)+ridge)
		}
	}
}
