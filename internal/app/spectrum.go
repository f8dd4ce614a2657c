package app

import (
	"cmp"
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

	multitaper periodogram.MultitaperOptions
	welch      periodogram.WelchOptions
	interval   float64 // 0 unless it was given
	flags      *pflag.FlagSet
}

func (j *spectrumJob) Flags(flags *pflag.FlagSet) {
	j.fitting.Flags(flags)
	flags.Lookup("model").Usage = "the `MODEL`, such as " + modelForms + " (default arfima(0,d,0) for whittle, and one of high order for a smoother)"
	choicesFlag(flags, &j.methods, "method", "whittle with a --model, and otherwise the periodogram alone", spectrumMethods)
	levelFlag(flags, &j.level)
	positiveFlag(flags, &j.shrink.Rho, "rho", "the `WEIGHT` of the penalty of wahba and penalized (default chosen from the data)")
	criterionFlag(flags, &j.stop, "stop", "that stops boosting, where validation holds out the second half", whittle.AIC, whittle.BIC, whittle.Validation)
	flags.IntVar(&j.lags, "cepstrum", 0, "also give the cepstrum of the whittle fit, up to this `LAG`")
	positiveFlag(flags, &j.multitaper.NW, "nw", "the half-`WIDTH` of the multitaper band, in Fourier frequencies (default 4)")
	countFlag(flags, &j.multitaper.Tapers, "tapers", 1, "the `NUMBER` of Slepian tapers (default 2 nw - 1)")
	flags.BoolVar(&j.multitaper.EqualWeights, "equal-weights", false, "average the tapers equally, and not adaptively")
	countFlag(flags, &j.welch.Segment, "segment", 4, "the `LENGTH` of Welch's segments (default a power of two, up to n/4)")
	countFlag(flags, &j.welch.Step, "step", 1, "the `DISTANCE` between their starts (default half a segment)")
	positiveFlag(flags, &j.interval, "interval", "the `TIME` between observations, in the unit wanted for cycles and periods (default 1)")
	j.flags = flags
}

func (j *spectrumJob) Check() error {
	if j.lags < 0 || j.lags > maxCepstrum {
		return fault.Errorf(fault.ErrOption, "--cepstrum is %d and must be from 1 to %d", j.lags, maxCepstrum)
	}
	needsFit := j.lags > 0 || len(j.options.Fixed) > 0 || j.options.Sigma2 != 0 || j.options.Debiased
	if j.methods == nil && (j.model != nil || needsFit) {
		j.methods = spectrumMethods[:1]
	}
	if needsFit && !j.uses("whittle") {
		return fault.Errorf(fault.ErrOption, "--cepstrum, --fix, --sigma2 and --debiased concern the Whittle fit: add whittle to --method")
	}
	for _, own := range [][]string{{"multitaper", "nw", "tapers", "equal-weights"}, {"welch", "segment", "step"}} {
		if i := slices.IndexFunc(own[1:], j.flags.Changed); i >= 0 && !j.uses(own[0]) {
			return fault.Errorf(fault.ErrOption, "--%s concerns %s: add that to --method", own[1+i], own[0])
		}
	}
	if j.interval != 0 && (j.interval < 1e-100 || j.interval > 1e100) {
		return fault.Errorf(fault.ErrOption, "--interval is %v and must be from 1e-100 to 1e100", j.interval)
	}
	// Welch's segments have a taper unless none is asked for by name.
	if j.welch.Taper = j.taper; j.taper == nil && j.flags.Changed("taper") {
		j.welch.Taper = periodogram.Tukey{}
	}
	return j.fitting.Check()
}

func (j *spectrumJob) uses(method string) bool {
	return slices.ContainsFunc(j.methods, func(m spectrumMethod) bool { return m.name == method })
}

const maxCepstrum = 100_000

func (j *spectrumJob) Run(ctx context.Context, s input.Series, env Env) (Report, error) {
	pg, err := j.periodogram(s)
	if err != nil {
		return nil, err
	}
	pg.Interval = cmp.Or(j.interval, 1)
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

// spectrumCurve is an estimate of the spectral density. It is NaN, or null, at an
// ordinate on the model's pole.
type spectrumCurve struct {
	Method   string `json:"method"`
	Settings string `json:"settings,omitempty"`

	// Frequency, Cycles and Period are nil if they are those of the periodogram.
	Frequency []float64 `json:"frequency,omitempty"`
	Cycles    []float64 `json:"cycles,omitempty"`
	Period    []float64 `json:"period,omitempty"`

	Density []report.Float `json:"density"`

	// Lower and Upper are pointwise limits at the level, if the method has them.
	Level float64        `json:"level,omitempty"`
	Lower []report.Float `json:"lower,omitempty"`
	Upper []report.Float `json:"upper,omitempty"`
	DF    []float64      `json:"df,omitempty"`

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
	var above, below strings.Builder
	shared := r.newTable(r.pg.Freq, r.pg.Cycles(), r.pg.Periods())
	shared.add("periodogram", report.Floats(r.ordinates))
	for _, a := range r.curves {
		if a.err != nil {
			continue
		}
		c := a.result
		if c.Frequency != nil {
			own := r.newTable(c.Frequency, c.Cycles, c.Period)
			own.addCurve(c)
			fmt.Fprintf(&below, "\n%s\n%s", c.Settings, report.Table(own))
			continue
		}
		if c.Settings != "" {
			fmt.Fprintf(&above, "%s\n\n", c.Settings)
		}
		if c.Fit != nil {
			fmt.Fprintf(&above, "%v\n", c.Fit)
		}
		if c.Cepstrum != nil {
			fmt.Fprintf(&above, "Cepstrum, by lag\n%v\n", c.Cepstrum)
		}
		shared.addCurve(c)
	}
	above.WriteString("Spectral density, by frequency in radians per observation")
	if r.pg.Interval != 1 {
		fmt.Fprintf(&above, "; cycles and periods at an interval of %.6g", r.pg.Interval)
	}
	return above.String() + "\n" + report.Table(shared) + below.String() + remarks(r.curves, func(c spectrumCurve) []string { return c.Warnings })
}

// spectrumTable holds a header, and then a row for each frequency.
type spectrumTable [][]string

func (r spectrumReport) newTable(freq, cycles, periods []float64) spectrumTable {
	t := make(spectrumTable, 1+len(freq))
	t.add("frequency", report.Floats(freq))
	if r.pg.Interval != 1 {
		t.add("cycles", report.Floats(cycles))
	}
	t.add("period", report.Floats(periods))
	return t
}

func (t spectrumTable) add(name string, column []report.Float) {
	t[0] = append(t[0], name)
	for j, v := range column {
		cell := "pole"
		if !math.IsNaN(float64(v)) {
			cell = fmt.Sprintf("%.5g", v)
		}
		t[j+1] = append(t[j+1], cell)
	}
}

func (t spectrumTable) addCurve(c spectrumCurve) {
	t.add(c.Method, c.Density)
	if c.Lower != nil {
		t.add(fmt.Sprintf("%.4g%%", 50*(1-c.Level)), c.Lower)
		t.add(fmt.Sprintf("%.4g%%", 50*(1+c.Level)), c.Upper)
	}
}

func (r spectrumReport) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Warnings    []string                 `json:"warnings"`
		Frequency   []float64                `json:"frequency"`
		Cycles      []float64                `json:"cycles"`
		Period      []float64                `json:"period"`
		Periodogram []report.Float           `json:"periodogram"`
		Estimates   []attempt[spectrumCurve] `json:"estimates"`
	}{
		labelled(r.curves, func(c spectrumCurve) []string { return slices.Concat(c.fitWarnings, c.Warnings) }),
		r.pg.Freq, r.pg.Cycles(), r.pg.Periods(), report.Floats(r.ordinates), report.List(r.curves),
	})
}
