package whittle

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// BoostOptions adjusts [Boost]. A nil *BoostOptions means the defaults.
type BoostOptions struct {
	// Rate is the share ν of each step that is taken, in (0, 1]. The default is 0.1.
	Rate float64

	// Steps is the length of the path, at most a million. The default is 500.
	Steps int

	// Holdout is the periodogram of other data from the same process, of any
	// length. It is needed to stop by [Validation].
	Holdout *periodogram.Periodogram

	// Progress, unless nil, is called after each step.
	Progress func(done, total int)
}

// BoostOrder returns the usual order of a model for [Boost] or a penalty:
// m^0.6 for m ordinates, rounded down, or less if the terms would number more than
// [spectral.MaxTerms] or take over a gigabyte.
func BoostOrder(pg *periodogram.Periodogram) int {
	if pg == nil {
		return 0
	}
	m := len(pg.Freq)
	return max(0, min(int(math.Pow(float64(m), 0.6)+1e-9), m-4, spectral.MaxTerms, maxTabled/(m+1)-1))
}

// Boost smooths the log spectrum by gradient boosting (Proietti and Luati,
// equations 17 and 18). From a constant, each step finds the one term whose Newton
// step would lower the deviance most, and takes a small share of that step. Terms
// that are never picked stay at zero. [Boosting.Stop] chooses a point on the path.
//
// The model is log-linear, and its order generous: nil means FEXP of order
// [BoostOrder]. A step costs one exponential for each term and ordinate.
//
// Boosting is a smoother, and its d is not an estimate of memory. The pole's term
// is picked early and takes whatever rise there is at low frequencies: for an AR(1)
// with φ = 0.9, which has no long memory, d comes out near 0.46.
func Boost(
	ctx context.Context, pg *periodogram.Periodogram, model spectral.Model, opts *BoostOptions,
) (*Boosting, error) {
	if opts == nil {
		opts = new(BoostOptions)
	}
	rate, steps := cmp.Or(opts.Rate, 0.1), cmp.Or(opts.Steps, 500)
	switch {
	case !(0 < rate && rate <= 1):
		return nil, fault.Errorf(ErrOption, "whittle: the rate of boosting is %v and must be above 0 and at most 1", rate)
	case steps < 1 || steps > 1e6:
		return nil, fault.Errorf(ErrOption, "whittle: the number of boosting steps is %d and must be from 1 to 1000000",
			steps)
	case model == nil:
		model = spectral.FEXP{K: BoostOrder(pg)}
	}
	l, err := newLinear(pg, model)
	if err != nil {
		return nil, err
	}
	logs, err := l.logOrdinates(len(l.y))
	if err != nil {
		return nil, err
	}
	b := &Boosting{
		Names: append([]string{"c0"}, l.space.Names...), DF: []float64{1},
		model: model.String(), n: pg.Len(), kappa: pg.Kappa, linear: l, start: vec.Sum(logs) / float64(len(logs)),
	}
	var holdout linear
	if opts.Holdout != nil {
		if holdout, err = l.on(opts.Holdout); err != nil {
			return nil, fmt.Errorf("%w (in the hold-out periodogram)", err)
		}
	}
	c := newCurve(l, b.start)
	b.Deviance = []float64{c.deviance}
	for i := range steps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		term, step, df := c.bestStep()
		c.move(term, rate*step)
		if !fault.Finite(c.deviance) || !fault.Finite(df) {
			return nil, fault.Errorf(ErrNumerical, "whittle: boosting diverged at step %d: use a lower rate", i+1)
		}
		b.Picks, b.Changes = append(b.Picks, term), append(b.Changes, rate*step)
		b.Deviance, b.DF = append(b.Deviance, c.deviance), append(b.DF, b.DF[i]+rate*df)
		if opts.Progress != nil {
			opts.Progress(i+1, steps)
		}
	}
	if opts.Holdout != nil {
		b.validate(newCurve(holdout, b.start))
	}
	return b, nil
}

// on returns the same model on other data, which need not suffice to fit it.
func (l linear) on(pg *periodogram.Periodogram) (linear, error) {
	if err := checkComplete(pg); err != nil {
		return linear{}, err
	}
	pg, _ = pg.AsAnomalies()
	p := &problem{pg: pg, model: l.model, likelihood: l.likelihood, space: l.space}
	if p.chooseOrdinates(); len(p.freq) == 0 {
		return linear{}, fault.Errorf(ErrShort, "whittle: the only ordinate is on the pole: give at least 5 values")
	}
	if err := p.setUnit(0); err != nil {
		return linear{}, err
	}
	return p.linear()
}

func (b *Boosting) validate(c *curve) {
	b.Holdout = []float64{c.deviance}
	for i, term := range b.Picks {
		c.move(term, b.Changes[i])
		b.Holdout = append(b.Holdout, c.deviance)
	}
}

// curve is a log spectrum at the frequencies of a periodogram.
type curve struct {
	terms          [][]float64 // the constant, and then the columns
	sums, squares  []float64   // of each term
	y, logF, ratio []float64   // ratio = y/exp(logF)
	level          float64
	deviance       float64
	shift, moved   []float64
}

func newCurve(l linear, c0 float64) *curve {
	m := len(l.y)
	c := &curve{
		terms: slices.AppendSeq([][]float64{slices.Repeat([]float64{1}, m)}, slices.Chunk(l.cols, m)),
		y:     l.y, level: l.level(),
		logF: make([]float64, m), ratio: make([]float64, m), shift: make([]float64, m), moved: make([]float64, m),
	}
	for _, z := range c.terms {
		c.sums, c.squares = append(c.sums, vec.Sum(z)), append(c.squares, vec.Dot(z, z))
	}
	c.move(0, c0-c.level)
	return c
}

func (c *curve) move(term int, step float64) {
	floats.AddScaled(c.logF, step, c.terms[term])
	ratios, logs := vec.Ratio(c.ratio, c.y, c.logF, 0)
	c.deviance = 2 * (ratios + logs + float64(len(c.y))*c.level)
}

// bestStep returns the term whose full Newton step leaves the least deviance,
// that step, and its degrees of freedom. Ranking by the quadratic model of the
// deviance would be cheaper, but gives another path.
func (c *curve) bestStep() (term int, step, df float64) {
	least := math.Inf(1)
	var first, second [1]float64
	step = math.NaN()
	for a, z := range c.terms {
		vec.Moments(first[:], second[:], c.ratio, z)
		full := (first[0] - c.sums[a]) / second[0]
		vec.Affine(c.shift, z, full, 0)
		if ratios, logs := vec.Ratio(c.moved, c.ratio, c.shift, 0); ratios+logs < least {
			least, term, step, df = ratios+logs, a, full, c.squares[a]/second[0]
		}
	}
	return term, step, df
}
