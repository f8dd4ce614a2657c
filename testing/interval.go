package testing

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/report"
	"github.com/fdinfer/fdinfer/internal/root"
	"github.com/fdinfer/fdinfer/whittle"
)

// Interval is a confidence interval. Treat it as read-only.
type Interval struct {
	// Method is the name of the test, and Parameter that of the quantity.
	Method, Parameter string

	Level, Estimate float64
	Lower, Upper    float64

	// LowerOpen and UpperOpen say that the test rejects nothing on that side. The
	// end is then the parameter's own bound, and may be infinite.
	LowerOpen, UpperOpen bool

	// Empty says that [SPBB] rejects every value. Both ends are then the bound that
	// it comes nearest to accepting.
	Empty bool

	// Warnings holds any reason for doubt.
	Warnings []string
}

// Interval returns the values of a parameter that the method accepts: those whose
// p-value exceeds 1 - Level, with the other parameters as nuisance. If they form
// several pieces it returns the one around the estimate, and warns if it finds
// another. A one-sided alternative
// gives a one-sided bound, whose other end is open.
//
// The errors are those of [Method.Test], and [ErrNumerical] if the test accepts no
// value near the estimate.
func (m Method) Interval(ctx context.Context, estimator whittle.Estimator, parameter string, opts *Options) (*Interval, error) {
	v, err := newInversion(ctx, m, estimator, []string{parameter}, opts)
	if err != nil {
		return nil, err
	}
	return v.interval(ctx)
}

func (v *inversion) interval(ctx context.Context) (*Interval, error) {
	w := walk{inversion: v, f: func(x float64) float64 { return v.margin(v.pValue(ctx, x)) }}
	start, err := w.start(ctx)
	if err != nil {
		return nil, err
	}
	in := &Interval{Method: v.method.String(), Parameter: v.names[0], Level: v.Level, Estimate: v.estimate[0]}
	if start.F <= 0 {
		in.Lower, in.Upper, in.Empty = start.X, start.X, true
		in.Warnings = []string{fmt.Sprintf("the test rejects every value of %s in %v, so the interval is empty: the data point beyond %v, and may need differencing or another model", in.Parameter, v.limits[0], start.X)}
		return in, nil
	}
	in.Lower, in.LowerOpen = w.end(start, v.limits[0].Lower, Less, "lower")
	in.Upper, in.UpperOpen = w.end(start, v.limits[0].Upper, Greater, "upper")
	if v.err != nil {
		return nil, v.err
	}
	w.lookBeyond(in)
	in.Warnings = slices.Concat(w.warnings, v.caveats())
	return in, nil
}

// walk finds the ends of an interval.
type walk struct {
	*inversion
	f        func(float64) float64 // positive where the test accepts
	warnings []string
}

// start returns an accepted point. That is the estimate, unless it is on a bound or
// the level is very low.
func (w *walk) start(ctx context.Context) (root.Point, error) {
	if w.pivot != nil {
		return w.pivotStart(ctx)
	}
	limit := w.limits[0]
	for i := range 65 {
		offset := float64((i+1)/2*(1-i%2*2)) / 4
		x := max(limit.Lower, min(w.estimate[0]+offset*w.scales[0], limit.Upper))
		if point := root.At(w.f, x); point.F > 0 || w.err != nil {
			if i > 0 && w.Alternative == TwoSided {
				w.warnings = append(w.warnings, "the test rejects the estimate itself, so the interval is the nearest piece that it accepts")
			}
			return point, w.err
		}
	}
	return root.Point{}, fault.Errorf(ErrNumerical, "testing: %v rejects every value of %s near the estimate: the model may not suit the series, or use bootstrap-lr", w.method, w.names[0])
}

// end returns the first value that the test rejects on the way from start to
// limit. The alternative named free rejects none there.
func (w *walk) end(start root.Point, limit float64, free Alternative, name string) (x float64, open bool) {
	if w.Alternative == free {
		return limit, true
	}
	scale := w.scales[0]
	// Short steps keep a narrow rejected gap from being missed. They grow only far out.
	step, tolerance, steady := scale/8, 1e-10*scale, 32
	if w.isCostly() {
		step, tolerance, steady = scale/2, 1e-3*scale, 8
	} else if w.pivot != nil {
		step, steady = 1.5*scale, 0 // its p-values are monotone, and leave no gaps
	}
	near := start
	for i := 0; near.X != limit && math.Abs(near.X-start.X) < 1000*scale && w.err == nil; i++ {
		if i >= steady {
			step *= 1.25
		}
		x := limit
		if math.Abs(limit-near.X) > step {
			x = near.X + math.Copysign(step, limit-near.X)
		}
		far := root.At(w.f, x)
		if far.F < 0 {
			return w.refine(near, far, tolerance, name)
		}
		near = far
	}
	w.warnings = append(w.warnings, fmt.Sprintf("the test rejects no value up to the %s bound of %s, so that end is open", name, w.names[0]))
	return limit, true
}

// refine closes in on the end between an accepted point and the latest, which is not.
func (w *walk) refine(near, far root.Point, tolerance float64, name string) (x float64, open bool) {
	rejection := w.last
	x = near.X
	root.Between(func(trial float64) float64 {
		f := w.f(trial)
		if f >= 0 { // the search stops at an exact zero, which is then the end
			x = trial // the bracket only shrinks, so this is the nearest accepted point
		} else {
			rejection = w.last
		}
		return f
	}, near, far, tolerance)
	if rejection == nil {
		w.warnings = append(w.warnings, fmt.Sprintf("the test rejects no value up to the %s edge of the admissible region, so that end is open", name))
		return x, true
	}
	for _, text := range rejection.Warnings {
		if text != boundWarning && !slices.Contains(w.warnings, text) {
			w.warnings = append(w.warnings, text)
		}
	}
	return x, false
}

// lookBeyond warns of another accepted piece within a finite range, as a second root
// of the score gives. It tries a few values, and none for a costly method.
func (w *walk) lookBeyond(in *Interval) {
	const probes = 24
	limit := w.limits[0]
	if w.isCostly() || w.pivot != nil || w.Alternative != TwoSided || !fault.Finite(limit.Upper-limit.Lower) {
		return
	}
	for i := range probes {
		x := limit.Lower + (limit.Upper-limit.Lower)*(float64(i)+0.5)/probes
		if w.err = nil; (x < in.Lower || x > in.Upper) && w.f(x) > 0 { // an error out there is no verdict
			w.warnings = append(w.warnings, fmt.Sprintf("the test also accepts %s = %.3g, beyond this piece, so the interval alone covers too seldom: prefer bootstrap-lr", in.Parameter, x))
			return
		}
	}
}

// String formats the interval as a table.
func (in *Interval) String() string {
	end := func(x float64, open bool) string {
		if open {
			return report.Number(x, 4) + " (open)"
		}
		return report.Number(x, 4)
	}
	return fmt.Sprintf("%s interval, %.6g%%\n%s%s", in.Method, 100*in.Level, report.Table([][]string{
		{"", "estimate", "lower", "upper"},
		{in.Parameter, report.Number(in.Estimate, 4), end(in.Lower, in.LowerOpen), end(in.Upper, in.UpperOpen)},
	}), report.Warnings(in.Warnings))
}

// MarshalJSON implements [json.Marshaler]. An infinity is the string "Infinity" or
// "-Infinity".
func (in *Interval) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Method    string       `json:"method"`
		Parameter string       `json:"parameter"`
		Level     float64      `json:"level"`
		Estimate  report.Float `json:"estimate"`
		Lower     report.Float `json:"lower"`
		Upper     report.Float `json:"upper"`
		LowerOpen bool         `json:"lower_open"`
		UpperOpen bool         `json:"upper_open"`
		Empty     bool         `json:"empty,omitempty"`
		Warnings  []string     `json:"warnings"`
	}{
		in.Method, in.Parameter, in.Level, report.Float(in.Estimate), report.Float(in.Lower), report.Float(in.Upper),
		in.LowerOpen, in.UpperOpen, in.Empty, report.List(in.Warnings),
	})
}
