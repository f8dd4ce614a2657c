package job

import (
	"github.com/spf13/pflag"

	"github.com/fdinfer/fdinfer/internal/fault"
	"github.com/fdinfer/fdinfer/series"
)

// sampling holds the option of the verbs that show frequencies and periods.
type sampling struct {
	interval float64 // 0 unless it was given
}

func (s *sampling) declare(flags *pflag.FlagSet) {
	positiveFlag(flags, &s.interval, "interval", "the `TIME` between observations, in the unit wanted for cycles and "+
		"periods (default from the file's times in tables and figures, and 1 in JSON)")
}

func (s *sampling) check() error {
	if s.interval == 0 {
		return nil
	}
	return fault.Interval("--interval", s.interval)
}

// shown returns the interval in which tables and figures describe a series, and the name of its unit.
func (s *sampling) shown(of series.Series) (interval float64, unit string) {
	if s.interval != 0 {
		return s.interval, ""
	}
	if interval, unit = of.Interval(); fault.Interval("", interval) != nil {
		return 1, ""
	}
	return interval, unit
}
