package spectral

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
)

// MaxLag is the longest season of a model, and the highest power of L in one of its
// seasonal polynomials.
const MaxLag = 100_000

// ARIMA is the multiplicative seasonal model of Box and Jenkins, with a season of s values,
//
//	φ(L) Φ(L^s) (1 - L)^D (1 - L^s)^SeasonalD X_t = θ(L) Θ(L^s) e_t.
//
// Its parameters are phi1, ..., d, theta1, ..., sphi1, ..., stheta1, ..., where d is there
// only if the model is Fractional. Their signs and bounds are as in [ARFIMA]. The airline
// model is
//
//	ARIMA{D: 1, Q: 1, SeasonalD: 1, SeasonalQ: 1, Period: 12}.
//
// The shape is that of X itself, so each difference gives it poles. [Differenced] returns
// the model of the differences.
type ARIMA struct {
	// P and Q are the orders of φ and θ, and D is the number of differences at lag 1.
	P, D, Q int

	// SeasonalP and SeasonalQ are the orders of Φ and Θ, and SeasonalD is the number of
	// differences at lag s.
	SeasonalP, SeasonalD, SeasonalQ int

	// Period is s, from 2 to [MaxLag]. It may be zero if the seasonal orders are.
	Period int

	// Fractional puts the parameter d in the place of D, which must then be zero.
	Fractional bool
}

// String implements [Model].
func (m ARIMA) String() string {
	name := fmt.Sprintf("ARIMA(%d,%d,%d)", m.P, m.D, m.Q)
	if m.Fractional {
		name = ARFIMA{m.P, m.Q}.String()
	}
	if m.Period != 0 || m.hasSeason() {
		name += fmt.Sprintf("(%d,%d,%d)", m.SeasonalP, m.SeasonalD, m.SeasonalQ)
	}
	if m.Period != 0 {
		name += fmt.Sprintf("[%d]", m.Period)
	}
	return name
}

func (m ARIMA) hasSeason() bool { return m.SeasonalP != 0 || m.SeasonalD != 0 || m.SeasonalQ != 0 }

func (m ARIMA) regular() orders {
	if m.Fractional {
		return orders{p: m.P, d: 1, q: m.Q}
	}
	return orders{p: m.P, q: m.Q}
}

func (m ARIMA) seasonal() orders { return orders{p: m.SeasonalP, q: m.SeasonalQ} }

// lags returns that of each difference.
func (m ARIMA) lags() []int {
	return slices.Concat(slices.Repeat([]int{1}, m.D), slices.Repeat([]int{m.Period}, m.SeasonalD))
}

// check validates all but the regular orders.
func (m ARIMA) check() error {
	order := max(m.SeasonalP, m.SeasonalQ)
	switch {
	case min(m.D, m.SeasonalD) < 0 || m.D > maxMemory-m.SeasonalD:
		return fault.Errorf(ErrModel, "spectral: the numbers of differences are %d and %d: "+
			"neither may be negative, and their sum must be at most %d", m.D, m.SeasonalD, maxMemory)
	case m.Fractional && m.D != 0:
		return fault.Errorf(ErrModel, "spectral: D is %d and must be 0 in a fractional model, whose d takes its place", m.D)
	case min(m.SeasonalP, m.SeasonalQ) < 0 || order > MaxOrder:
		return fault.Errorf(ErrModel, "spectral: the seasonal orders are %d and %d, and must be from 0 to %d",
			m.SeasonalP, m.SeasonalQ, MaxOrder)
	case m.Period == 0 && m.hasSeason():
		return fault.Errorf(ErrModel, "spectral: %v needs a period from 2 to %d: add it, as in %[1]v[12]", m, MaxLag)
	case m.Period != 0 && (m.Period < 2 || m.Period > MaxLag):
		return fault.Errorf(ErrModel, "spectral: the period is %d and must be from 2 to %d", m.Period, MaxLag)
	case order*m.Period > MaxLag:
		return fault.Errorf(ErrModel, "spectral: a seasonal order of %d at period %d reaches lag %d, and the limit is %d",
			order, m.Period, order*m.Period, MaxLag)
	}
	return nil
}

// Space implements [Model].
func (m ARIMA) Space() (Space, error) {
	if err := m.check(); err != nil {
		return Space{}, err
	}
	s, err := m.regular().space()
	if err != nil {
		return Space{}, err
	}
	if m.SeasonalP+m.SeasonalQ > 0 {
		m.addSeason(&s)
	}
	if m.D+m.SeasonalD == 0 {
		return s, nil
	}
	s.Differences, s.Linear = m.lags(), false
	if !m.Fractional {
		s.Poles = []Pole{{}}
	}
	s.Poles[0].Offset = float64(m.D + m.SeasonalD)
	for k := 1; m.SeasonalD > 0 && 2*k <= m.Period; k++ {
		share := float64(2*k) / float64(m.Period) // of π, which the last must not pass
		s.Poles = append(s.Poles, Pole{Frequency: math.Pi * share, Offset: float64(m.SeasonalD)})
	}
	return s, nil
}

// addSeason appends the seasonal polynomials to the space of the regular part.
func (m ARIMA) addSeason(s *Space) {
	if m.Fractional {
		s.Bounds[m.P] = memoryBounds()
	}
	s.Linear = false
	regular := len(s.Polynomials)
	ar := s.addPolynomial("sphi", m.SeasonalP, -1, partialLimit)
	ma := s.addPolynomial("stheta", m.SeasonalQ, +1, partialLimit)
	for i := regular; i < len(s.Polynomials); i++ {
		s.Polynomials[i].Lag = m.Period
	}

	// The two parts act on different scales of frequency, so the basins of one hardly depend
	// on the other. Each part's starts are therefore paired with the other's first alone.
	join := func(regular []float64, seasonal start) []float64 {
		theta := padded(regular, len(s.Names))
		ar.SetPartials(theta, seasonal.ar)
		ma.SetPartials(theta, seasonal.ma)
		return theta
	}
	first, seasonal := s.Starts[0], m.seasonal().starts()
	for i, regular := range s.Starts {
		s.Starts[i] = join(regular, seasonal[0])
	}
	for _, other := range seasonal[1:] {
		s.Starts = append(s.Starts, join(first, other))
	}
}

// Lower implements [Nested]. It keeps the differences and the period.
func (m ARIMA) Lower() (models []Model) {
	lower := m
	for _, order := range []*int{&lower.P, &lower.Q, &lower.SeasonalP, &lower.SeasonalQ} {
		if *order > 0 {
			*order--
			models = append(models, lower)
			*order++
		}
	}
	return models
}

// simplest returns the plainest model with the same shape.
func (m ARIMA) simplest() factorable {
	switch {
	case m.hasSeason():
		return m
	case m.D != 0:
		m.Period = 0
		return m
	case m.Fractional:
		return ARFIMA{m.P, m.Q}
	}
	return ARMA{m.P, m.Q}
}

func (m ARIMA) factor(theta []float64) (factored, error) {
	split := m.regular().len()
	f, err := m.regular().factor(theta[:split])
	if err != nil {
		return factored{}, err
	}
	if split < len(theta) {
		season, err := m.seasonal().factor(theta[split:])
		if err != nil {
			return factored{}, err
		}
		f.short = seasonalRational{product{f.short, season.short, m.Period}}
	}
	return f.integrated(m.lags()), nil
}

// Bind implements [Model].
func (m ARIMA) Bind(freq []float64) Evaluator {
	simplest := m.simplest()
	if _, ok := simplest.(ARIMA); !ok {
		return simplest.Bind(freq)
	}
	e := &arimaEvaluator{regular: m.regular().bind(freq), seasonal: m.seasonal()}
	if order := max(m.SeasonalP, m.SeasonalQ); order > 0 {
		// A polynomial in L^s at ω is one in L at sω, so its table does not grow with s.
		e.table = newHarmonics(floats.ScaleTo(make([]float64, len(freq)), float64(m.Period), freq), order)
	}
	if m.D+m.SeasonalD > 0 {
		e.gain = differenceGain(m.lags(), freq)
	}
	return vouch(e, simplest, freq)
}

// arimaEvaluator adds the seasonal polynomials and the differences to an ARFIMA shape.
type arimaEvaluator struct {
	binding
	regular  *armaEvaluator
	seasonal orders
	table    *harmonics
	gain     []float64 // that of the differences, or nil
}

func (e *arimaEvaluator) LogShape(logG, grad, theta []float64) {
	ar := e.regular.len()
	ma := ar + e.seasonal.p
	var gradAR, gradMA []float64
	if grad != nil {
		gradAR, gradMA = grad[ar*e.regular.m:], grad[ma*e.regular.m:]
	}
	e.regular.LogShape(logG, grad, theta[:ar])
	e.table.addLog(logG, gradAR, theta[ar:ma], -1, -1)
	e.table.addLog(logG, gradMA, theta[ma:], +1, +1)
	if e.gain != nil {
		floats.Sub(logG[:len(e.gain)], e.gain)
	}
}

func (e *arimaEvaluator) Hessian(dst, theta, weights []float64) {
	ar := e.regular.len()
	ma := ar + e.seasonal.p
	e.regular.Hessian(dst, theta, weights)
	e.table.hessian(dst, len(theta), ar, weights, theta[ar:ma], -1, -1)
	e.table.hessian(dst, len(theta), ma, weights, theta[ma:], +1, +1)
}
