package whittle

import (
	"context"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/ols"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// The logarithm of a standard exponential variable has mean -euler and variance logVariance.
const (
	euler       = 0.57721566490153286
	logVariance = math.Pi * math.Pi / 6
)

// linear is a problem whose log shape is a combination of columns.
type linear struct {
	*problem
	cols   []float64
	period int // of seasonal means that were removed beforehand, or 0
}

// maxTabled is the most values that the columns may hold.
const maxTabled = 1 << 27

// newLinear leaves out the ordinates that a regression has emptied, even one that was done beforehand.
func newLinear(pg *periodogram.Periodogram, model spectral.Model) (linear, error) {
	pg, period := pg.AsAnomalies()
	l, err := linearOn(pg, model)
	l.period = period
	return l, err
}

// linearOn takes the periodogram as it is.
func linearOn(pg *periodogram.Periodogram, model spectral.Model) (linear, error) {
	if err := checkComplete(pg); err != nil {
		return linear{}, err
	}
	p, err := newProblem(context.Background(), pg, model, new(Options), false)
	if err != nil {
		return linear{}, err
	}
	if !p.space.Linear {
		return linear{}, fault.Errorf(ErrModel,
			"whittle: the log spectrum of %v is not linear in its parameters: use EXP, FEXP or BasisFEXP", model)
	}
	return p.linear()
}

func (p *problem) linear() (linear, error) {
	k, m := len(p.space.Names), len(p.y)
	if k*m > maxTabled {
		return linear{}, fault.Errorf(ErrModel,
			"whittle: at this length the terms of %v would take over a gigabyte: use at most %d", p.model, maxTabled/m)
	}
	l := linear{problem: p, cols: make([]float64, k*m)}
	p.bind().LogShape(make([]float64, m), l.cols, make([]float64, k))
	if i := fault.FirstNonFinite(l.cols); i >= 0 {
		return linear{}, fault.Errorf(ErrModel, "whittle: the term of %s in %v is %v at frequency %v, and must be finite",
			p.space.Names[i/m], p.model, l.cols[i], p.freq[i%m])
	}
	return l, nil
}

// zeroOrdinate is the share of their size below which ordinates are rounding error, which
// is about the square of that of a transform.
const zeroOrdinate = 1e-26

// level returns ln 2πI - ln y.
func (p *problem) level() float64 { return math.Log(2*math.Pi*p.unit) + 2*math.Log(p.pg.Scale) }

// logOrdinates returns ln 2πI + γ, whose mean is ln 2πf, for the first count ordinates.
func (p *problem) logOrdinates(count int) ([]float64, error) {
	logs, shift := make([]float64, count), p.level()+euler
	for j, y := range p.y[:count] {
		if y < zeroOrdinate {
			return nil, fault.Errorf(ErrNonFinite, "whittle: the ordinate at frequency %.6g is zero but for rounding error, "+
				"as in an exactly periodic series, and has no logarithm: use a Whittle fit", p.freq[j])
		}
		logs[j] = math.Log(y) + shift
	}
	return logs, nil
}

// result describes the estimate theta, which begins with c0.
func (l linear) result(method string, theta []float64, df float64) *LogLinear {
	m := len(l.y)
	logG := make([]float64, m)
	vec.Combine(logG, l.cols, theta[1:])
	ratios, logs := vec.Ratio(make([]float64, m), l.y, logG, l.level()-theta[0])
	r := &LogLinear{
		Method: method, Model: l.model, Names: append([]string{"c0"}, l.space.Names...), Estimate: theta,
		DF: df, LogLik: float64(m)*(math.Log(2*math.Pi)-theta[0]) - logs - ratios,
	}
	d, _ := l.memory(theta[1:])
	warnings := slices.Concat(l.poleWarnings(), memoryWarnings(d), anomalyWarnings(l.period))
	const largestLog = 700 // of a floating-point number, nearly
	if math.Abs(theta[0]) > largestLog {
		warnings = append(warnings, warning.LogVarianceOutOfRange())
	}
	r.Warnings, r.WarningCodes = warning.Split(warnings)
	return r
}

// regress returns the coefficients of the log ordinates on the constant and cols.
func regress(cols, logs []float64) ([]float64, *ols.Design, error) {
	design := ols.New(cols, len(logs))
	if design == nil {
		return nil, nil, fault.Errorf(ErrSingular,
			"whittle: the terms of the log spectrum are collinear at these frequencies: use fewer")
	}
	theta := make([]float64, 1+len(cols)/len(logs))
	theta[0], _ = design.Fit(theta[1:], logs)
	return theta, design, nil
}

// LogRegression estimates a log-linear model, such as EXP or FEXP, by least
// squares on the log ordinates (Proietti and Luati, equation 7):
//
//	ln 2πI_j + γ = c0 + ln g_j + error,  Var(error) = π²/6,
//
// where γ is Euler's constant. It needs no search, but its variance is π²/6 times
// that of [Fit]. With a taper the variances are multiplied by κ.
//
// Like [Wahba], [Penalized] and [Boost], it leaves out the ordinates that a regression has emptied,
// even one that was done beforehand; see [periodogram.Periodogram.AsAnomalies].
//
// The error is [ErrModel] for any other model, [ErrNonFinite] for a zero ordinate, and [ErrGaps].
func LogRegression(pg *periodogram.Periodogram, model spectral.Model) (*LogLinear, error) {
	l, err := newLinear(pg, model)
	if err != nil {
		return nil, err
	}
	logs, err := l.logOrdinates(len(l.y))
	if err != nil {
		return nil, err
	}
	theta, design, err := regress(l.cols, logs)
	if err != nil {
		return nil, err
	}
	r := l.result("Log-periodogram regression", theta, float64(len(theta)))
	for _, v := range design.Variances() {
		r.StdErr = append(r.StdErr, math.Sqrt(v*logVariance*pg.Kappa))
	}
	return r, nil
}
