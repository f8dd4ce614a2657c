package whittle

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/finitediff"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/spectral"
)

// BandOptions adjusts a [Band]. A nil *BandOptions means the defaults.
type BandOptions struct {
	// Level is the coverage of each interval. The default is 0.95.
	Level float64

	// Covariance is [Observed], the default, or [Expected].
	Covariance Covariance
}

// Band is a function of a fit's parameters and σ², with pointwise intervals by the
// delta method. Each covers its own point; the band as a whole covers less. They
// are infinite if the fit is singular or on a bound.
type Band struct {
	// At holds the frequencies or lags, and the others an entry for each.
	At, Estimate, StdErr, Lower, Upper []float64

	Level float64

	// Warnings holds any reason for doubt, and WarningCodes a stable code for each.
	Warnings, WarningCodes []string
}

// LogSpectrum returns ln f(ω), in the units of the series, at frequencies in
// (0, π]. A nil freq means those of the fit.
func (r *Result) LogSpectrum(freq []float64, opts *BandOptions) (*Band, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if freq == nil {
		freq = r.Freq
	}
	// Density checks the frequencies, and that the shape is finite at them.
	if _, err := (spectral.Process{Model: r.Model, Params: r.Estimate}).Density(freq); err != nil {
		return nil, err
	}
	p, m := r.problem, len(freq)
	logG, grad := make([]float64, m), make([]float64, m*len(r.Estimate))
	r.Model.Bind(freq).LogShape(logG, grad, r.Estimate)
	slopes := make([][]float64, len(p.free))
	for i, a := range p.free {
		slopes[i] = grad[a*m:][:m]
	}
	floats.AddConst(-math.Log(2*math.Pi), logG)
	return r.band(slices.Clone(freq), logG, slopes, m, opts)
}

// Cepstrum returns c_0, ..., c_maxLag of the fitted process, long memory
// included; see [spectral.Process.Cepstrum].
func (r *Result) Cepstrum(maxLag int, opts *BandOptions) (*Band, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	process := spectral.Process{Model: r.Model, Params: slices.Clone(r.Estimate)}
	c, err := process.Cepstrum(maxLag)
	if err != nil {
		return nil, err
	}
	slopes, work := make([][]float64, len(r.problem.free)), make([]float64, len(c))
	for i, a := range r.problem.free {
		at := func(dst []float64, value float64) bool {
			process.Params[a] = value
			moved, err := process.Cepstrum(maxLag)
			copy(dst, moved)
			return err == nil && r.problem.space.Contains(process.Params)
		}
		const step = 0x1p-20 // the cepstrum is close to linear, and accurate to rounding
		x := r.Estimate[a]
		slopes[i] = make([]float64, len(c))
		finitediff.Vector(slopes[i], work, at, x, step*max(1, math.Abs(x)), finitediff.TwoPoint)
		process.Params[a] = x
	}
	lags := make([]float64, len(c))
	for k := range lags {
		lags[k] = float64(k)
	}
	return r.band(lags, c, slopes, 1, opts)
}

// band completes a function of the shape, given its slope in each free parameter.
// It adds ln σ² to the first scaled values.
func (r *Result) band(at, values []float64, slopes [][]float64, scaled int, opts *BandOptions) (*Band, error) {
	if opts == nil {
		opts = new(BandOptions)
	}
	level, err := fault.Level("whittle", opts.Level)
	if err != nil {
		return nil, err
	}
	kind := cmp.Or(opts.Covariance, Observed)
	if kind != Observed && kind != Expected {
		return nil, fault.Errorf(ErrOption, "whittle: a band cannot use the %v covariance: use Observed or Expected", kind)
	}
	b := &Band{At: at, Estimate: values, StdErr: make([]float64, len(at)), Level: level}
	p := r.problem
	s := p.freeSurface(p.bind())
	s.Value(pick(p, r.Estimate))
	logVariance, halfSize := p.level()+s.logScale(), p.count()
	if r.Exact { // its σ² does not come from the ordinates
		logVariance, halfSize = math.Log(r.Process().Sigma2), r.size/2
	}
	floats.AddConst(logVariance, values[:scaled])

	// With σ² fitted, its logarithm is an independent error less the weighted mean of z times θ.
	var own float64
	if !p.known {
		own = p.pg.Kappa / halfSize
		weights := slices.Repeat([]float64{1}, len(p.y))
		if kind == Observed && !r.Exact {
			copy(weights, r.Standardized)
		}
		p.weigh(weights)
		s.moments(s.first, s.second, weights)
		for i, slope := range slopes {
			floats.AddConst(-s.first[i]/float64(len(p.y)), slope[:scaled])
		}
	}
	if r.Traits()&Leaky != 0 && !p.known {
		warning.Add(&b.Warnings, &b.WarningCodes, warning.NarrowLeakyBand())
	}
	floats.AddConst(own, b.StdErr[:scaled])
	if len(slopes) > 0 {
		cov, err := r.CovarianceMatrix(kind)
		if err != nil || r.Boundary {
			cov = nil
			warning.Add(&b.Warnings, &b.WarningCodes, warning.NoBand())
		}
		b.propagate(cov, slopes)
	}
	z := -distuv.UnitNormal.Quantile((1 - b.Level) / 2)
	for j, variance := range b.StdErr {
		b.StdErr[j] = math.Sqrt(variance)
		b.Lower, b.Upper = append(b.Lower, values[j]-z*b.StdErr[j]), append(b.Upper, values[j]+z*b.StdErr[j])
	}
	return b, nil
}

// propagate adds to StdErr the variance that the parameters cause, which is
// infinite if cov is nil or a slope is unknown.
func (b *Band) propagate(cov *mat.SymDense, slopes [][]float64) {
	g := mat.NewVecDense(len(slopes), nil)
	for j := range b.StdErr {
		for i, slope := range slopes {
			g.SetVec(i, slope[j])
		}
		if cov == nil || fault.FirstNonFinite(g.RawVector().Data) >= 0 {
			b.StdErr[j] = math.Inf(1)
		} else {
			b.StdErr[j] += max(0, mat.Inner(g, cov, g))
		}
	}
}

// String formats the band as a table.
func (b *Band) String() string {
	lower, upper := report.LimitNames(b.Level)
	rows := [][]string{{"at", "estimate", "std. err.", lower, upper}}
	for j, at := range b.At {
		row := []string{fmt.Sprintf("%.6g", at)}
		for _, column := range [][]float64{b.Estimate, b.StdErr, b.Lower, b.Upper} {
			row = append(row, fmt.Sprintf("%.4f", column[j]))
		}
		rows = append(rows, row)
	}
	return report.Table(rows) + report.Warnings(b.Warnings)
}

// storedBand is the JSON of a [Band].
type storedBand struct {
	At       []float64      `json:"at"`
	Estimate []report.Float `json:"estimate"`
	StdErr   []report.Float `json:"std_err"`
	Lower    []report.Float `json:"lower"`
	Upper    []report.Float `json:"upper"`
	Level    float64        `json:"level"`
	warning.Members
}

// MarshalJSON implements [json.Marshaler].
func (b Band) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedBand{
		b.At, report.Floats(b.Estimate), report.Floats(b.StdErr), report.Floats(b.Lower), report.Floats(b.Upper),
		b.Level, warning.Encode(b.Warnings, b.WarningCodes),
	})
}

// UnmarshalJSON implements [json.Unmarshaler].
func (b *Band) UnmarshalJSON(data []byte) error {
	return report.Decode(data, b, "band", []string{"at", "estimate", "std_err"}, func(s storedBand) string {
		if len(s.At) != len(s.Estimate) || !report.SameLen(s.Estimate, s.StdErr, s.Lower, s.Upper) {
			return report.UnequalLists
		}
		*b = Band{
			At: s.At, Estimate: report.Plain(s.Estimate), StdErr: report.Plain(s.StdErr),
			Lower: report.Plain(s.Lower), Upper: report.Plain(s.Upper), Level: s.Level,
		}
		b.Warnings, b.WarningCodes = s.Decode()
		return ""
	})
}
