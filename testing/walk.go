package testing

import (
	"context"
	"math"
	"slices"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/internal/root"
	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/spectral"
)

// The sizes of a walk are in units of the parameter's scale, which is about a standard error.
const (
	// endTolerance is the accuracy of an end. It is near that of the statistics themselves.
	endTolerance = 1e-10

	// simulatedTolerance is that of a costly method, whose Monte Carlo error is far larger.
	simulatedTolerance = 1e-3

	// farthest is the distance beyond which an end counts as open.
	farthest = 1000

	// stepGrowth is the factor by which steps grow, once they do.
	stepGrowth = 1.25
)

// interval returns the accepted values of the one tested parameter that lie around the estimate.
func (v *inversion) interval(ctx context.Context) (*Interval, error) {
	w := walk{inversion: v, limit: v.limits[0], scale: v.scales[0]}
	w.marginAt = func(x float64) float64 { return v.margin(v.pValue(ctx, x)) }
	start, err := w.start(ctx)
	if err != nil {
		return nil, err
	}
	in := &Interval{Method: v.method.name, Parameter: v.names[0], Level: v.Level, Estimate: v.estimate[0]}
	if start.F <= 0 {
		in.Lower, in.Upper, in.Empty = start.X, start.X, true
		warning.Add(&in.Warnings, &in.WarningCodes, warning.EmptyInterval(in.Parameter, w.limit, start.X))
		return in, nil
	}
	in.Lower, in.LowerOpen = w.end(start, w.limit.Lower, Less, "lower")
	in.Upper, in.UpperOpen = w.end(start, w.limit.Upper, Greater, "upper")
	if v.err != nil {
		return nil, v.err
	}
	w.lookBeyond(in)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	in.Warnings, in.WarningCodes = warning.Split(slices.Concat(w.warnings, v.caveats()))
	return in, nil
}

// walk finds the ends of an interval.
type walk struct {
	*inversion
	limit    spectral.Range
	scale    float64
	marginAt func(float64) float64 // positive where the test accepts
	warnings []warning.Warning
}

func (w *walk) warn(doubt warning.Warning) {
	if !slices.Contains(w.warnings, doubt) {
		w.warnings = append(w.warnings, doubt)
	}
}

// isMonotone reports whether the accepted values are known to form one piece.
func (w *walk) isMonotone() bool { return w.imbalance != nil }

// clamp returns the value within the limits that is nearest to x.
func (w *walk) clamp(x float64) float64 { return max(w.limit.Lower, min(x, w.limit.Upper)) }

// start returns an accepted point. That is the estimate, unless it is on a bound or
// the level is very low. It then tries each side in turn, ever farther out.
func (w *walk) start(ctx context.Context) (root.Point, error) {
	point := root.At(w.marginAt, w.clamp(w.estimate[0]))
	if point.F > 0 || w.err != nil {
		return point, w.err
	}
	if w.isMonotone() {
		return w.mostAccepted(ctx, point.X)
	}
	const steps, step = 32, 0.25
	for i := 1; i <= steps; i++ {
		offset := float64(i) * step * w.scale
		for _, x := range []float64{w.estimate[0] - offset, w.estimate[0] + offset} {
			point = root.At(w.marginAt, w.clamp(x))
			if point.F > 0 && w.Alternative == TwoSided {
				w.warn(warning.EstimateRejected())
			}
			if point.F > 0 || w.err != nil {
				return point, w.err
			}
		}
	}
	return root.Point{}, fault.Errorf(ErrNumerical, "testing: %s rejects every value of %s near the estimate: "+
		"the model may not suit the series, or use wild-lr", w.method.name, w.names[0])
}

// mostAccepted returns the point with the highest p-value, for a monotone method that has
// rejected the value given. It may reject that point too.
func (w *walk) mostAccepted(ctx context.Context, rejected float64) (root.Point, error) {
	imbalance := func(x float64) float64 {
		difference, err := w.imbalance(ctx, x)
		if err != nil {
			w.err = err
			return math.NaN()
		}
		return difference
	}
	best := w.limit.Lower
	switch w.Alternative {
	case Greater:
		best = w.limit.Upper
	case TwoSided:
		from := root.At(imbalance, rejected)
		if from.F > 0 {
			best = w.limit.Upper
		}
		if median, ok := root.Between(imbalance, from, root.At(imbalance, best), endTolerance*w.scale); ok {
			best = median
		}
	default:
	}
	point := root.At(w.marginAt, best)
	return point, w.err
}

// pace returns the length of the first step, the number of steps after which they grow, and the
// accuracy of the end. Short steps keep a narrow rejected gap from being missed.
func (w *walk) pace() (step float64, steady int, tolerance float64) {
	switch {
	case w.isCostly():
		return w.scale / 2, 8, simulatedTolerance * w.scale
	case w.isMonotone():
		return 1.5 * w.scale, 0, endTolerance * w.scale
	}
	return w.scale / 8, 32, endTolerance * w.scale
}

// end returns the first value that the test rejects on the way from start to
// limit. The alternative named free rejects none there.
func (w *walk) end(start root.Point, limit float64, free Alternative, side string) (x float64, open bool) {
	if w.Alternative == free {
		return limit, true
	}
	step, steady, tolerance := w.pace()
	near := start
	for i := 0; near.X != limit && math.Abs(near.X-start.X) < farthest*w.scale && w.err == nil; i++ {
		if i >= steady {
			step *= stepGrowth
		}
		x := limit
		if math.Abs(limit-near.X) > step {
			x = near.X + math.Copysign(step, limit-near.X)
		}
		far := root.At(w.marginAt, x)
		if far.F < 0 {
			return w.refine(near, far, tolerance, side)
		}
		near = far
	}
	w.warn(warning.OpenAtBound(side, w.names[0]))
	return limit, true
}

// refine closes in on the end between an accepted point and the latest, which is not.
func (w *walk) refine(near, far root.Point, tolerance float64, side string) (x float64, open bool) {
	rejection := w.last
	x = near.X
	root.Between(func(trial float64) float64 {
		// The bracket only shrinks, so the latest accepted point is the nearest to the end. The
		// search stops at an exact zero, which is then the end itself.
		margin := w.marginAt(trial)
		if margin >= 0 {
			x = trial
		} else {
			rejection = w.last
		}
		return margin
	}, near, far, tolerance)
	if rejection == nil {
		w.warn(warning.OpenAtEdge(side))
		return x, true
	}
	for _, doubt := range warning.Join(rejection.Warnings, rejection.WarningCodes) {
		// An upper bound on a p-value is enough to reject, so it casts no doubt on the end.
		if doubt.Code != warning.NoDrawAsExtreme().Code {
			w.warn(doubt)
		}
	}
	return x, false
}

// lookBeyond warns of another accepted piece within a finite range, as a second root
// of the score gives. It tries a few values, and none for a costly method.
func (w *walk) lookBeyond(in *Interval) {
	const probes = 24
	width := w.limit.Upper - w.limit.Lower
	if w.isCostly() || w.isMonotone() || w.Alternative != TwoSided || !fault.Finite(width) {
		return
	}
	for i := range probes {
		x := w.limit.Lower + width*(float64(i)+0.5)/probes
		if in.Lower <= x && x <= in.Upper {
			continue
		}
		if w.marginAt(x) > 0 {
			w.warn(warning.AnotherPiece(in.Parameter, x))
			return
		}
		// A test that fails far from the estimate does not spoil the interval, so the search goes on.
		w.err = nil
	}
}
