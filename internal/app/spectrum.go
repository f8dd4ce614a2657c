package app

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/app/input"
	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/whittle"
)

type spectrumJob struct {
	fitting
	methods []spectrumMethod
	level   float64
	shrink  whittle.ShrinkOptions
	stop    whittle.Criterion
	lags    int // of the cepstrum
}

func (j *spectrumJob) Flags(flags *pflag.FlagSet) {
	j.fitting.Flags(flags)
	flags.Lookup("model").Usage = "the `MODEL`, such as " + modelForms + " (default arfima(0,d,0) for whittle, and one of high order for a smoother)"
	choicesFlag(flags, &j.methods, "method", "whittle with a --model, and otherwise the periodogram alone", spectrumMethods)
	levelFlag(flags, &j.level)
	positiveFlag(flags, &j.shrink.Rho, "rho", "the `WEIGHT` of the penalty of wahba and penalized (default chosen from the data)")
	criterionFlag(flags, &j.stop, "stop", "that stops boosting, where validation holds out the second half", whittle.AIC, whittle.BIC, whittle.Validation)
	flags.IntVar(&j.lags, "cepstrum", 0, "also give the cepstrum of the whittle fit, up to this `LAG`")
}

func (j *spectrumJob) Check() error {
	if j.lags < 0 || j.lags > maxCepstrum {
		return fault.Errorf(fault.ErrOption, "--cepstrum is %d and must be from 1 to %d", j.lags, maxCepstrum)
	}
	needsFit := j.lags > 0 || len(j.options.Fixed) > 0 || j.options.Sigma2 != 0
	if j.methods == nil && (j.model != nil || needsFit) {
		j.methods = spectrumMethods[:1]
	}
	if needsFit && !slices.ContainsFunc(j.methods, func(m spectrumMethod) bool { return m.name == spectrumMethods[0].name }) {
		return fault.Errorf(fault.ErrOption, "--cepstrum, --fix and --sigma2 concern the Whittle fit: add whittle to --method")
	}
	return j.fitting.Check()
}

const maxCepstrum = 100_000

func (j *spectrumJob) Run(ctx context.Context, s input.Series, env Env) (Report, error) {
	pg, err := j.periodogram(s)
	if err != nil {
		return nil, err
	}
	r := spectrumReport{pg: pg}
	for _, v := range pg.Ordinates {
		r.ordinates = append(r.ordinates, v*pg.Scale*pg.Scale)
	}
	if math.Abs(math.Log10(pg.Scale)) > 145 {
		return nil, fault.Errorf(fault.ErrNonFinite, "the values are of order %.0e, so their spectrum is beyond the range of floating point: rescale the series", pg.Scale)
	}
	for _, method := range j.methods {
		curve, err := method.estimate(ctx, j, pg, env)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		curve.Method = method.name
		r.curves = append(r.curves, attempt[spectrumCurve]{method: method.name, result: curve, err: err})
	}
	return r, nil
}

// spectrumCurve is an estimate of the spectral density at the frequencies of the
// periodogram. It is NaN, or null, at an ordinate on the model's pole.
type spectrumCurve struct {
	Method  string         `json:"method"`
	Density []report.Float `json:"density"`

	// Lower and Upper are pointwise limits at the level, if the method has them.
	Level float64        `json:"level,omitempty"`
	Lower []report.Float `json:"lower,omitempty"`
	Upper []report.Float `json:"upper,omitempty"`

	Fit      Report        `json:"fit,omitempty"`
	Cepstrum *whittle.Band `json:"cepstrum,omitempty"`
	Warnings []string      `json:"warnings,omitempty"` // beside those of the fit

	fitWarnings []string
}

func (c spectrumCurve) MarshalJSON() ([]byte, error) {
	type plain spectrumCurve
	return json.Marshal(plain(c))
}

// spectrumReport is the report of the verb spectrum.
type spectrumReport struct {
	pg        *periodogram.Periodogram
	ordinates []float64 // in the units of the series
	curves    []attempt[spectrumCurve]
}

func (r spectrumReport) Failure() error { return failure(r.curves) }

func (r spectrumReport) String() string {
	var text strings.Builder
	header := []string{"frequency", "period", "periodogram"}
	columns := [][]report.Float{report.Floats(r.pg.Freq), report.Floats(r.pg.Periods()), report.Floats(r.ordinates)}
	for _, a := range r.curves {
		if a.err != nil {
			continue
		}
		c := a.result
		if c.Fit != nil {
			fmt.Fprintf(&text, "%v\n", c.Fit)
		}
		if c.Cepstrum != nil {
			fmt.Fprintf(&text, "Cepstrum, by lag\n%v\n", c.Cepstrum)
		}
		header, columns = append(header, c.Method), append(columns, c.Density)
		if c.Lower != nil {
			header = append(header, fmt.Sprintf("%.4g%%", 50*(1-c.Level)), fmt.Sprintf("%.4g%%", 50*(1+c.Level)))
			columns = append(columns, c.Lower, c.Upper)
		}
	}
	rows := [][]string{header}
	for j := range r.ordinates {
		row := slices.Repeat([]string{"pole"}, len(columns))
		for i, column := range columns {
			if !math.IsNaN(float64(column[j])) {
				row[i] = fmt.Sprintf("%.5g", column[j])
			}
		}
		rows = append(rows, row)
	}
	return text.String() + "Spectral density, by frequency in radians per observation\n" + report.Table(rows) +
		remarks(r.curves, func(c spectrumCurve) []string { return c.Warnings })
}

func (r spectrumReport) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Warnings    []string                 `json:"warnings"`
		Frequency   []float64                `json:"frequency"`
		Period      []float64                `json:"period"`
		Periodogram []report.Float           `json:"periodogram"`
		Estimates   []attempt[spectrumCurve] `json:"estimates"`
	}{
		labelled(r.curves, func(c spectrumCurve) []string { return slices.Concat(c.fitWarnings, c.Warnings) }),
		r.pg.Freq, r.pg.Periods(), report.Floats(r.ordinates), report.List(r.curves),
	})
}
