package orthogonal

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/periodogram"
)

// Rule says how a statistic and its N = 2M copies give a p-value.
type Rule int

const (
	// Rank is (1 + the number of copies at or above the statistic)/(N+1). It holds
	// its level, and cannot be below 1/(N+1).
	Rank Rule = iota

	// Smooth compares the statistic over the mean of the copies with F(ν, Nν). It
	// is continuous, and serves levels below 1/(N+1).
	Smooth

	// Empirical is the share of the copies above the statistic, the rule printed
	// in the paper. It can be 0, and rejects too often when N is small.
	Empirical

	// Quantile is the least level at which the statistic exceeds the interpolated
	// quantile of the copies. It is the rule that the paper's tables follow, and
	// has a size of 6.5% at the 5% level.
	Quantile
)

// String returns "rank", "smooth", "empirical" or "quantile".
func (r Rule) String() string {
	if r < Rank || r > Quantile {
		return fmt.Sprintf("Rule(%d)", int(r))
	}
	return [...]string{"rank", "smooth", "empirical", "quantile"}[r]
}

// Distribution is a sum of squares S = n Σ_j A(φ_j; 0)², with the copies that
// estimate its distribution when each A has mean zero. Treat it as read-only.
type Distribution struct {
	Statistic float64

	// Copies holds S for each of the 2M copies in a [Sample], in their order.
	Copies []float64

	// Terms is the number of squares in the sum, and Nu the degrees of freedom ν
	// of the scaled chi-square that matches its first two moments.
	Terms int
	Nu    float64

	// Scale is 1, unless the values of the series are so large or small (beyond
	// about 1e±50) that their fourth powers would be unsafe. Statistic and Copies
	// are then those of the series divided by Scale.
	Scale float64
}

// SumOfSquares returns the statistic of the paper's equations 29 to 31, which
// tests that the weighted periodogram of every weight has mean zero. The weights
// are as for [Weighted].
func SumOfSquares(pg *periodogram.Periodogram, weights []Weight, opts *Options) (*Distribution, error) {
	x, err := newSeries(pg, 0)
	if err != nil {
		return nil, err
	}
	shifts, err := opts.rankShifts(x.n)
	if err != nil {
		return nil, err
	}
	s, err := x.weighted(opts.context(), weights, shifts)
	if err != nil {
		return nil, err
	}
	return s.sumOfSquares(opts.context(), x.n, x.scale)
}

// sumOfSquares takes the statistics of a series of n values that was divided by scale.
func (s *Sample) sumOfSquares(ctx context.Context, n int, scale float64) (*Distribution, error) {
	d := &Distribution{
		Statistic: float64(n) * floats.Dot(s.Estimate, s.Estimate),
		Copies:    make([]float64, s.DF()), Terms: len(s.Estimate), Scale: scale,
	}
	var size float64
	for _, copies := range s.Copies {
		for i, v := range copies {
			d.Copies[i] += float64(n) * v * v
			size = max(size, math.Abs(v))
		}
	}
	total := floats.Sum(d.Copies)
	switch {
	case size == 0:
		return nil, errNoVariation
	case !(1e-280 < total && total+d.Statistic < 1e280):
		return nil, fault.Errorf(ErrNonFinite, "orthogonal: the sum of squares is beyond the range of floating-point numbers: rescale the series, or the weights or model")
	}
	b, err := squaredGram(ctx, s.Copies, total/float64(n))
	if err != nil {
		return nil, err
	}
	// ν estimates (tr Σ)²/tr Σ², with the bias of both terms removed.
	count := float64(s.DF())
	d.Nu = float64(d.Terms)
	if count*b > 1 {
		d.Nu = min(max((count+1-2*b)/(count*b-1), 1), d.Nu)
	}
	return d, nil
}

// squaredGram returns the sum of the squares of gram(vectors, divisor). That is
// the same for the transposed vectors, so it works on the smaller matrix.
func squaredGram(ctx context.Context, vectors [][]float64, divisor float64) (float64, error) {
	if size := len(vectors[0]); size < len(vectors) {
		transposed := make([][]float64, size)
		for _, v := range vectors {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			for i, c := range v {
				transposed[i] = append(transposed[i], c)
			}
		}
		vectors = transposed
	}
	g, err := gram(ctx, vectors, divisor)
	return floats.Dot(g, g), err
}

// PValue returns the p-value of the statistic by the given rule, or NaN for an
// unknown one or without copies. The paper's two rules reject when it is strictly below
// the level.
func (d *Distribution) PValue(rule Rule) float64 {
	count := float64(len(d.Copies))
	if count == 0 {
		return math.NaN()
	}
	switch rule {
	case Rank:
		return float64(1+floats.Count(func(v float64) bool { return v >= d.Statistic }, d.Copies)) / (count + 1)
	case Smooth:
		return tail.F(d.Statistic/(floats.Sum(d.Copies)/count), d.Nu, count*d.Nu)
	case Empirical:
		return float64(floats.Count(func(v float64) bool { return v > d.Statistic }, d.Copies)) / count
	case Quantile:
		sorted := slices.Sorted(slices.Values(d.Copies))
		switch below, _ := slices.BinarySearch(sorted, d.Statistic); below {
		case 0:
			return 1
		case len(sorted):
			return 0
		default:
			gap := (sorted[below] - d.Statistic) / (sorted[below] - sorted[below-1])
			return (float64(len(sorted)-1-below) + gap) / (count - 1)
		}
	}
	return math.NaN()
}

// Quantile returns the p quantile of the copies, interpolated as by R's default,
// or NaN unless 0 ≤ p ≤ 1.
func (d *Distribution) Quantile(p float64) float64 {
	if !(0 <= p && p <= 1) || len(d.Copies) < 2 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(d.Copies))
	position := p * float64(len(sorted)-1)
	i := min(int(position), len(sorted)-2)
	return sorted[i] + (position-float64(i))*(sorted[i+1]-sorted[i])
}

// String formats the statistic with its p-value by each rule.
func (d *Distribution) String() string {
	rows := [][]string{{"rule", "p-value"}}
	for rule := Rank; rule <= Quantile; rule++ {
		rows = append(rows, []string{rule.String(), report.Number(d.PValue(rule), 4)})
	}
	return fmt.Sprintf("Sum of %d squares: %.5g, against %d copies\n%s", d.Terms, d.Statistic, len(d.Copies), report.Table(rows))
}
