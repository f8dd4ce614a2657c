package whittle

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/ols"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/vec"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/spectral"
)

// The logarithm of a standard exponential variable has mean -euler and variance logVariance.
const (
	euler       = 0.57721566490153286
	logVariance = math.Pi * math.Pi / 6
)

// LogLinear is an estimate of a log spectrum, ln 2πf = c0 + ln g, by other means
// than maximum likelihood. Treat it as read-only.
type LogLinear struct {
	// Method describes how it was made.
	Method string
	Model  spectral.Model

	// Names and Estimate hold c0, which is ln σ², and then the model's parameters.
	// So does StdErr, which is nil for a shrunken estimate, whose bias is unknown.
	Names            []string
	Estimate, StdErr []float64

	// Rho is the weight of the penalty, if there is one.
	Rho float64

	// DF is the effective number of parameters, and LogLik is ℓ, without any penalty.
	DF, LogLik float64

	Warnings []string
}

// Process returns the model with these estimates.
func (l *LogLinear) Process() spectral.Process {
	// A variance of zero would mean 1.
	return spectral.Process{Model: l.Model, Params: slices.Clone(l.Estimate[1:]), Sigma2: max(math.Exp(l.Estimate[0]), math.SmallestNonzeroFloat64)}
}

// String formats the estimate as a table, without the coefficients that are zero.
func (l *LogLinear) String() string {
	rows := [][]string{{"", "estimate"}}
	if l.StdErr != nil {
		rows[0] = append(rows[0], "std. err.")
	}
	for a, name := range l.Names {
		if row := []string{name, report.Number(l.Estimate[a], 4)}; l.StdErr != nil {
			rows = append(rows, append(row, report.Number(l.StdErr[a], 4)))
		} else if l.Estimate[a] != 0 {
			rows = append(rows, row)
		}
	}
	return fmt.Sprintf("%s, %v\n%sloglik %.2f, df %.2f\n%s", l.Method, l.Model, report.Table(rows), l.LogLik, l.DF, report.Warnings(l.Warnings))
}

// MarshalJSON implements [json.Marshaler].
func (l *LogLinear) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Method   string       `json:"method"`
		Model    string       `json:"model"`
		Estimate report.Named `json:"estimate"`
		StdErr   report.Named `json:"std_err,omitzero"`
		Rho      float64      `json:"rho,omitzero"`
		DF       float64      `json:"df"`
		LogLik   report.Float `json:"loglik"`
		Warnings []string     `json:"warnings"`
	}{
		l.Method, fmt.Sprint(l.Model), report.Named{Names: l.Names, Values: l.Estimate}, l.namedErrors(),
		l.Rho, l.DF, report.Float(l.LogLik), report.List(l.Warnings),
	})
}

func (l *LogLinear) namedErrors() report.Named {
	if l.StdErr == nil {
		return report.Named{}
	}
	return report.Named{Names: l.Names, Values: l.StdErr}
}

// linear is a problem whose log shape is a combination of columns.
type linear struct {
	*problem
	cols []float64
}

// maxTabled is the most values that the columns may hold.
const maxTabled = 1 << 27

func newLinear(pg *periodogram.Periodogram, model spectral.Model) (linear, error) {
	p, err := newProblem(pg, model, new(Options))
	if err != nil {
		return linear{}, err
	}
	if !p.space.Linear {
		return linear{}, fault.Errorf(ErrModel, "whittle: the log spectrum of %v is not linear in its parameters: use EXP, FEXP or BasisFEXP", model)
	}
	return p.linear()
}

func (p *problem) linear() (linear, error) {
	k, m := len(p.space.Names), len(p.y)
	if k*m > maxTabled {
		return linear{}, fault.Errorf(ErrModel, "whittle: at this length the terms of %v would take over a gigabyte: use at most %d", p.model, maxTabled/m)
	}
	l := linear{p, make([]float64, k*m)}
	p.bind().LogShape(make([]float64, m), l.cols, make([]float64, k))
	if i := fault.FirstNonFinite(l.cols); i >= 0 {
		return linear{}, fault.Errorf(ErrModel, "whittle: the term of %s in %v is %v at frequency %v, and must be finite", p.space.Names[i/m], p.model, l.cols[i], p.freq[i%m])
	}
	return l, nil
}

// level returns ln 2πI - ln y.
func (p *problem) level() float64 { return math.Log(2*math.Pi*p.unit) + 2*math.Log(p.pg.Scale) }

// logOrdinates returns ln 2πI + γ, whose mean is ln 2πf, for the first count ordinates.
func (p *problem) logOrdinates(count int) ([]float64, error) {
	logs, shift := make([]float64, count), p.level()+euler
	for j, y := range p.y[:count] {
		if y < 1e-26 {
			return nil, fault.Errorf(ErrNonFinite, "whittle: the ordinate at frequency %.6g is zero but for rounding error, as in an exactly periodic series, and has no logarithm: use Fit", p.freq[j])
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
	for _, j := range l.dropped {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the ordinate at frequency %.6g is on the pole and is left out", l.pg.Freq[j]))
	}
	if model, ok := l.model.(spectral.LongMemory); ok {
		r.Warnings = append(r.Warnings, memoryWarnings(model.Memory(theta[1:]))...)
	}
	if math.Abs(theta[0]) > 700 {
		r.Warnings = append(r.Warnings, "the variance exp(c0) is beyond the range of floating point: rescale the series before using the process")
	}
	return r
}

// regress returns the coefficients of the log ordinates on the constant and cols.
func regress(cols, logs []float64) ([]float64, *ols.Design, error) {
	design := ols.New(cols, len(logs))
	if design == nil {
		return nil, nil, fault.Errorf(ErrSingular, "whittle: the terms of the log spectrum are collinear at these frequencies: use fewer")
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
// The error is [ErrModel] for any other model, and [ErrNonFinite] for a zero ordinate.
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
