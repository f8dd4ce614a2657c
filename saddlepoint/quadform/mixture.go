package quadform

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/tail"
	"github.com/fdinfer/fdinfer/saddlepoint"
)

// mixing is the law of a random variance V. A nil *mixing stands for an
// elliptical law that has none.
type mixing struct {
	// The density of ln V peaks near centre, with about this spread.
	centre, spread float64

	// logDensity is that of ln V - centre, up to a constant.
	logDensity func(float64) float64

	// weight, unless nil, is the law of 1/V. It takes the place of spread and logDensity.
	weight *Weight
}

var (
	errNoMixture = fault.Errorf(ErrOption, "quadform: an exponential power law with Beta above 1 is not a normal mixture: it needs a quadratic with no mean, linear term or constant, taken at 0")
	errMixture   = fault.Errorf(ErrNumerical, "quadform: the average over the variance did not converge: the point is too far out, or the shape too extreme")
)

// average returns the logarithms of the means of two functions of √V, which f
// gives as logarithms. It uses the trapezoid rule in τ, where
// ln V = centre + spread·sinh τ, and halves the step until both settle.
func (m *mixing) average(f func(sd float64) ([2]float64, error)) (means [2]float64, err error) {
	if m == nil {
		return means, errNoMixture
	}
	if m.weight != nil {
		return m.weight.average(f)
	}
	none := math.Inf(-1)
	total, sums := none, [2]float64{none, none}
	add := func(sum *float64, log float64) { *sum = floats.LogSumExp([]float64{*sum, log}) }
	// walk adds the nodes from first outwards, until their weight cannot matter.
	walk := func(first, stride float64) error {
		for tau := first; ; tau += stride {
			t := m.spread * math.Sinh(tau)
			weight := m.logDensity(t) + math.Log(math.Cosh(tau))
			least := total
			for _, sum := range sums {
				least = min(least, max(sum, total-2000))
			}
			if !(weight > least-30) && math.Abs(tau) > 1 {
				return nil
			}
			logs, err := f(math.Exp(min(max(m.centre+t, -400), 400) / 2))
			if err != nil {
				return err
			}
			add(&total, weight)
			add(&sums[0], weight+logs[0])
			add(&sums[1], weight+logs[1])
		}
	}
	first, stride := 0.0, 0.25
	for level := range 9 {
		if err := walk(first, stride); err != nil {
			return means, err
		}
		if err := walk(first-stride, -stride); err != nil {
			return means, err
		}
		settled := level > 0
		for i, sum := range sums {
			settled = settled && (math.Abs(sum-total-means[i]) < 1e-8 || sum-total == means[i])
			means[i] = sum - total
		}
		if settled {
			return means, nil
		}
		if level > 0 {
			stride /= 2
		}
		first = stride / 2
	}
	return means, errMixture
}

// mean returns the mean of a function of √V that may take either sign.
func (m *mixing) mean(f func(sd float64) (float64, error)) (float64, error) {
	// The positive part has a kink wherever f changes sign, so the second
	// function is the smooth √(f² + c²) and the first is f plus that.
	typical, err := f(math.Exp(m.centre / 2))
	if err != nil {
		return 0, err
	}
	logs, err := m.average(func(sd float64) ([2]float64, error) {
		value, err := f(sd)
		cover := math.Hypot(2*value, typical)
		return [2]float64{math.Log(value + cover), math.Log(cover)}, err
	})
	return math.Exp(logs[0]) - math.Exp(logs[1]), err
}

// mixture is the law of a form whose z is multiplied by √V.
type mixture struct {
	normal *Form
	mixing *mixing
}

func mixedLaw(q Quadratic, y Normal, variance func() (*mixing, error)) (Law, error) {
	mixing, err := variance()
	if err != nil {
		return nil, err
	}
	form, err := Canonical(q, y)
	if err != nil {
		return nil, err
	}
	return mixture{form, mixing}, nil
}

// stretch returns the form with z multiplied by sd.
func (f *Form) stretch(sd float64) (*Form, error) {
	lambda, beta := timesPower(f.unit.lambda, 0), timesPower(f.unit.beta, 0)
	floats.Scale(sd*sd, lambda)
	floats.Scale(sd, beta)
	stretched, err := Diagonal(lambda, beta, f.shift)
	if err == nil {
		stretched.exponent += f.exponent
	}
	return stretched, err
}

func (m mixture) Tails(x float64, how Inversion) (saddlepoint.Tails, error) {
	unit := m.normal.toUnit(x)
	if _, done, _ := m.normal.bounds.settle(unit, how); done || unit == 0 && m.normal.unit.beta == nil {
		return m.normal.Tails(x, how)
	}
	logs, err := m.mixing.average(func(sd float64) ([2]float64, error) {
		form, err := m.normal.stretch(sd)
		if err != nil {
			return [2]float64{}, err
		}
		tails, err := form.Tails(x, LugannaniRice)
		// A tail this small adds nothing that a float64 can hold.
		if err == nil && how == Exact && min(tails.LogCDF, tails.LogSurvival) > -1e4 {
			tails, err = form.Tails(x, Exact)
		}
		return [2]float64{tails.LogCDF, tails.LogSurvival}, err
	})
	if err != nil {
		return saddlepoint.Tails{}, err
	}
	return saddlepoint.Tails(tail.FromLog(min(logs[0], logs[1]), logs[1] < logs[0])), nil
}

func (m mixture) Density(x float64) (float64, error) {
	if _, done, err := m.normal.bounds.settle(m.normal.toUnit(x), LugannaniRice); done {
		return 0, err
	}
	if m.mixing == nil {
		return 0, errNoMixture
	}
	return m.mixing.mean(func(sd float64) (float64, error) {
		form, err := m.normal.stretch(sd)
		if err != nil {
			return 0, err
		}
		return form.Density(x)
	})
}
