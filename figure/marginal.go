package figure

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/saddlepoint"
)

// univariate is the law of one parameter.
type univariate interface {
	distuv.Quantiler
	Prob(float64) float64
}

// marginals returns a function that gives the law of each coordinate of a density.
func marginals(ctx context.Context, density saddlepoint.Density, opts *saddlepoint.Options) (func(a int) (univariate, error), error) {
	if mean, _ := density.Normal(); len(mean) == 1 {
		return func(int) (univariate, error) { return saddlepoint.Normalize(ctx, density) }, nil
	}
	sample, err := saddlepoint.Draw(ctx, density, opts)
	return func(a int) (univariate, error) {
		law, err := sample.Law(func(i int) float64 { return sample.Point(i)[a] })
		if err != nil {
			return nil, err
		}
		interquartile := law.Quantile(0.75) - law.Quantile(0.25)
		halfWidth := max(interquartile/6, math.SmallestNonzeroFloat64)
		return smoothed{
			Law: law, sample: sample, coordinate: a,
			low: law.Quantile(0), high: law.Quantile(1), halfWidth: halfWidth,
		}, nil
	}, err
}

// smoothed gives a density to one coordinate of a sample, by a biweight kernel. That
// is reflected at the ends of the sample, so that no mass crosses a bound.
type smoothed struct {
	*saddlepoint.Law
	sample               *saddlepoint.Sample
	coordinate           int
	low, high, halfWidth float64
}

func (s smoothed) Prob(x float64) float64 {
	if x < s.low || x > s.high {
		return 0
	}
	return s.kernelSum(x) + s.kernelSum(2*s.low-x) + s.kernelSum(2*s.high-x)
}

func (s smoothed) kernelSum(x float64) (sum float64) {
	if x < s.low-s.halfWidth || x > s.high+s.halfWidth {
		return 0
	}
	for i, weight := range s.sample.Weights {
		if gap := s.sample.Point(i)[s.coordinate] - x; math.Abs(gap) < s.halfWidth {
			u := gap / s.halfWidth
			sum += weight * (1 - u*u) * (1 - u*u)
		}
	}
	return sum * 15 / 16 / s.halfWidth
}
