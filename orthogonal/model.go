package orthogonal

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// varianceName names σ² among the parameters.
const varianceName = "sigma2"

// model is a spectrum on the whole circle, k = 0, ..., n-1. Slot 0 copies slot 1,
// so that long memory leaves it finite.
type model struct {
	n    int
	logF []float64

	// names and grad hold each parameter that is not known, and the derivative of
	// ln f in it. If σ² is one it comes last, and its derivative is in ln σ².
	names []string
	grad  [][]float64

	// pole is the k ≤ n/2 that lies on the model's pole, or 0. As in a fit, that
	// frequency is left out: its gradient and its 1/f count as zero.
	pole int
}

// newModel returns the spectrum of p/scale, with every parameter unknown.
func newModel(p spectral.Process, n int, scale float64) (*model, error) {
	space, err := spectral.SpaceOf(p.Model)
	if err != nil {
		return nil, err
	}
	m := &model{n: n, names: space.Names}
	if k := int(math.Round(space.Pole / frequency(1, n))); k <= n/2 && math.Abs(frequency(k, n)-space.Pole) < 0.1*frequency(1, n) {
		m.pole = k
	}
	var freq []float64
	for k := 1; k <= n/2; k++ {
		if k != m.pole {
			freq = append(freq, frequency(k, n))
		}
	}
	if len(freq) == 0 {
		return nil, fault.Errorf(ErrShort, "orthogonal: the only frequency of the series lies on the pole of %v: at least 4 values are needed", p.Model)
	}
	if _, err := p.Density(nil); err != nil { // checks the parameters
		return nil, err
	}
	logG, grad := make([]float64, len(freq)), make([]float64, len(freq)*len(p.Params))
	p.Model.Bind(freq).LogShape(logG, grad, p.Params)
	if i := fault.FirstNonFinite(slices.Concat(logG, grad)); i >= 0 {
		return nil, fault.Errorf(ErrNonFinite, "orthogonal: the spectrum of %v at %v is zero or not finite at frequency %.4g: use values further from a unit root", p.Model, p.Params, freq[i%len(freq)])
	}
	floats.AddConst(math.Log(cmp.Or(p.Sigma2, 1))-math.Log(2*math.Pi)-2*math.Log(scale), logG)
	m.logF = m.spread(logG, logG[min(max(m.pole-1, 0), len(logG)-1)])
	for column := range slices.Chunk(grad, len(freq)) {
		m.grad = append(m.grad, m.spread(column, 0))
	}
	m.names, m.grad = append(m.names, varianceName), append(m.grad, m.spread(slices.Repeat([]float64{1}, len(freq)), 0))
	return m, nil
}

// spread lays values at the frequencies in (0, π] round the circle, with atPole
// in the slot that they leave out.
func (m *model) spread(half []float64, atPole float64) []float64 {
	whole := append(make([]float64, 1, m.n), half...)
	if m.pole > 0 {
		whole = slices.Insert(whole, m.pole, atPole)
	}
	for k := len(whole); k < m.n; k++ {
		whole = append(whole, whole[m.n-k])
	}
	whole[0] = whole[1]
	return whole
}

// fittedModel returns the series of a fit, and its model at the values params of
// all the parameters, or at the estimate if that is nil. Unless σ² is known, it is
// the best for those values.
func fittedModel(fit *whittle.Result, params []float64) (series, *model, error) {
	if fit == nil || len(fit.Freq) == 0 || len(fit.Fixed) != len(fit.Estimate) {
		return series{}, nil, fault.Errorf(ErrOption, "orthogonal: the fit is nil or incomplete: make it with whittle.Fit")
	}
	x, err := newSeries(fit.Periodogram)
	if err != nil {
		return x, nil, err
	}
	p := spectral.Process{Model: fit.Model, Params: fit.Estimate}
	if params != nil {
		p.Params = params
	}
	if fit.KnownSigma2 {
		p.Sigma2 = fit.Sigma2
	}
	m, err := newModel(p, x.n, x.scale)
	if err != nil {
		return x, nil, err
	}
	if !fit.KnownSigma2 {
		m.fitLevel(x)
	}
	for a, known := range slices.Backward(append(slices.Clone(fit.Fixed), fit.KnownSigma2)) {
		if known {
			m.names, m.grad = slices.Delete(m.names, a, a+1), slices.Delete(m.grad, a, a+1)
		}
	}
	return x, m, nil
}

// fitLevel scales f so that I/f has mean 1 over the ordinates of a fit. The
// fit's own σ² will not do, since that can overflow.
func (m *model) fitLevel(x series) {
	var logRatio []float64
	for i, ordinate := range x.pg.Ordinates {
		if i+1 != m.pole {
			logRatio = append(logRatio, math.Log(ordinate)-m.logF[i+1])
		}
	}
	floats.AddConst(floats.LogSumExp(logRatio)-math.Log(float64(len(logRatio)))+2*math.Log(x.pg.Scale/x.scale), m.logF)
}

// divide overwrites z_k with z_k/f_k^power, and returns z.
func (m *model) divide(z []complex128, power float64) []complex128 {
	for k, logF := range m.logF {
		z[k] *= complex(math.Exp(-power*logF), 0)
	}
	if m.pole > 0 {
		z[m.pole], z[m.n-m.pole] = 0, 0
	}
	return z
}

// information returns W = (1/n) Σ_{k>0} s_k s_k', where s is the gradient of ln f.
func (m *model) information() []float64 {
	columns := make([][]float64, len(m.grad))
	for a, s := range m.grad {
		columns[a] = s[1:]
	}
	return gram(columns, float64(m.n))
}

// shapes returns the number of unknown parameters other than σ².
func (m *model) shapes(fit *whittle.Result) int {
	if fit.KnownSigma2 {
		return len(m.names)
	}
	return len(m.names) - 1
}
