package job

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/periodogram"
	"github.com/fdinfer/fdinfer/series"
)

// preparing holds the options of every verb that reads a series.
type preparing struct {
	steps  series.Preparation
	period int // 0 unless it was given
}

func (p *preparing) declare(flags *pflag.FlagSet) {
	flags.BoolVar(&p.steps.Log, "log", false, "take natural logarithms first")
	flags.Func("difference", "the `NUMBER` of times to difference the series, after any logarithms", func(text string) error {
		k, err := parseNumber(text)
		if err != nil || k != math.Trunc(k) || k < 0 || k > series.MaxDifferences {
			return fault.Errorf(ErrOption, "give a whole number from 0 to %d", series.MaxDifferences)
		}
		p.steps.Differences = int(k)
		return nil
	})
	countFlag(flags, &p.period, "period", 1, "the `NUMBER` of values in a season, or 1 for none "+
		"(default from the dates: 12 for months, 4 for quarters, 7 for days, 24 for hours)")
}

func (p *preparing) preparation() series.Preparation { return p.steps }

// periodOf returns the number of values in a season of s, or 0 if it has none.
func (p *preparing) periodOf(s series.Series) int {
	if period := cmp.Or(p.period, s.Period); period > 1 {
		return period
	}
	return 0
}

// blameDifferences says, in each of the result's errors that finds the series too short, that
// differences have shortened it.
func (r *Result) blameDifferences() {
	k, given := r.Preparation.Differences, len(r.Series.Values)
	if k == 0 || given-k < periodogram.MinLen { // the preparation's own error says so
		return
	}
	explain := func(err error) error {
		if !errors.Is(err, fault.ErrShort) {
			return err
		}
		return fmt.Errorf("%w (the differences of order %d leave %d of the %d values)", err, k, given-k, given)
	}
	r.Err = explain(r.Err)
	explainAll(r.Tests, explain)
	explainAll(r.Intervals, explain)
	explainAll(r.Memory, explain)
	if r.Spectrum != nil {
		explainAll(r.Spectrum.Curves, explain)
	}
}

func explainAll[R any](attempts []Attempt[R], explain func(error) error) {
	for i := range attempts {
		attempts[i].Err = explain(attempts[i].Err)
	}
}
