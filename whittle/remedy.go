package whittle

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/fdinfer/fdinfer/internal/warning"
	"github.com/fdinfer/fdinfer/periodogram"
)

// logVariance returns the logarithm of the innovation variance that the ordinates show, up
// to a constant. If σ² is known, the parameters absorb the leakage, and the likelihood shows it.
func (s solution) logVariance() float64 {
	logUnit := math.Log(s.unit) + 2*math.Log(s.pg.Scale)
	if s.known {
		return s.search.value + logUnit
	}
	return s.search.surface.logScale() + logUnit
}

// hidesNyquist reports whether the ordinate at π is left out, and far above the fit.
func (s solution) hidesNyquist() bool {
	ordinate, ok := nyquistOrdinate(s.pg)
	if !ok || s.share != nil {
		return false
	}
	surface := s.search.surface
	logRatio := math.Log(ordinate/s.unit) - surface.logScale()
	// An ordinate that is under a fifth of that ratio to its neighbour's fit hides no
	// alternation. At most it fills a dip that the fit has put between the two.
	if logRatio-surface.logG[len(surface.logG)-1] < math.Log(nyquistRatio/5) {
		return false
	}
	var logG [1]float64
	s.model.Bind([]float64{math.Pi}).LogShape(logG[:], nil, s.search.best)
	return logRatio-logG[0] > math.Log(nyquistRatio) && !s.hasPoleAtPi()
}

// nyquistOrdinate returns the ordinate at π, if the transform has one.
func nyquistOrdinate(pg *periodogram.Periodogram) (ordinate float64, ok bool) {
	if n := transformLen(pg); n%2 != 0 || len(pg.DFT) != n/2+1 {
		return 0, false
	}
	size := cmplx.Abs(pg.DFT[len(pg.DFT)-1])
	return size * size, true
}

// transformLen returns the length of the series that was transformed.
func transformLen(pg *periodogram.Periodogram) int {
	if pg.Filter != nil {
		return pg.Len() - pg.Filter.Differences
	}
	return pg.Len()
}

// mayLeak is a quick screen that passes almost every series whose plain fit the remedy would
// change. Leakage is the cost of joining the end of the series to its start, beside the
// variance of n innovations. So either its ends are large beside that, or all of it is.
func (s solution) mayLeak(pg *periodogram.Periodogram) bool {
	const endShare, varianceShare = 0.1, 0.05
	n := float64(pg.Len())
	innovations := n * 2 * math.Pi * s.unit * math.Exp(s.search.surface.logScale()) * square(s.pg.Scale/pg.Scale)
	level, rise := pg.Mean/pg.Scale, pg.Slope/pg.Scale*(n-1)/2
	ends := math.Abs(pg.Series[0]/pg.Scale-level+rise) + math.Abs(pg.Series[pg.Len()-1]/pg.Scale-level-rise)
	if pg.Regressed() {
		x := pg.Detrended()
		ends = math.Abs(x[0]) + math.Abs(x[len(x)-1])
	}
	variance := 4 * math.Pi * floats.Sum(pg.Ordinates) / n
	return square(ends) > endShare*innovations || variance > varianceShare*innovations
}

func square(x float64) float64 { return x * x }

// remedy chooses among fits of one series. T is a fit, or the best of several.
type remedy[T interface{ best() solution }] struct {
	// fit fits a periodogram, with or without its ordinate at π.
	fit func(ctx context.Context, pg *periodogram.Periodogram, nyquist bool) (T, error)
}

// withNyquist returns the fit of the same periodogram with the ordinate at π, if that is hidden.
func (r remedy[T]) withNyquist(ctx context.Context, fit T) T {
	if s := fit.best(); s.hidesNyquist() {
		if better, err := r.fit(ctx, s.pg, true); err == nil {
			return better
		}
	}
	return fit
}

// filtered returns the fit of the prewhitened series.
func (r remedy[T]) filtered(ctx context.Context, pg *periodogram.Periodogram) (fit T, err error) {
	if pg, err = prewhitened(pg); err != nil {
		return fit, err
	}
	if fit, err = r.fit(ctx, pg, false); err != nil {
		return fit, err
	}
	return r.withNyquist(ctx, fit), nil
}

// prewhiten returns the fit of pg, prewhitened, if that is worthwhile beside its plain fit,
// and otherwise that one. A remedy that fails is not used.
func (r remedy[T]) prewhiten(ctx context.Context, plain T, pg *periodogram.Periodogram) T {
	filtered, err := r.filtered(ctx, pg)
	if err != nil {
		return plain
	}
	s := filtered.best()
	// A memory far beyond the filter's differences is that of a smooth curve with no noise.
	if d, _ := s.memory(s.search.best); math.Abs(d) > filteredMemory+1 {
		return plain
	}
	if s.logVariance() < plain.best().logVariance()+math.Log(worthwhileShare) {
		return filtered
	}
	return plain
}

// apply returns the fit to use in the place of a plain one, which may be that one.
func (r remedy[T]) apply(ctx context.Context, plain T) T {
	plain = r.withNyquist(ctx, plain)
	if pg := plain.best().pg; pg.Filter == nil {
		return r.prewhiten(ctx, plain, pg)
	}
	return plain
}

// run fits pg. If it may prewhiten, it applies the remedy. Otherwise it returns the plain
// fit, with a warning if the remedy would have changed that.
func (r remedy[T]) run(
	ctx context.Context, pg *periodogram.Periodogram, opts *Options,
) (fit T, warnings []warning.Warning, err error) {
	fit, err = r.fit(ctx, pg, false)
	// The other likelihoods need no remedy, and a band or a table of ordinates cannot be filtered.
	if opts.likelihood().traits()&(Leaky|Exact) != 0 || pg == nil || !pg.Whole() {
		return fit, nil, err
	}
	switch {
	case opts.Prewhiten && errors.Is(err, ErrRegion):
		// The options may hold a memory that only a prewhitened fit reaches.
		if filtered, failure := r.filtered(ctx, pg); failure == nil {
			fit, err = filtered, nil
		}
	case err != nil:
	case opts.Prewhiten:
		fit = r.apply(ctx, fit)
	case fit.best().hidesNyquist():
		warnings = append(warnings, warning.NyquistHidden())
	case pg.Filter == nil && fit.best().mayLeak(pg):
		if better := r.prewhiten(ctx, fit, pg).best(); better.pg != pg {
			warnings = append(warnings, warning.Leakage(math.Exp(fit.best().logVariance()-better.logVariance())))
		}
	}
	return fit, warnings, cmp.Or(ctx.Err(), err)
}
