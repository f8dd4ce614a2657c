package job

import (
	"context"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
	"github.com/fdinfer/fdinfer/spectral"
	"github.com/fdinfer/fdinfer/whittle"
)

// transforming holds the options that turn a series into a periodogram.
type transforming struct {
	preparing
	taper periodogram.Taper
}

func (t *transforming) declare(flags *pflag.FlagSet) {
	flags.BoolVar(&t.steps.Trend, "detrend", false, "remove a linear trend, and not only the mean")
	flags.Func("taper", "the `TAPER`: "+taperNames+", tukey:SHARE or dpss:NW (default none)", func(text string) (err error) {
		t.taper, err = parseTaper(text)
		return err
	})
	t.preparing.declare(flags)
}

func (t *transforming) periodogram(s series.Series) (*periodogram.Periodogram, error) {
	return periodogram.FromSeries(s, t.steps, &periodogram.Options{Taper: t.taper})
}

// taperNames lists the tapers that have no parameter.
const taperNames = "none, hann, hamming, blackman, bartlett, flattop"

// namedTapers holds the taper that each name stands for when no number follows it.
var namedTapers = map[string]periodogram.Taper{
	"none":     nil,
	"hann":     periodogram.Hann{},
	"hamming":  periodogram.Hamming{},
	"blackman": periodogram.Blackman{},
	"bartlett": periodogram.Bartlett{},
	"flattop":  periodogram.FlatTop{},
	"tukey":    periodogram.Tukey{Share: 0.2},
}

func parseTaper(text string) (periodogram.Taper, error) {
	name, size, sized := strings.Cut(strings.ToLower(strings.TrimSpace(text)), ":")
	x, err := parseNumber(size)
	taper, known := namedTapers[name]
	switch {
	case known && !sized:
		return taper, nil
	case name == "tukey" && err == nil && 0 <= x && x <= 1:
		return periodogram.Tukey{Share: x}, nil
	case name == "dpss" && err == nil && x > 0:
		return periodogram.DPSS{NW: x}, nil
	}
	return nil, fault.Errorf(ErrOption,
		"use %s, tukey:SHARE with a share from 0 to 1, or dpss:NW with a positive NW", taperNames)
}

// fitting holds the options of a fit.
type fitting struct {
	transforming
	model   spectral.Model // nil unless it was given
	options whittle.Options
}

func (f *fitting) declare(flags *pflag.FlagSet) {
	f.transforming.declare(flags)
	modelFlag(flags, &f.model)
	assignmentsFlag(flags, &f.options.Fixed, "fix", "hold parameters at these `VALUES`, as in phi1=0")
	flags.Float64Var(&f.options.Sigma2, "sigma2", 0, "the innovation `VARIANCE`, if it is known")
	flags.BoolVar(&f.options.Debiased, "debiased", false, "fit by the debiased Whittle likelihood, which allows for leakage")
	prewhitenFlag(flags, &f.options.Prewhiten)
}

// chosenModel returns the model, or the default.
func (f *fitting) chosenModel() spectral.Model {
	if f.model == nil {
		return spectral.ARFIMA{}
	}
	return f.model
}

// prewhitens reports whether the fit may prewhiten its series.
func (f *fitting) prewhitens() bool { return f.options.Prewhiten && !f.options.Debiased }

// space returns the parameters of the model, with the widest bounds that a fit may give them,
// after checking the options.
func (f *fitting) space() (spectral.Space, error) {
	if v := f.options.Sigma2; v < 0 || !fault.Finite(v) {
		return spectral.Space{}, fault.Errorf(ErrOption, "--sigma2 is %v and must be positive and finite", v)
	}
	spaceOf := spectral.SpaceOf
	if f.prewhitens() {
		spaceOf = whittle.PrewhitenedSpace
	}
	space, err := spaceOf(f.chosenModel())
	if err != nil {
		return space, err
	}
	return space, checkValues(space, "--fix", f.options.Fixed)
}

func (f *fitting) check() error {
	_, err := f.space()
	return err
}

// fit returns a result that has the fit of a series, its checks and its warnings.
func (f *fitting) fit(ctx context.Context, s series.Series) (*Result, error) {
	pg, err := f.periodogram(s)
	if err != nil {
		return nil, err
	}
	return f.fitPeriodogram(ctx, pg, f.periodOf(s))
}

func (f *fitting) fitPeriodogram(ctx context.Context, pg *periodogram.Periodogram, period int) (*Result, error) {
	fit, err := whittle.FitContext(ctx, pg, f.chosenModel(), &f.options)
	if err != nil {
		return nil, err
	}
	return fitted(ctx, fit, period)
}

// drawing holds the options of the methods that draw at random.
type drawing struct {
	draws int // 0 means the method's default
	seed  uint64
}

// maxDraws is the most draws or replicates that a job may ask for.
const maxDraws = 10_000_000

func (d *drawing) declare(flags *pflag.FlagSet) {
	flags.Func("draws",
		"the `NUMBER` of draws or replicates (default 10000 for FDES, 1999 for a bootstrap)", func(text string) error {
			x, err := parseNumber(text)
			d.draws = int(max(0, min(x, maxDraws)))
			if err != nil || d.draws == 0 || float64(d.draws) != x {
				return fault.Errorf(ErrOption, "give a whole number from 1 to %d", maxDraws)
			}
			return nil
		})
	flags.Uint64Var(&d.seed, "seed", 0, "the `SEED` of the draws")
}
