package orthogonal

import (
	"cmp"
	"context"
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

	// omitted holds the k ≤ n/2 that are left out, in order. Their gradient and
	// their 1/f count as zero.
	omitted []int
}

// newModel returns the spectrum of p/scale, with every parameter unknown. As a
// fit does, it omits the frequencies on the model's poles. dropped holds the
// positions of any ordinates that a fit has left out, whose bounds may fix more poles.
func newModel(p spectral.Process, n int, scale float64, dropped ...int) (*model, error) {
	space, err := spectral.SpaceOf(p.Model)
	if err != nil {
		return nil, err
	}
	if _, err := p.Density(nil); err != nil { // checks the parameters
		return nil, err
	}
	m := &model{n: n, names: append(space.Names, varianceName)}
	freq := m.omitPoles(p.Model, space, dropped)
	if len(freq) == 0 {
		return nil, fault.Errorf(ErrShort, "orthogonal: every frequency of the series lies on a pole of %v: "+
			"at least 4 values are needed, and more with several poles", p.Model)
	}
	// The columns are ln f, its gradient, and a last derivative of 1 in ln σ².
	size, k := len(freq), len(p.Params)
	columns := slices.Repeat([]float64{1}, (k+2)*size)
	logF := columns[:size]
	p.Model.Bind(freq).LogShape(logF, columns[size:(k+1)*size], p.Params)
	if i := fault.FirstNonFinite(columns); i >= 0 {
		return nil, fault.Errorf(ErrNonFinite, "orthogonal: the spectrum of %v at %v is zero or not finite at frequency %.4g: use values further from a unit root",
			p.Model, p.Params, freq[i%size])
	}
	floats.AddConst(math.Log(cmp.Or(p.Sigma2, 1))-math.Log(2*math.Pi)-2*math.Log(scale), logF)
	m.logF = m.spread(logF)
	for column := range slices.Chunk(columns[size:], size) {
		m.grad = append(m.grad, m.spread(column))
	}
	m.clearOmitted()
	return m, nil
}

// omitPoles sets the frequencies that are left out, and returns the others in (0, π].
func (m *model) omitPoles(model spectral.Model, space spectral.Space, dropped []int) (kept []float64) {
	freq := make([]float64, m.n/2)
	for j := range freq {
		freq[j] = frequency(j+1, m.n)
	}
	onPoles := slices.Concat(spectral.OnPoles(model, space, freq, frequency(1, m.n)), dropped)
	for j, w := range freq {
		if slices.Contains(onPoles, j) {
			m.omitted = append(m.omitted, j+1)
		} else {
			kept = append(kept, w)
		}
	}
	return kept
}

// spread lays values at the frequencies in (0, π] round the circle. A slot that
// they leave out copies its neighbour.
func (m *model) spread(half []float64) []float64 {
	whole := append(append(make([]float64, 0, m.n), half[0]), half...)
	for _, k := range m.omitted {
		whole = slices.Insert(whole, k, whole[k-1])
	}
	for k := len(whole); k < m.n; k++ {
		whole = append(whole, whole[m.n-k])
	}
	return whole
}

func (m *model) clearOmitted() {
	for _, k := range m.omitted {
		for _, s := range m.grad {
			s[k], s[m.n-k] = 0, 0
		}
	}
}

// guardNyquist omits the frequency π if the spectrum there is more than twice, or
// less than half, that at the next. A fit does not see π, so it can put a root all
// but on it, and that one term would then decide every sum.
func (m *model) guardNyquist() {
	if k := m.n / 2; m.n%2 == 0 && math.Abs(m.logF[k]-m.logF[k-1]) > math.Ln2 {
		m.logF[k] = m.logF[k-1]
		m.omitted = append(m.omitted, k)
		m.clearOmitted()
	}
}

// fittedModel returns the series of a fit, and its model at the values params of
// all the parameters, or at the estimate if that is nil. Unless σ² is known, it is
// the best for those values.
func fittedModel(fit *whittle.Result, params []float64) (series, *model, error) {
	if fit == nil || fit.Periodogram == nil || len(fit.Freq) == 0 || len(fit.Fixed) != len(fit.Estimate) {
		return series{}, nil, fault.Errorf(ErrOption,
			"orthogonal: the fit is nil, incomplete or decoded: make it with whittle.Fit")
	}
	if err := fit.Traits().Check(method, whittle.Regressed); err != nil {
		return series{}, nil, err
	}
	x, err := newSeries(fit.Periodogram, whittle.Regressed)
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
	dropped := slices.Clone(fit.Dropped)
	for _, k := range x.emptied {
		dropped = append(dropped, k-1) // which adds that at π
	}
	m, err := newModel(p, x.n, x.scale, dropped...)
	if err != nil {
		return x, nil, err
	}
	m.guardNyquist()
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
	for i, ordinate := range x.ordinates {
		if !slices.Contains(m.omitted, i+1) {
			logRatio = append(logRatio, math.Log(ordinate)-m.logF[i+1])
		}
	}
	floats.AddConst(floats.LogSumExp(logRatio)-math.Log(float64(len(logRatio)))+2*math.Log(x.unit/x.scale), m.logF)
}

// divide overwrites z_k with z_k/f_k^power, and returns z.
func (m *model) divide(z []complex128, power float64) []complex128 {
	for k, logF := range m.logF {
		z[k] *= complex(math.Exp(-power*logF), 0)
	}
	for _, k := range m.omitted {
		z[k], z[m.n-k] = 0, 0
	}
	return z
}

// information returns W = (1/n) Σ_{k>0} s_k s_k', where s is the gradient of ln f.
func (m *model) information(ctx context.Context) ([]float64, error) {
	columns := make([][]float64, len(m.grad))
	for a, s := range m.grad {
		columns[a] = s[1:]
	}
	return gram(ctx, columns, float64(m.n))
}

// shapes returns the number of unknown parameters other than σ².
func (m *model) shapes(fit *whittle.Result) int {
	if fit.KnownSigma2 {
		return len(m.names)
	}
	return len(m.names) - 1
}
