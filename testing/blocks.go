package testing

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/parallel"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/periodogram"
)

// blockBootstrap compares the length of the vector of autocovariances with its
// distance from those of replicates, each joined from moving blocks.
func (o *PortmanteauOptions) blockBootstrap(ctx context.Context, pg *periodogram.Periodogram) (*Result, error) {
	// The draws are checked and ranked as those of a two-sided test of one parameter.
	p := problem{Options: Options{Draws: o.Draws, Workers: o.Workers}, estimate: []float64{0}}
	if err := p.resolve(); err != nil {
		return nil, err
	}
	n := pg.Len()
	size := cmp.Or(o.BlockLen, max(min(int(2*math.Sqrt(float64(n))), n/2), o.Lags+1))
	switch {
	case size < 1:
		return nil, fault.Errorf(ErrOption, "testing: the length of a block is %d and must be at least 1", size)
	case size > n/2:
		return nil, fault.Errorf(ErrShort, "testing: the series has %d values, and blocks of %d need at least %d: use shorter blocks, or fewer lags", n, size, 2*uint64(size))
	}
	x, deviation := standardize(pg)
	rho := meanProducts(make([]float64, o.Lags), x)

	roots := make([]float64, p.resampling().Draws)
	loop := parallel.Loop{N: len(roots), Block: parallel.BlockFor(n), Seed: o.Seed, Workers: o.Workers, Progress: o.Progress}
	err := loop.Run(ctx, func() parallel.Body {
		replicate, drawn := vec.Make(n), vec.Make(o.Lags)
		return func(i int, rng *rand.Rand) {
			for t := 0; t < n; t += size {
				copy(replicate[t:], x[rng.IntN(n-size+1):][:size])
			}
			vec.Affine(replicate, replicate, 1, -vec.Sum(replicate)/float64(n))
			roots[i] = math.Sqrt(float64(n)) * floats.Distance(meanProducts(drawn, replicate), rho, 2)
		}
	})
	if err != nil {
		return nil, err
	}
	r := p.ranked(float64(n)*vec.Dot(rho, rho), 0, p.estimate, roots)
	if inUnits := r.Statistic * math.Pow(deviation, 4); 1e-70 < deviation && deviation < 1e70 {
		r.Statistic = inUnits
	} else {
		r.warn("the statistic is that of the series over its standard deviation, since its own would be out of range; the p-value is not affected")
	}
	if size <= 2*o.Lags {
		r.warn("blocks of %d values keep little of the correlation at lag %d, which makes the test very conservative: use longer blocks, or fewer lags", size, o.Lags)
	}
	return r, nil
}
