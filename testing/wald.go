package testing

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fdinfer/fdinfer/internal/dense"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/whittle"
)

// waldMetric measures distances from the estimate, by the tested block of its
// covariance.
type waldMetric struct {
	estimate, factors, gap []float64
}

// newWaldMetric takes the covariance given the nuisance parameters if they are held.
func (p *problem) newWaldMetric(held bool) (*waldMetric, error) {
	var (
		cov *mat.SymDense
		err error
	)
	switch kind := p.covariance(); {
	case p.fit != nil:
		cov, err = p.fit.CovarianceMatrix(kind)
	case kind == whittle.Sandwich:
		cov, err = p.eq.Sandwich()
	default:
		err = fault.Errorf(ErrModel,
			"testing: the %v covariance needs a Whittle fit: use the sandwich for your own equations", kind)
	}
	if err != nil {
		return nil, err
	}
	if held {
		cov = conditioned(cov, p.nuisance)
	}
	w := &waldMetric{estimate: p.estimate, gap: slices.Clone(p.estimate)}
	for _, a := range p.tested {
		for _, b := range p.tested {
			w.factors = append(w.factors, cov.At(a, b))
		}
	}
	if !dense.Factor(w.factors, len(p.tested)) {
		return nil, fault.Errorf(ErrSingular,
			"testing: the covariance of the tested parameters is singular: test fewer, or use wild-lr")
	}
	return w, nil
}

// conditioned returns the covariance of a normal vector given the values at some positions.
// The inverse of its other block is that block of the inverse of cov.
func conditioned(cov *mat.SymDense, given []int) *mat.SymDense {
	for _, a := range given {
		column := mat.NewVecDense(cov.SymmetricDim(), mat.Col(nil, a, cov))
		next := new(mat.SymDense)
		next.SymRankOne(cov, -1/cov.At(a, a), column)
		cov = next
	}
	return cov
}

// at returns the Wald statistic for values of the tested parameters.
func (w *waldMetric) at(values []float64) float64 {
	for i, v := range values {
		w.gap[i] = v - w.estimate[i]
	}
	return dense.Solve(w.factors, w.gap)
}

func prepareWald(_ context.Context, p *problem) (procedure, error) {
	w, err := p.newWaldMetric(false)
	if err != nil {
		return nil, err
	}
	return func(_ context.Context, values []float64) (*Result, error) {
		return p.chiSquared(w.at(values), len(values), values), nil
	}, nil
}
