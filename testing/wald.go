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

func (p *problem) newWaldMetric() (*waldMetric, error) {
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

// at returns the Wald statistic for values of the tested parameters.
func (w *waldMetric) at(values []float64) float64 {
	for i, v := range values {
		w.gap[i] = v - w.estimate[i]
	}
	return dense.Solve(w.factors, w.gap)
}

func prepareWald(_ context.Context, p *problem) (procedure, error) {
	w, err := p.newWaldMetric()
	if err != nil {
		return nil, err
	}
	return func(_ context.Context, values []float64) (*Result, error) {
		return p.chiSquared(w.at(values), len(values), values), nil
	}, nil
}
